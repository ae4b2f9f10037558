import { join } from 'node:path';
import { Database } from '../../../engine/history/database.ts';
import { exchangeOf, recordRun, resultOf } from '../../support/recorded-runs.ts';

export function seed(home, fill) {
  const database = new Database(join(home, 'history.db'));
  try {
    fill(database);
  } finally {
    database.close();
  }
}

/** Every seventh result fails, for one of three causes. */
export function recordLargeRun(database, size) {
  const results = Array.from({ length: size }, (_, index) =>
    resultOf(`rule/large/${index}`, index % 7 === 0 ? 'fail' : 'pass', {
      title: `Refuses broken resource number ${index}`,
      kind: index % 2 === 0 ? 'rule' : 'search',
      level: index % 5 === 0 ? 'SHOULD' : 'SHALL',
      profile: `https://wards.example/StructureDefinition/profile-${index % 40}`,
      cause: index % 7 === 0 ? `Cause ${index % 3}` : undefined,
      exchanges: [exchangeOf('{"resourceType":"Patient"}')],
    }),
  );
  return recordRun(database, results, { plan: { suite: { name: 'large', hash: 'c'.repeat(64), source: 'large' } } });
}
