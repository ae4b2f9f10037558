import { describe, expect, onTestFinished, test } from 'vitest';
import { parseResource } from '../../../engine/fhir/parse-resource.ts';
import { generateSuite } from '../../../engine/generation/generate-suite.ts';
import type { Guide } from '../../../engine/guides/guide.ts';
import { loadGuide } from '../../../engine/guides/load-guide.ts';
import type { TestResult } from '../../../engine/results/result.ts';
import { runSuite } from '../../../engine/runner/run-suite.ts';
import { runScripts } from '../../../engine/runner/testscript/run-scripts.ts';
import { startSandbox } from '../../../engine/sandbox/start-sandbox.ts';
import { featuresOf, offers } from '../../../engine/suites/features.ts';
import type { Suite, Test } from '../../../engine/suites/suite-schema.ts';
import { exportScripts } from '../../../engine/suites/testscript/export/export-scripts.ts';
import { featureExpression } from '../../../engine/suites/testscript/export/expressions.ts';
import { loadScripts } from '../../../engine/suites/testscript/load-scripts.ts';
import { isError } from '../../../engine/validation/finding.ts';
import { Validator } from '../../../engine/validation/validator.ts';
import { clientOf } from '../../client/local-server.ts';
import { folderWith } from '../../suites/testscript/script-files.ts';

const guide = await loadGuide(['lmdi'], { offline: true });
const generated = await generateSuite(guide, { sources: ['lmdi'] });

/** The status of each exported test, from the suite and from its scripts, each on a sandbox of its own. */
async function bothVerdicts(suite: Suite, faults: string[], on: Guide = guide) {
  const scripts = loadScripts(folderWith(Object.fromEntries(exportScripts(suite).files)));
  const selection = { ids: scripts.tests.map(({ id }) => id) };
  const verdicts = async (run: typeof runSuite | typeof runScripts) => {
    const sandbox = await startSandbox(on, { faults });
    onTestFinished(() => sandbox.close());
    const client = clientOf(sandbox.url);
    const results: Record<string, string> = {};
    const onResult = ({ id, level, status }: TestResult) => void (results[id] = `${level} ${status}`);
    await run({ suite, scripts, guide: on, client, clients: [client], selection, onResult });
    return results;
  };
  return { native: await verdicts(runSuite), exported: await verdicts(runScripts) };
}

function errorsInExport(suite: Suite, { definitions }: Guide) {
  const validator = new Validator(definitions);
  const scripts = [...exportScripts(suite).files].filter(([path]) => path.startsWith('scripts/'));
  expect(scripts).not.toHaveLength(0);
  return scripts.flatMap(([, text]) => validator.validate(parseResource(text, definitions.model)).filter(isError));
}

describe('a generated suite', () => {
  test('exports as valid scripts, and each test is either in one or listed with a reason', () => {
    expect(errorsInExport(generated, guide)).toEqual([]);
    const { files, notExpressed } = exportScripts(generated);
    const { tests } = loadScripts(folderWith(Object.fromEntries(files)));
    expect([...tests, ...notExpressed].map(({ id }) => id).sort()).toEqual(generated.tests.map(({ id }) => id).sort());
    expect(notExpressed.filter(({ reason }) => reason.includes('mistake'))).toEqual([]);
    expect(tests.length).toBeGreaterThan(4 * notExpressed.length);
  });

  test.each([
    [[], 'SHALL pass'],
    [['accept-invalid', 'prefix-ignored', 'no-rollback', 'trailing-zeros-lost', 'lists-reversed'], 'SHALL fail'],
    [['reject-everything'], 'SHALL inconclusive'],
  ])('gives the same verdicts as scripts, with the faults %j', async (faults, due) => {
    const { native, exported } = await bothVerdicts(generated, faults);
    expect(exported).toEqual(native);
    expect(Object.values(exported)).toContain(due);
  });
});

