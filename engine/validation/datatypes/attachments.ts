import { createHash } from 'node:crypto';
import type { Item } from '../instance/item.ts';
import { asNumber, asText } from '../instance/scalars.ts';
import { quote, type Report } from '../report.ts';
import type { Session } from '../session.ts';
import { isBase64 } from './primitives.ts';

/** Size and hash are checked against inline data only: a URL in the data is never fetched. */
export function checkAttachment(item: Item, _: Session, report: Report): void {
  const data = item.child('data');
  if (data?.text === undefined || data.isMalformed) return;
  if (!isBase64(data.text)) {
    report.error(item, 'value', `Expected data that decodes as base64, got ${quote(data.text)}.`);
    return;
  }
  const [size, hash] = [item.child('size')?.value, item.textOf('hash')];
  if (size === undefined && hash === undefined) return;
  const bytes = Buffer.from(data.text, 'base64');
  if (size !== undefined && asNumber(size) !== bytes.length) {
    report.error(item, 'value', `Expected the size of the data, ${bytes.length}, got ${asText(size)}.`);
  }
  const actual = createHash('sha1').update(bytes).digest('base64');
  if (hash !== undefined && hash.replace(/\s/g, '') !== actual) {
    report.error(item, 'value', `Expected the SHA-1 hash of the data, ${actual}, got ${quote(hash)}.`);
  }
}
