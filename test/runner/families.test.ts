import { describe, expect, it } from 'vitest';
import { loadGuide } from '../../engine/guides/load-guide.ts';
import { generateSuite } from '../../engine/generation/generate-suite.ts';
import { FAULTS } from '../../engine/sandbox/faults.ts';
import { guideOf, profile } from '../sandbox/harness.ts';
import { countOf } from '../support/relay.ts';
import { bending, run, sandbox } from './harness.ts';

const families: any = ['capability', 'round-trip', 'rest', 'bundle', 'message'];
const PROFILES = [
  profile('reading', 'Observation', {
    'Observation.subject': {
      min: 1,
      type: [{ code: 'Reference', targetProfile: ['http://hl7.org/fhir/StructureDefinition/Patient'] }],
    },

    'Observation.note': { mustSupport: true },
  }),
  profile('notice', 'MessageHeader', { 'MessageHeader.event[x]': { type: [{ code: 'Coding' }] } }),
];
const guide = await guideOf(PROFILES);
const suite = await generateSuite(guide, { families });
const unwell = (results) =>
  results.filter(({ status }) => status !== 'pass').map(({ id, status, message }) => `${id} ${status} ${message}`);

/** The test that must notice each fault, and what it must say. */
const CATCHES = {
  'update-skips-validation': ['rest/server/update-validates', /an update stored an Observation with no status/],
  'transaction-skips-validation': ['bundle/transaction/validates', /a transaction stored an Observation/],
  '500-on-bad-input': ['rest/server/malformed-body', /got 500.*malformed input/],
  'trailing-zeros-lost': ['round-trip/server/decimal-json', /1\.50, got 1\.5: a decimal lost its precision/],
  'extensions-dropped': ['round-trip/server/extension-json', /an extension was dropped/],
  'primitive-extensions-dropped': ['round-trip/server/primitive-extension-xml', /extension of a primitive/],
  'lists-reversed': ['round-trip/server/list-order-json', /another order/],
  'time-zones-lost': ['round-trip/server/time-zone-json', /a time zone was lost/],
  'non-ascii-mangled': ['round-trip/server/non-ascii-xml', /outside ASCII/],
  'create-keeps-client-id': ['rest/server/create-ignores-id', /kept the client's id/],
  'create-returns-200': ['rest/Observation/create', /Expected 201, got 200/],
  'no-location-header': ['rest/Observation/create', /Location header is missing/],
  'no-etag': ['rest/server/version-headers', /ETag header is missing/],
  'stale-if-match-accepted': ['rest/Observation/if-match', /stale If-Match was accepted/],
  'update-id-mismatch-accepted': ['rest/server/update-other-id', /another id was accepted/],
  'version-not-incremented': ['rest/server/new-version', /did not make a new version/],
  'vread-returns-current': ['rest/Observation/vread-old', /gave another version/],
  'patch-ignored': ['rest/Observation/patch', /patch was not applied/],
  'delete-ignored': ['rest/Observation/delete', /can still be read/],
  'history-oldest-first': ['rest/Observation/history', /does not start with the newest/],
  'conditional-create-ignored': ['rest/Observation/conditional-create', /If-None-Exist was ignored/],
  'conditional-update-duplicates': ['rest/Observation/conditional-update', /did not change the resource that matched/],
  'unknown-id-returns-200': ['rest/server/unknown-id', /unknown id succeeded/],
  'errors-without-outcome': ['rest/server/error-outcome', /without an OperationOutcome/],
  'wrong-content-type': ['rest/server/accept-json', /got text\/plain/],
  'accept-ignored': ['rest/server/accept-xml', /Expected XML, got JSON/],
  'no-rollback': ['bundle/transaction/rollback-create', /not rolled back/],
  'transaction-references-unresolved': ['bundle/transaction/references', /urn:uuid reference unresolved/],
  'batch-fails-as-one': ['bundle/batch/independent-search', /failed the whole batch/],
  'batch-order-reversed': ['bundle/batch/order', /not in the order of the requests/],
  'message-reply-unlinked': ['message/notice/minimal', /does not name it/],
} satisfies Partial<Record<keyof typeof FAULTS, [string, RegExp]>>;

describe('a healthy server', () => {
  it.each(['4.0', '4.3', '5.0'])('passes every test in FHIR %s, and is left empty', async (version) => {
    const own = await guideOf(PROFILES, version);
    const url = await sandbox({}, own);
    const { results, remaining } = await run(url, await generateSuite(own, { families }), { guide: own });
    expect(unwell(results)).toEqual([]);
    expect(results.map(({ id }) => id)).toEqual(expect.arrayContaining(Object.values(CATCHES).map(([id]) => id)));
    expect([remaining, await countOf(url, 'Observation'), await countOf(url, 'Patient')]).toEqual([[], 0, 0]);
  });

  it('gives the same verdicts to two runs at once and to a later one', async () => {
    const lmdi = await loadGuide(['lmdi'], { offline: true });
    const [url, whole] = [await sandbox({}, lmdi), await generateSuite(lmdi)];
    const once = async () => (await run(url, whole, { guide: lmdi })).statuses;
    const [first, second] = await Promise.all([once(), once()]);
    expect(new Set(Object.values(first))).toEqual(new Set(['pass', 'skip']));
    expect([second, await once()]).toEqual([first, first]);
  });
});

describe('a faulty server', () => {
  it.each(Object.entries(CATCHES))('is caught with %s', async (fault, [id, message]) => {
    const { first } = await run(await sandbox({ faults: [fault] }, guide), suite, { guide, selection: { ids: [id] } });
    expect(first).toMatchObject({
      status: first.level === 'SHALL' ? 'fail' : 'warn',
      message: expect.stringMatching(message),
    });
  });

  it('fails a profile whose must-support element it drops', async () => {
    const returned = { resourceType: 'Observation', status: 'final', code: { text: 'x' }, subject: { display: 'x' } };
    const { url } = await bending(
      await sandbox({}, guide),
      (method, path) => method === 'GET' && path.startsWith('Observation/') && [200, returned],
    );
    const { first } = await run(url, suite, { guide, selection: { ids: ['round-trip/reading/json'] } });
    expect(first).toMatchObject({ status: 'fail', received: 'no Observation.note' });
  });

  it('fails the claims that the guide requires and it does not make', async () => {
    const capabilities = {
      resourceType: 'CapabilityStatement',
      rest: [{ resource: [{ type: 'Observation', interaction: [{ code: 'read' }] }] }],
    };
    const selection = { ids: ['capability/Observation/*', 'rest/Observation/create', 'rest/Observation/update'] };
    const { statuses, byId } = await run(await sandbox({}, guide), suite, { guide, capabilities, selection });
    expect(statuses).toEqual({
      'capability/Observation/shall': 'fail',
      'capability/Observation/profile/reading': 'warn',
      'rest/Observation/create': 'pass',
      'rest/Observation/update': 'skip',
    });
    expect(byId('capability/Observation/shall').expected).toBe('the CapabilityStatement to claim "Observation create"');
  });
});
