import type { Item } from '../instance/item.ts';
import { quote, type Report } from '../report.ts';
import type { Session } from '../session.ts';

const SAMPLE = /^(?:[ELU]|[-+]?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?)$/;

export function checkSampledData(item: Item, _: Session, report: Report): void {
  const data = item.child('data');
  // A code map adds codes of its own.
  if (data?.text === undefined || item.child('codeMap')) return;
  const wrong = data.text
    .trim()
    .split(/\s+/)
    .find((sample) => !SAMPLE.test(sample));
  if (wrong !== undefined)
    report.error(data, 'value', `Expected each sample to be a decimal, E, L or U, got ${quote(wrong)}.`);
}
