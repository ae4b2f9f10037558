import { describe, expect, it } from 'vitest';
import { expectationsOf } from '../../engine/generation/expectations.ts';
import { generateSuite } from '../../engine/generation/generate-suite.ts';
import { loadResources, profile } from './harness.ts';

const CORE = 'http://hl7.org/fhir/StructureDefinition/capabilitystatement-';
const at = (valueCode) => ({ extension: [{ url: `${CORE}expectation`, valueCode }] });

function statement(id, resource, mode = 'server') {
  const common = { status: 'draft', date: '2024', kind: 'requirements', fhirVersion: '4.0.1' };
  return {
    resourceType: 'CapabilityStatement',
    id,
    ...common,
    format: ['json', 'application/fhir+xml'],
    _format: [null, at('SHOULD')],
    rest: [{ mode, resource }],
  };
}

const combination = {
  url: `${CORE}search-parameter-combination`,
  extension: [
    ...at('SHOULD').extension,
    ...['name', 'gender'].map((valueString) => ({ url: 'required', valueString })),
  ],
};
const WIDE = statement('wide', [
  {
    type: 'Patient',
    extension: [combination],
    interaction: [{ code: 'read' }, { code: 'create', ...at('MAY') }, { code: 'delete', ...at('SHOULD-NOT') }],
    operation: [{ name: '$everything', definition: 'x:y' }],
  },
  { type: 'Goal', ...at('SHOULD'), interaction: [{ code: 'read' }] },
]);

describe('what a guide expects of a server', () => {
  it('is read from the widest statement for servers, at the stated levels', async () => {
    const client = statement('client', [{ type: 'Flag' }, { type: 'Goal' }, { type: 'Task' }], 'client');
    const { types, formats } = expectationsOf(await loadResources([statement('a', [{ type: 'Flag' }]), WIDE, client]));
    const patient = types.get('Patient');
    expect(Object.fromEntries(patient.interactions)).toEqual({ read: 'SHALL', create: 'MAY' });
    expect(patient.combinations).toEqual([{ parameters: ['name', 'gender'], level: 'SHOULD' }]);
    expect(patient.operations).toMatchObject([{ name: 'everything', level: 'SHALL' }]);
    expect(types.get('Goal').interactions.get('read')).toBe('SHOULD');
    expect(Object.fromEntries(formats)).toEqual({ json: 'SHALL', xml: 'SHOULD' });
  });

  it('is, with no statement, that what it profiles can be created and read', async () => {
    const { types } = expectationsOf(await loadResources([profile('p', 'Patient'), profile('o', 'OperationOutcome')]));
    expect([...types.keys()]).toEqual(['Patient']);
    expect(Object.fromEntries(types.get('Patient').interactions)).toMatchObject({ create: 'SHALL', delete: 'MAY' });
  });
});

describe('the options of a generation', () => {
  it('name what there is to choose from when a choice is unknown', async () => {
    const guide = await loadResources([profile('p', 'Patient'), WIDE]);
    await expect(generateSuite(guide, { profiles: ['q'] })).rejects.toThrow('no profile "q". Choose among Goal, p.');
    await expect(generateSuite(guide, { capabilityStatement: 'x' })).rejects.toThrow('Choose among wide');
  });

  it('narrow the suite and lower the rejection tests, but not the tests of warnings', async () => {
    const guide = await loadResources([profile('p', 'Patient'), profile('g', 'Goal')]);
    const { tests, manifest } = await generateSuite(guide, {
      profiles: ['g'],
      families: ['rule'],
      rejectionLevel: 'SHOULD',
    });
    const kinds = new Set(tests.map(({ id, level, steps }) => `${id.split('/', 2).join('/')} ${steps[0].do} ${level}`));
    expect([...kinds].sort()).toEqual(['rule/g accept SHALL', 'rule/g reject SHOULD']);
    expect(manifest.options).toMatchObject({ rejectionLevel: 'SHOULD', kinds: ['rule'] });
  });

  it('stop the work when it is cancelled', async () => {
    const controller = new AbortController();
    const steps = [];
    const onProgress = ({ step }) => steps.push(step) > 1 && controller.abort();
    const guide = await loadResources([profile('p', 'Patient')]);
    await expect(generateSuite(guide, { signal: controller.signal, onProgress })).rejects.toThrow(/abort/);
    expect(steps).toHaveLength(2);
  });
});
