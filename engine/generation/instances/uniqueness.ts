import { isError } from '../../validation/finding.ts';
import { isMadeUp } from './bundle-entries.ts';
import type { Judge } from './judge.ts';
import { everyPart, lineOf, replacedAt } from './part.ts';
import type { Address, Part } from './part.ts';

const DRAWS = [0, 1, 2, 3];
const NOT_UNIQUE = 'an identifier could not be made unique to the run, so the server may hold it already';
const UUID = /[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}/i;

/** The values that a server may hold to be unique: business identifiers and canonical URLs. */
function identifyingParts(root: Part): { part: Part; address: Address }[] {
  return everyPart(root)
    .filter(({ part, address }) => {
      if (part.slot.name !== 'value' && part.slot.name !== 'url') return false;
      const line = lineOf(root, address);
      if (typeof part.value !== 'string' || line.some(({ slot }) => slot.name === 'contained')) return false;
      const [holder, parent] = [line.at(-3), line.at(-2)];
      if (part.slot.name === 'url') return parent?.shape.isResource === true;
      return holder?.shape.isResource === true && ['identifier', 'masterIdentifier'].includes(parent?.slot.name ?? '');
    })
    .toArray();
}

/** Forms of the value with a made-up part. Those that keep its format come first, since servers check formats too. */
function* variedForms(value: string, label: string): Generator<string> {
  const vary = (runs: RegExp, kind: string, kept = 0): string =>
    value.replace(runs, (run, at: number) => `${run.slice(0, kept)}\${${kind}:${run.length - kept}:${label}x${at}}`);
  if (!value.includes('${')) {
    if (UUID.test(value)) yield value.replace(UUID, () => `\${uuid:${label}}`);
    if (/\d{6}/.test(value)) yield vary(/\d{6,}/g, 'digits', 1);
    if (/\d{9}/.test(value)) yield vary(/\d{9,}/g, 'digits', 4);
  }
  yield `${value}\${digits:9:${label}}`;
  if (value.includes('${')) return;
  yield vary(/[A-Z]{4,}/g, 'letters');
  yield vary(/\d{2,}/g, 'digits');
  yield vary(/[A-Za-z]{3,}/g, 'letters');
  yield vary(/\d{3,}/g, 'digits', 1);
}

function breachCount(root: Part, judge: Judge, draw: number): number {
  const findings = judge.findingsOfDraw(root, draw);
  return findings.filter((finding) => isError(finding) || (finding.ruleId && !finding.unchecked)).length;
}

/** Makes each identifier differ from run to run, wherever the profile's patterns and invariants leave room. */
export function withUniqueValues(root: Part, judge: Judge): Part {
  let result = root;
  for (const [index, { part, address }] of identifyingParts(root).entries()) {
    if (isMadeUp(part.value) || part.chosen || part.assumes === NOT_UNIQUE) continue;
    const allowed = breachCount(result, judge, 0);
    const found = variedForms(String(part.value), `u${index}`)
      .filter(isMadeUp)
      .map((value) => replacedAt(result, address, { ...part, value }))
      .find((candidate) => DRAWS.every((draw) => breachCount(candidate, judge, draw) <= allowed));
    result = found ?? replacedAt(result, address, { ...part, assumes: NOT_UNIQUE });
  }
  return result;
}
