import { coreDefinitions } from '../../engine/guides/core/core-definitions.ts';
import { loadGuide } from '../../engine/guides/load-guide.ts';
import { isError } from '../../engine/validation/finding.ts';
import { Validator } from '../../engine/validation/validator.ts';
import { folderOf, profile as differential } from '../guides/guide-files.ts';

export { CORE } from '../guides/guide-files.ts';
export const UCUM = 'http://unitsofmeasure.org';
export const r4 = new Validator(coreDefinitions('4.0'));
export const r5 = new Validator(coreDefinitions('5.0'));

export const urlOf = (name, type = 'StructureDefinition') => `http://guide.test/${type}/${name}`;

export function profile(name, type, elements, more = {}) {
  const kind = r4.model.resourceTypes.has(type) ? 'resource' : 'complex-type';
  return differential(name, type, elements, { url: urlOf(name), name: 'Sample', kind, ...more });
}

export function extension(name, elements, more = {}) {
  const context = [{ type: 'element', expression: 'Patient' }];
  return profile(name, 'Extension', { ...elements, 'Extension.url': { fixedUri: urlOf(name) } }, { context, ...more });
}

export function valueSet(name, system, codes) {
  const include = [{ system, concept: codes.map((code) => ({ code })) }];
  return { resourceType: 'ValueSet', url: urlOf(name, 'ValueSet'), status: 'draft', compose: { include } };
}

export async function guideOf(resources, fhirVersion = '4.0') {
  const folder = folderOf(
    Object.fromEntries(resources.map((resource, index) => [`${resource.id ?? index}.json`, JSON.stringify(resource)])),
  );
  const guide = await loadGuide([folder], { fhirVersion, offline: true });
  return { guide, validator: new Validator(guide.definitions) };
}

/** Judges by the first of the definitions, and names the rules without that profile's prefix. */
export async function judgeBy(resources, fhirVersion) {
  const { validator } = await guideOf(resources, fhirVersion);
  const [{ url, type, id }] = resources;
  const findings = (content, options) =>
    validator.validate({ resourceType: type, ...content }, { profiles: [url], ...options });
  const names = (list) => list.map(({ ruleId, message }) => ruleId?.replace(`${id}/`, '') ?? message);
  return {
    validator,
    findings,
    broken: (content, options) => names(findings(content, options).filter(isError)),
    unchecked: (content) => names(findings(content).filter(({ unchecked }) => unchecked)),
  };
}

/** Each error as `location: message`, a line each. */
export function errorsIn(resource, validator = r4) {
  return validator
    .validate(resource)
    .filter(isError)
    .map(({ location, message }) => `${location}: ${message}`)
    .join('\n');
}

export const patient = (content) => ({ resourceType: 'Patient', ...content });
export const observation = (content) => ({
  resourceType: 'Observation',
  status: 'final',
  code: { text: 'Mood' },
  ...content,
});
export const narrative = (html) => ({
  status: 'generated',
  div: `<div xmlns="http://www.w3.org/1999/xhtml">${html}</div>`,
});
