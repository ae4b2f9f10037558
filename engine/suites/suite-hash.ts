import { hash } from 'node:crypto';
import { fixtureSchema, testSchema, type Fixture, type Suite, type Test } from './suite-schema.ts';

/** Tells an edited test or fixture from the generated one. Give it what the schema has parsed, which orders the keys. */
export function checksumOf(item: Test | Fixture): string {
  return hash('sha256', JSON.stringify(item)).slice(0, 16);
}

/** SHA-256 of all that decides a run's verdicts, whatever the layout of the files and wherever they are stored. */
export function suiteHash({ manifest, fixtures, tests }: Suite): string {
  const lines = [
    ...fixtures.map((fixture) => JSON.stringify(fixtureSchema.parse(fixture))),
    ...tests.map((test) => JSON.stringify(testSchema.parse(test))),
    ...manifest.requires.map(({ feature, level }) => JSON.stringify(['requires', feature, level])),
    ...(manifest.switchedOff ?? []).map((id) => JSON.stringify(['off', id])),
  ];
  return hash('sha256', lines.sort().join('\n'));
}
