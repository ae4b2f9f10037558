import { describe, expect, test } from 'vitest';
import { installedPath } from '../../../../engine/base/installation.ts';
import { generateSuite } from '../../../../engine/generation/generate-suite.ts';
import { loadGuide } from '../../../../engine/guides/load-guide.ts';
import { readSuite } from '../../../../engine/suites/read-suite.ts';
import { EXAMPLE, guideOf, openSandbox, profile } from '../../../sandbox/harness.ts';
import { notPassed, runAt, runOnSandbox } from '../../../sandbox/run-tests.ts';
import { startMedplumPeer } from '../../../support/medplum-peer.ts';

const CORE = 'http://hl7.org/fhir/StructureDefinition';
const expecting = (valueCode) => ({ extension: [{ url: `${CORE}/capabilitystatement-expectation`, valueCode }] });
const searchable = (type, levels, rest = {}) => ({
  type,
  interaction: [{ code: 'create' }, { code: 'search-type' }],
  searchParam: Object.entries(levels).map(([name, level]) => ({ name, ...expecting(level) })),
  ...rest,
});
const parameter = (code, type, expression, rest = {}) => ({
  resourceType: 'SearchParameter',
  url: `${EXAMPLE}/search/${code}`,
  code,
  type,
  base: [expression.split('.')[0]],
  expression,
  ...rest,
});
const together = ['patient', 'code', 'date'].map((valueString) => ({ url: 'required', valueString }));

const guide = await guideOf([
  profile('reading', 'Observation', {
    'Observation.status': { fixedCode: 'final' },
    'Observation.method': { max: '0' },
  }),
  profile('person', 'Patient', {
    'Patient.address': { min: 1 },
    'Patient.address.state': { min: 1, fixedString: 'a,b|${c}\\' },
  }),
  profile('place', 'Location', {
    'Location.address': { min: 1 },
    'Location.address.district': { min: 1 },
    'Location.address.city': { max: '0' },
  }),
  parameter('date', 'date', 'Observation.effective', {
    comparator: ['ge', 'lt', 'ap'],
    _comparator: ['SHALL', 'SHOULD', 'SHALL'].map(expecting),
    multipleOr: false,
  }),
  parameter('patient', 'reference', 'Observation.subject.where(resolve() is Patient)', {
    target: ['Patient'],
    chain: ['gender'],
  }),
  {
    resourceType: 'CapabilityStatement',
    rest: [
      {
        mode: 'server',
        resource: [
          searchable(
            'Observation',
            {
              status: 'SHALL',
              patient: 'SHALL',
              date: 'MAY',
              method: 'SHALL',
              misspelt: 'SHALL',
              'value-quantity': 'SHOULD',
              'component-code-value-quantity': 'SHALL',
            },
            {
              extension: [{ url: `${CORE}/capabilitystatement-search-parameter-combination`, extension: together }],
              searchInclude: ['Observation:performer:Organization'],
              searchRevInclude: ['Provenance:target'],
            },
          ),
          searchable('Patient', {
            name: 'SHALL',
            phone: 'SHALL',
            email: 'SHALL',
            deceased: 'SHALL',
            'address-state': 'SHALL',
          }),
          searchable('RiskAssessment', { probability: 'SHALL' }),
          searchable('Questionnaire', { url: 'SHALL' }),
          searchable('Location', { near: 'SHALL', address: 'SHALL' }),
        ],
      },
    ],
  },
]);
const suite = await generateSuite(guide, { families: ['search'] });
const testOf = (id) => suite.tests.find((each) => each.id === `search/${id}`) as any;
const fixtureOf = (name) => suite.fixtures.find((each) => each.name === name)?.resource as any;

