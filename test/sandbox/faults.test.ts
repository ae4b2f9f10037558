import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { installedPath } from '../../engine/base/installation.ts';
import { generateSuite } from '../../engine/generation/generate-suite.ts';
import { loadGuide } from '../../engine/guides/load-guide.ts';
import { type Fault, FAULTS } from '../../engine/sandbox/faults.ts';
import { notPassed, runOnSandbox } from './run-tests.ts';

async function generated(name: string, profiles?: string[]) {
  const guide = await loadGuide([name], { offline: true });
  return { guide, suite: await generateSuite(guide, { profiles }) };
}

const observation = await generated('unicas', ['UNICASObservationAntropometria']);
const lombardia = await generated('lombardia', ['RLMessageHeaderControlloCoerenza', 'RLLocationPLOLetto']);
const imaging = await generated('imaging');

/** For each fault: a generated suite, the ids of the tests to run, and what the message must say. */
const CAUGHT_BY: Record<Fault, [typeof imaging, RegExp, RegExp]> = {
  'accept-invalid': [observation, /^rule.*\/min\/create/, /got 201: the server stored/],
  'reject-everything': [imaging, /^example\/Patient/, /refuses the resource/],
  'ignore-invariants': [observation, /obs-6\/create/, /the server stored.*obs-6/],
  'ignore-bindings': [observation, /binding\/create/, /the server stored.*\/binding/],
  'reject-warnings': [observation, /regcess-system\/create/, /the server refused/],
  'validate-always-ok': [observation, /^rule.*\/min\/validate/, /\$validate found no error/],
  'update-skips-validation': [observation, /update-validates/, /an update stored/],
  'transaction-skips-validation': [observation, /transaction\/validates/, /a transaction stored/],
  '500-on-bad-input': [observation, /malformed-body/, /got 500/],

  'trailing-zeros-lost': [observation, /^round-trip.*decimal/, /lost its precision/],
  'extensions-dropped': [observation, /^example/, /an extension was dropped/],
  'primitive-extensions-dropped': [observation, /primitive-extension/, /primitive value was dropped/],
  'lists-reversed': [observation, /list-order/, /another order/],
  'time-zones-lost': [observation, /^example.*minimal/, /time zone was lost/],
  'non-ascii-mangled': [observation, /^example/, /outside ASCII/],

  'create-keeps-client-id': [observation, /create-ignores-id/, /kept the client's id/],
  'create-returns-200': [observation, /^rest.*\/create$/, /xpected 201, got 200/],
  'no-location-header': [observation, /^rest.*\/create$/, /Location header is missing/],
  'no-etag': [observation, /version-headers/, /ETag header is missing/],
  'stale-if-match-accepted': [observation, /if-match/, /stale If-Match/],
  'update-id-mismatch-accepted': [observation, /update-other-id/, /body has another id/],
  'version-not-incremented': [observation, /new-version/, /did not make a new version/],
  'vread-returns-current': [observation, /vread-old/, /gave another version/],
  'patch-ignored': [observation, /^rest.*\/patch$/, /patch was not applied/],
  'delete-ignored': [observation, /^rest.*\/delete$/, /can still be read/],
  'history-oldest-first': [observation, /^rest.*\/history$/, /newest version/],
  'conditional-create-ignored': [observation, /conditional-create/, /If-None-Exist was ignored/],
  'conditional-update-duplicates': [observation, /conditional-update/, /conditional update/],
  'unknown-id-returns-200': [observation, /unknown-id/, /unknown id succeeded/],
  'errors-without-outcome': [observation, /error-outcome/, /without an OperationOutcome/],
  'wrong-content-type': [observation, /accept-json/, /Content-Type/],
  'accept-ignored': [observation, /accept-xml/, /not in the format asked for/],

  'search-parameter-ignored': [observation, /^search\/\w+\/status$/, /parameter was ignored/],
  'token-system-ignored': [observation, /^search.*\/system$/, /system was ignored/],
  'string-case-sensitive': [lombardia, /^search.*\/case$/, /sensitive to case/],
  'modifier-ignored': [observation, /^search.*\/not$/, /modifier was ignored/],
  'prefix-ignored': [observation, /^search.*\/gt$/, /prefix was ignored/],
  'or-first-value-only': [observation, /^search.*\/or$/, /separated by commas/],
  'and-last-value-only': [observation, /^search.*\/and$/, /repeated parameter/],
  'open-period-missed': [imaging, /open-period/, /open-ended period/],
  'chain-finds-nothing': [observation, /^search.*chain$/, /chained search missed/],
  'include-ignored': [observation, /_include\/Observation:/, /_include did not bring in/],
  'revinclude-ignored': [observation, /_revinclude/, /_revinclude did not bring in/],
  'iterate-ignored': [observation, /iterate/, /iterate was not applied/],
  'unrequested-includes': [imaging, /only-requested/, /not requested/],
  'next-link-dropped-with-include': [observation, /_include\/paging/, /no next link/],
  'paging-skips-entries': [observation, /^search\/\w+\/paging/, /paging did not lead through each match/],
  'total-counts-includes': [observation, /_include\/total/, /counted included resources/],
  'post-search-drops-url-parameters': [observation, /post-with-url/, /dropped the parameters in its URL/],

  'no-rollback': [observation, /rollback/, /not rolled back/],
  'transaction-references-unresolved': [observation, /transaction\/references/, /reference unresolved/],
  'batch-fails-as-one': [observation, /^bundle\/batch/, /failed the whole batch/],
  'batch-order-reversed': [observation, /^bundle\/batch/, /order/],
  'message-reply-unlinked': [lombardia, /^message.*minimal/, /does not name it/],
};

test.each(Object.keys(FAULTS))('%s is caught by tests that the healthy sandbox passes', async (fault) => {
  const [{ guide, suite }, ids, message] = CAUGHT_BY[fault];
  const chosen = { ...suite, tests: suite.tests.filter(({ id }) => ids.test(id)).slice(0, 8) };
  expect(notPassed(await runOnSandbox(guide, chosen))).toEqual([]);
  const results = await runOnSandbox(guide, chosen, { faults: [fault] });
  const breaches = results.filter(({ status }) => status === 'fail' || status === 'warn');
  expect(breaches.map((breach) => breach.message)).toContainEqual(expect.stringMatching(message));
});

test('a server that ignores invariants fails dom-2, as nothing else is wrong with the nested resource', async () => {
  const { guide, suite } = observation;
  const tests = suite.tests.filter(({ id }) => id.includes('/dom-2/'));
  const results = await runOnSandbox(guide, { ...suite, tests }, { faults: ['ignore-invariants'] });
  expect(new Set(results.map(({ status }) => status))).toEqual(new Set(['fail']));
});

test('the manual lists each fault', () => {
  const rows = readFileSync(installedPath('docs', 'sandbox.md'), 'utf8').split('## Faults')[1];
  expect([...rows.matchAll(/^\| `([\w-]+)`/gm)].map(([, name]) => name)).toEqual(Object.keys(FAULTS));
});
