import type { Resource } from '../../../fhir/json-value.ts';
import type { ModelElement } from '../../../fhir/type-model.ts';
import { patchBetween } from '../../../suites/patch.ts';
import type { Patch, Query } from '../../../suites/step-schema.ts';
import type { GenerationContext, Instance } from '../../context.ts';
import { byCreation } from '../../delivery.ts';
import { probeElement } from './probes.ts';

/** A small valid change to a specimen. */
export interface Edit {
  patch: Patch;
  /** JSON names below the resource, which are also a FHIRPath. */
  path: string;
  type: string;
  before: string;
  after: string;
}

/** A valid resource of one type, on which the interactions that are the same for every type are tried. */
export interface Specimen {
  type: string;
  instance: Instance;
  fixture: string;
  edit?: Edit;
  /** A search that finds the test's own copy and nothing else, where the type has identifiers. */
  identifier?: Query & { identifier: string };
  /** Whether the guide asks for this interaction, at any level. */
  has(interaction: string): boolean;
}

/** Free text first: a server may have business rules against a change of identifier. */
const EDITABLE = [
  /^(note\.text|description|comment|name|name\.text|title)$/,
  /^code\.text$/,
  /(^|\.)(text|description|comment|name|title)$/,
  /^identifier\.value$/,
  /^language$/,
];

function withEdit(base: Instance, context: GenerationContext): { instance: Instance; edit?: Edit } {
  for (const paths of EDITABLE) {
    const [before, after] = paths.test('language') ? ['en', 'de'] : ['${unique:first}', '${unique:second}'];
    const fits = ({ type }: ModelElement, path: string): boolean =>
      paths.test(path) && (type === 'string' || type === 'markdown' || path === 'language');
    const probe = probeElement([base], (element, path) => (fits(element, path) ? before : undefined), context);
    const changed = probe && context.instances.withValues(probe.instance, { [probe.path]: after });
    const patch = probe && changed ? patchBetween(probe.instance.resource, changed.resource) : [];
    if (probe && patch.length === 1) {
      return { instance: probe.instance, edit: { patch, path: probe.path, type: probe.type, before, after } };
    }
  }
  return { instance: base };
}

function specimenOf(base: Instance, context: GenerationContext): Specimen {
  const { instances, expectations, fixtures, guide } = context;
  const type = base.resource.resourceType;
  const isSearchable = guide.definitions.searchParameters(type).some(({ code }) => code === 'identifier');
  const identified = isSearchable ? instances.withValues(base, { 'identifier.value': '${unique:id}' }) : undefined;
  const { instance, edit } = withEdit(identified ?? base, context);
  return {
    type,
    instance,
    fixture: fixtures.add(instance),
    edit,
    identifier: JSON.stringify(instance.resource).includes('${unique:id}') ? { identifier: '${unique:id}' } : undefined,
    has: (interaction) => expectations.types.get(type)?.interactions.has(interaction) ?? false,
  };
}

/** One for each type that servers store. Those that a server is most likely to accept come first. */
export function specimensOf(context: GenerationContext): Specimen[] {
  const { subjects, instances, expectations } = context;
  const doubt = ({ assumes, resource }: Instance): number =>
    assumes.length * 1000 + (JSON.stringify(resource).match(/"reference":/g)?.length ?? 0);
  const rank = (instance: Instance): number => {
    const level = expectations.types.get(instance.resource.resourceType)?.interactions.get('create');
    return (level === 'SHALL' ? 0 : 1e6) + doubt(instance) - Number(instance.resource.resourceType === 'Patient');
  };
  return [...Map.groupBy(subjects, ({ type }) => type).values()]
    .flatMap((group) =>
      group
        .flatMap(({ key }) => instances.minimal(key) ?? [])
        .sort((a, b) => doubt(a) - doubt(b))
        .slice(0, 1),
    )
    .filter(({ resource }) => byCreation(resource, expectations) && expectations.types.has(resource.resourceType))
    .sort((a, b) => rank(a) - rank(b))
    .map((instance) => specimenOf(instance, context));
}

/** A breach of base FHIR, so that a test of one route to storage does not depend on the server's knowing the guide. */
export function breakageOf({ instance }: Specimen, { guide }: GenerationContext): { patch: Patch; change: string } {
  const resource: Resource = instance.resource;
  const type = resource.resourceType;
  const mandatory = guide.definitions
    .structure(type)
    ?.snapshot.element.filter(({ min, path }) => min && path.split('.').length === 2)
    .map(({ path }) => path.slice(type.length + 1))
    .find((name) => resource[name] !== undefined && resource[`_${name}`] === undefined);
  const article = /^[AEIO]/.test(type) ? 'an' : 'a';
  if (mandatory)
    return { patch: [{ op: 'remove', path: `/${mandatory}` }], change: `${article} ${type} with no ${mandatory}` };
  const extension = { valueString: 'No URL' };
  return {
    patch: [
      resource.extension
        ? { op: 'add', path: '/extension/-', value: extension }
        : { op: 'add', path: '/extension', value: [extension] },
    ],
    change: `${article} ${type} with an extension that has no url`,
  };
}