test('authored tests keep their verdicts in R5: cycles, literal text, levels and optional features', async () => {
  const r5 = await loadGuide([], { fhirVersion: '5.0', offline: true });
  const linked = (name: string, other: string) => ({
    name,
    resource: {
      resourceType: 'Patient',
      name: [{ text: 'costs ${$}{x} "${unique}"' }],
      link: [{ type: 'seealso', other: { reference: `\${${other}}` } }],
    },
  });
  const reading = (id: string, level: Test['level'], expectation: object, rest: object = {}): Test => ({
    id: `rest/own/${id}`,
    title: id,
    kind: 'rest',
    level,
    source: {},
    steps: [{ do: 'request', method: 'GET', url: '${a}', expect: expectation }],
    ...rest,
  });
  const tests = [
    reading('cycle', 'SHALL', {
      sameAs: 'a',
      conformsTo: 'Patient',
      that: [{ path: 'link.other.reference', equals: '${b}', says: 'it links' }],
    }),
    reading('literal', 'SHALL', {
      that: [{ path: 'name.text.substring(6, 4)', equals: '${$}{x}', says: 'the text is kept' }],
    }),
    reading('pattern', 'SHALL', { headers: { ETag: { matches: '^\\d' } } }),
    reading('should', 'SHOULD', { status: [404] }),
    reading('may', 'MAY', { status: [404] }),
    reading('weaker', 'SHALL', [{ status: [404], level: 'SHOULD' }, { resourceType: 'Bundle' }]),
    reading('met', 'SHALL', { ifStatus: [200], resourceType: 'Bundle' }),
    reading('unmet', 'SHALL', { ifStatus: [202], resourceType: 'Bundle' }),
    reading('optional', 'SHALL', {}, { needs: ['Patient $nothing'] }),
  ];
  const manifest = {
    ...generated.manifest,
    requires: [],
    guide: { ...generated.manifest.guide, fhirVersion: '5.0' as const },
  };
  const suite = { manifest, fixtures: [linked('a', 'b'), linked('b', 'a')], tests };
  expect(errorsInExport(suite, r5)).toEqual([]);
  const { native, exported } = await bothVerdicts(suite, [], r5);
  expect(exported).toEqual(native);
  expect(tests.map(({ id }) => exported[id]?.split(' ')[1])).toEqual([
    'pass',
    'pass',
    'fail',
    'warn',
    'skip',
    'warn',
    'fail',
    'pass',
    'skip',
  ]);
});

test('the expression for a feature agrees with the runner on what a server offers', () => {
  const patient = {
    type: 'Patient',
    supportedProfile: ['http://a.test/p|1'],
    interaction: [{ code: 'read' }],
    versioning: 'versioned',
    conditionalCreate: true,
    conditionalDelete: 'not-supported',
    searchInclude: ['organization'],
    searchRevInclude: ['Provenance.target'],
    searchParam: [{ name: 'name' }],
  };
  const rest = {
    mode: 'server',
    resource: [patient],
    interaction: [{ code: 'batch' }],
    searchParam: [{ name: '_id' }],
    operation: [{ name: 'validate' }],
  };
  const statement = { resourceType: 'CapabilityStatement', format: ['application/fhir+json'], rest: [rest] };
  const ofType = [
    'read',
    'vread',
    'versioned',
    'versioned-update',
    'conditionalCreate',
    'conditionalUpdate',
    'conditionalDelete',
    'search name',
    'search _id',
    'search age',
    '$validate',
    'include Patient:organization',
    'include Patient:link',
    'revinclude Provenance:target',
    'profile http://a.test/p',
    'profile http://a.test/q',
  ];
  const features = [
    'batch',
    'transaction',
    'format json',
    'format xml',
    '$validate',
    'search _id',
    ...['Patient', 'Group'].flatMap((type) => [type, ...ofType.map((feature) => `${type} ${feature}`)]),
  ];
  const { fhirpath } = new Validator(guide.definitions);
  expect(features.filter((feature) => fhirpath.test(featureExpression(feature), statement).outcome === 'true')).toEqual(
    features.filter((feature) => offers(featuresOf(statement), feature)),
  );
});
