import { expect, it, onTestFinished } from 'vitest';
import { loadGuide } from '../../engine/guides/load-guide.ts';
import { readSuite } from '../../engine/suites/read-suite.ts';
import { startMedplumPeer } from '../support/medplum-peer.ts';
import { run } from './harness.ts';

/** Each was confirmed against the specification, at the place that the test cites. */
const DEVIATIONS = {
  'rest/server/create-ignores-id': "A create kept the client's id",
  'rest/server/update-as-create': 'An update that created a resource was not answered with 201',
  'rest/MedicationAdministration/history': 'The history does not start with the newest version',
  'rest/server/history-entries': 'A history entry lacks its request or response',
  'rest/server/searchset-entries': 'An entry has no fullUrl, or a wrong one',
  'bundle/transaction/rollback-create': 'A failed transaction was not rolled back',
  'bundle/transaction/rollback-update': 'A failed transaction was not rolled back',
  'bundle/transaction/conditional-reference': 'A transaction left a conditional reference unresolved',
  'round-trip/server/decimal-json': 'A decimal lost its precision',
};

it('finds the deviations of an independent server, and no others', async () => {
  const peer = await startMedplumPeer();
  onTestFinished(() => peer.close());
  const guide = await loadGuide(['lmdi'], { offline: true });
  const selection = { kinds: ['example', 'round-trip', 'rest', 'bundle'] };
  const { results, remaining, byId } = await run(peer.url, readSuite('testsuites/lmdi'), { guide, selection });

  const blocking = results.filter(({ status }) => ['fail', 'inconclusive', 'error'].includes(status));
  expect(Object.fromEntries(blocking.map(({ id, cause }) => [id, cause]))).toEqual(DEVIATIONS);
  expect(byId('bundle/transaction/conditional-reference').exchanges.at(-1).response.body).toContain('?identifier=');
  expect(results.filter(({ status }) => status === 'pass').length).toBeGreaterThan(25);
  expect(remaining).toEqual([]);
});

it("finds the same server's deviations in searches", async () => {
  const peer = await startMedplumPeer();
  onTestFinished(() => peer.close());
  const guide = await loadGuide(['lombardia'], { offline: true });
  const selection = { ids: ['search/*/two-hop-chain', 'search/*/post-with-url', 'search/*/paging'] };
  const { results } = await run(peer.url, readSuite('testsuites/lombardia'), { guide, selection });

  const breaches = results.filter(({ status }) => status === 'fail' || status === 'warn');
  const messagesOf = (name) => breaches.filter(({ id }) => id.endsWith(name)).map(({ message }) => message);
  expect(messagesOf('/two-hop-chain')).toContainEqual(expect.stringContaining('got no matches'));
  expect(messagesOf('/post-with-url')).toContainEqual(expect.stringContaining('only resources that match'));
  expect(messagesOf('/paging')).toContainEqual(expect.stringContaining('no next link'));
});
