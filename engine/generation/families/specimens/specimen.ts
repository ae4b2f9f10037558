import type { Resource } from '../../../fhir/json-value.ts';
import { specificationUrl } from '../../../fhir/versions.ts';
import type { Level, TestKind } from '../../../results/result.ts';
import { applyPatch, patchBetween } from '../../../suites/patch.ts';
import { MADE_UP_NAMES, renamePlaceholders } from '../../../suites/placeholders.ts';
import type { Patch, Query, Step } from '../../../suites/step-schema.ts';
import type { Test } from '../../../suites/suite-schema.ts';
import { isError } from '../../../validation/finding.ts';
import type { GenerationContext, Instance } from '../../context.ts';
import { byCreation } from '../../delivery.ts';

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

/** What a family says of a test; `describedTest` adds the rest. */
export interface Case {
  name: string;
  title: string;
  level?: Level;
  /** A page and anchor of the specification, and what it says there. */
  source: [page: string, text: string];
  needs: string[];
  steps: Step[];
  profile?: string;
  assumes?: readonly string[];
}

export function describedTest(kind: TestKind, subject: string, given: Case, { guide }: GenerationContext): Test {
  const { name, level = 'SHALL', source, needs, assumes, ...rest } = given;
  return {
    id: `${kind}/${subject}/${name}`,
    kind,
    level,
    source: { url: specificationUrl(guide.fhirVersion, source[0]), text: source[1] },
    ...(needs.length > 0 && { needs: [...new Set(needs)] }),
    ...(assumes?.length && { assumes: [...new Set(assumes)] }),
    ...rest,
  };
}

export function isValid(instance: Instance, { instances, validator }: GenerationContext): boolean {
  const profiles = instance.profile ? [instance.profile] : [];
  return !validator.validate(instances.sample(instance), { profiles }).some(isError);
}

export function patched(instance: Instance, patch: Patch): Instance {
  return { ...instance, resource: applyPatch(instance.resource, patch) };
}

/** A copy with made-up values of its own, so that it is no duplicate of another copy in the same test. */
export function relabelled(resource: Resource, label: string): Resource {
  return renamePlaceholders(resource, ({ name, text }) => (MADE_UP_NAMES.has(name) ? `${text}:${label}` : text));
}

function typeAt(resourceType: string, path: string, { guide }: GenerationContext): string | undefined {
  let element = { type: resourceType, typePath: resourceType };
  for (const name of path.split('.')) {
    const child = guide.definitions.model.childrenOf(element.typePath)?.get(name);
    if (!child) return undefined;
    element = child;
  }
  return element.type;
}

/** Free text first: a server may have business rules against a change of identifier. */
const EDITABLE = ['note.text', 'description', 'comment', 'name.text', 'name', 'title', 'code.text', 'identifier.value'];

function withEdit(instance: Instance, context: GenerationContext): { instance: Instance; edit?: Edit } {
  const { resourceType } = instance.resource;
  for (const path of [...EDITABLE, 'language']) {
    const type = typeAt(resourceType, path, context) ?? '';
    if (type !== 'string' && type !== 'markdown' && path !== 'language') continue;
    const [before, after] = path === 'language' ? ['en', 'de'] : ['${unique:first}', '${unique:second}'];
    const [first, second] = [before, after].map((value) => context.instances.withValues(instance, { [path]: value }));
    const patch = first && second ? patchBetween(first.resource, second.resource) : [];
    if (first && patch.length === 1) return { instance: first, edit: { patch, path, type, before, after } };
  }
  return { instance };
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
