import { hash } from 'node:crypto';
import { isObject } from '../fhir/json-value.ts';
import type { Fixture, Suite, Test } from './suite-schema.ts';

/** Tells an edited test or fixture from the generated one. Give it what the schema has parsed, which orders the keys. */
export function checksumOf(item: Test | Fixture): string {
  return hash('sha256', JSON.stringify(item)).slice(0, 16);
}

function sortKeys(this: Record<string, unknown>, key: string, value: unknown): unknown {
  // By now a decimal has become raw JSON, which looks like an object.
  const original = this[key];
  return isObject(original) ? Object.fromEntries(Object.entries(original).sort(([a], [b]) => (a < b ? -1 : 1))) : value;
}

/** SHA-256 of all that decides a run's verdicts, whatever the layout of the files and wherever they are stored. */
export function suiteHash({ manifest, fixtures, tests }: Suite): string {
  const lines = [
    ...fixtures.map((fixture) => JSON.stringify(fixture, sortKeys)),
    ...tests.map((test) => JSON.stringify(test, sortKeys)),
    ...manifest.requires.map(({ feature, level }) => JSON.stringify(['requires', feature, level])),
    ...(manifest.switchedOff ?? []).map((id) => JSON.stringify(['off', id])),
  ];
  return hash('sha256', lines.sort().join('\n'));
}