describe('a guide that declares its searches', () => {
  test.each([
    ['Observation/status', 'SHALL'],
    ['Observation/date', 'SHOULD'],
    ['Observation/value-quantity', 'SHOULD'],
    ['Observation/component-code-value-quantity', 'SHALL'],
    ['Observation/patient+code+date', 'SHALL'],
    ['Observation/date/ge', 'SHALL'],
    ['Observation/date/lt', 'SHOULD'],
    ['Observation/date/or', undefined],
    ['Observation/patient/chain-gender', 'SHOULD'],
    ['Observation/_include/Observation:performer:Organization', 'SHALL'],
    ['Observation/_revinclude/Provenance:target', 'SHALL'],
    ['Patient/phone', 'SHALL'],
    ['Patient/email', 'SHALL'],
    ['Patient/deceased', 'SHALL'],
    ['RiskAssessment/probability', 'SHALL'],
    ['Questionnaire/url', 'SHALL'],
    ['Location/near', 'SHALL'],
  ])('%s is tested at %s', (id, level) => {
    expect(testOf(id)?.level).toBe(level);
  });

  test('only an optional search may be declined', () => {
    const declinable = (id) => testOf(id).steps.at(-1).skipOn !== undefined;
    expect(['date', 'value-quantity', 'patient'].map((code) => declinable(`Observation/${code}`))).toEqual([
      true,
      false,
      false,
    ]);
  });

  test('each near miss of a combination differs from the anchor in one element', () => {
    const [{ finds, omits }] = testOf('Observation/patient+code+date').steps;
    const anchor = fixtureOf(finds[0]);
    const changed = (miss) =>
      Object.keys(anchor).filter((key) => JSON.stringify(anchor[key]) !== JSON.stringify(miss[key]));
    expect(omits.map(fixtureOf).map(changed)).toEqual([['subject'], ['code'], ['effectiveDateTime']]);
  });

  test('a prefix is tried inside the combination that the guide requires', () => {
    expect(Object.keys(testOf('Observation/date/ge').steps[0].query)).toEqual(['patient', 'code', 'date']);
  });

  test('a value from the guide is escaped, and is not taken for a placeholder', () => {
    expect(testOf('Patient/address-state').steps[0].query['address-state']).toBe('a\\,b\\|\\${$}{c}\\\\');
  });

  test('a whole address is searched by a part that every server looks at', () => {
    expect(testOf('Location/address').steps[0].query.address).toMatch(/^Line/);
  });

  test('what cannot be tested is reported', () => {
    const reports = suite.manifest.guideFaults
      .map(({ message }) => message)
      .filter((message) => /not tested/.test(message));
    expect(reports).toEqual(
      [/\?misspelt .*no definition/, /\?method .*no valid/, /\?date .*with ap/].map((each) =>
        expect.stringMatching(each),
      ),
    );
  });

  test('every test of a parameter notices that it is ignored, even where the profile fixes its value', async () => {
    const tests = suite.tests.filter(
      ({ id }) => /^search\/\w+\/[^_/]+$/.test(id) && !/(post|searchset|paging|count|strict)$/.test(id),
    );
    const results = await runOnSandbox(guide, { ...suite, tests }, { faults: ['search-parameter-ignored'] });
    expect(results.length).toBeGreaterThan(12);
    expect(results.filter(({ status }) => status !== 'fail' && status !== 'warn').map(({ id }) => id)).toEqual([]);
  });

  test("all pass amid other people's look-alike data, in two runs at once and again afterwards", async () => {
    const lookAlikes = suite.fixtures.flatMap(({ resource }) => Array.from({ length: 60 }, () => resource as any));
    const { url } = await openSandbox(guide, { preload: lookAlikes });
    const runs = [
      ...(await Promise.all([runAt(url, guide, suite), runAt(url, guide, suite)])),
      await runAt(url, guide, suite),
    ];
    expect(runs.map(notPassed)).toEqual([[], [], []]);
  });

  test('the Medplum peer passes the plain searches, and its known deviations are found', async () => {
    const peer = await startMedplumPeer();
    const results = await runAt(peer.url, guide, suite).finally(() => peer.close());
    const statusOf = (id) => results.find((result) => result.id === `search/Observation/${id}`)?.status;
    expect(results.filter(({ status }) => status === 'error')).toEqual([]);
    expect(['status', 'patient', 'patient+code+date', 'date/ge', 'patient/chain', 'post'].map(statusOf)).toEqual(
      Array(6).fill('pass'),
    );
    expect(['searchset', 'post-with-url', 'paging', 'patient/two-hop-chain'].map(statusOf)).toEqual([
      'fail',
      'fail',
      'warn',
      'warn',
    ]);
  });
});

test.each(['imaging', 'lmdi', 'lombardia', 'ncr', 'unicas'])(
  'the healthy sandbox passes each search test of %s',
  async (name) => {
    const bundled = await loadGuide([name], { offline: true });
    const results = await runOnSandbox(bundled, await generateSuite(bundled, { families: ['search'] }));
    expect(results.length).toBeGreaterThan(30);
    expect(notPassed(results)).toEqual([]);
  },
);

describe("Lombardia's bed searches", async () => {
  const lombardia = await loadGuide(['lombardia'], { offline: true });
  const stored = readSuite(installedPath('testsuites', 'lombardia'));
  const beds = { ...stored, tests: stored.tests.filter(({ id }) => id.startsWith('search/bed-searches/')) };

  test.each([
    [[], []],
    [['iterate-ignored'], ['by-hospital', 'by-trust', 'by-ward']],
    [['or-first-value-only'], ['by-ward']],
    [['chain-finds-nothing'], ['by-hospital', 'by-trust', 'by-ward', 'only-the-profile']],
  ])('with the faults %j, those that do not pass are %j', async (faults, names) => {
    const results = await runOnSandbox(lombardia, beds, { faults });
    const others = results.filter(({ status }) => status !== 'pass').map(({ id }) => id.split('/').at(-1));
    expect([results.length, others.sort()]).toEqual([4, names]);
  });
});
