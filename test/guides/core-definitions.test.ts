import { describe, expect, it } from 'vitest';
import { FHIR_VERSIONS } from '../../engine/fhir/versions.ts';
import { coreDefinitions } from '../../engine/guides/core/core-definitions.ts';
import { CORE, elementsOf } from './guide-files.ts';

describe.each(FHIR_VERSIONS)('release %s', (version) => {
  const core = coreDefinitions(version);
  const { model } = core;

  it('describes every element of every resource type', () => {
    const paths = new Set(model.resourceTypes);
    for (const path of paths) for (const { typePath } of model.childrenOf(path)?.values() ?? []) paths.add(typePath);
    expect([...paths].filter((path) => !model.childrenOf(path)?.size)).toEqual([]);
    expect(paths.size).toBeGreaterThan(600);
  });

  it('resolves choices, content references and system types', () => {
    expect(model.childrenOf('Observation').get('valueQuantity')).toMatchObject({
      baseName: 'value',
      isChoice: true,
      type: 'Quantity',
    });
    expect(model.childrenOf('Questionnaire.item').get('item')).toMatchObject({
      typePath: 'Questionnaire.item',
      repeats: true,
    });
    expect(model.childrenOf('Patient').get('id')).toMatchObject({ type: 'id', isXmlAttribute: false });
    expect(model.childrenOf('Coding').get('id')).toMatchObject({ type: 'string', isXmlAttribute: true });
    expect([...model.childrenOf('date').keys()]).toEqual(['id', 'extension']);
  });

  it('gives inherited search parameters and no samples', () => {
    const parameters = core.searchParameters('Patient');
    expect(parameters.map(({ code }) => code)).toEqual(expect.arrayContaining(['birthdate', '_id']));
    expect(parameters.filter(({ id }) => id.startsWith('example'))).toEqual([]);
  });

  it('finds nothing under the names of built-in properties', () => {
    expect(
      core.find('__proto__', 'constructor') ?? core.find('ValueSet', '__proto__') ?? core.structure('toString'),
    ).toBeUndefined();
  });
});

describe('content that a later pack took over', () => {
  const core = coreDefinitions('4.0');

  it('comes from the pack unless the version of the release is asked for', () => {
    const url = `${CORE}patient-birthPlace`;
    expect(core.structure(url).version).toMatch(/^5\./);
    expect(core.structure(`${url}|4.0.1`).version).toBe('4.0.1');
    expect(core.structure(`${url}|5.1.0`)).toBe(core.structure(url));
  });

  it('never stands in for another version of a code system or a core type', () => {
    const url = 'http://terminology.hl7.org/CodeSystem/v3-ActCode';
    expect(core.find('CodeSystem', `${url}|2018-08-12`).version).toBe('2018-08-12');
    expect(core.find('CodeSystem', `${url}|0.0.1`)).toBeUndefined();
    expect(core.structure(`${CORE}Patient|3.0.2`)).toBeUndefined();
  });
});

describe('cross-version extensions', () => {
  const find = (path) =>
    coreDefinitions('4.0').structure(`http://hl7.org/fhir/5.0/StructureDefinition/extension-${path}`);

  it('take the type of a simple element', () => {
    expect(elementsOf(find('Encounter.plannedStartDate'))['Extension.value[x]'].type).toEqual([{ code: 'dateTime' }]);
  });

  it('have a part for each child of a backbone element', () => {
    const elements = elementsOf(find('Observation.triggeredBy'));
    expect(elements['Extension.extension:reason.url'].fixedUri).toBe('reason');
    expect(elements['Extension.value[x]'].max).toBe('0');
  });

  it('do not exist for an element that the other release lacks', () => {
    expect(find('Patient.shoeSize')).toBeUndefined();
  });
});
