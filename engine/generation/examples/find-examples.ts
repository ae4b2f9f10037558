import { isResource, objectsOf, stringOf } from '../../fhir/json-value.ts';
import type { Resource } from '../../fhir/json-value.ts';
import type { StructureDefinition } from '../../guides/conformance-types.ts';
import type { Guide, GuideFile } from '../../guides/guide.ts';
import type { GuideFault } from '../../suites/suite-schema.ts';
import { profilesOfExamples } from '../../validation/check/example-profiles.ts';
import { isError } from '../../validation/finding.ts';
import type { Finding } from '../../validation/finding.ts';
import type { Validator } from '../../validation/validator.ts';
import { claimedProfile } from '../instances/adopt.ts';
import type { Referents } from '../instances/referents.ts';

/** A valid instance that the guide supplies. */
export interface Example {
  /** Its id, after the Bundle's if it is an entry. */
  name: string;
  file: string;
  resource: Resource;
  profile: StructureDefinition | undefined;
  /** The valid entries of the Bundle that it came in, by full URL and by type and id. */
  neighbours?: Map<string, Example>;
}

export interface FoundExamples {
  valid: Example[];
  faults: GuideFault[];
}

const FAULTS_PER_FILE = 10;

function faultOf(file: GuideFile, { message, location, ruleId }: Finding): GuideFault {
  const text = `The example is not valid, so it is not sent. At ${location}: ${message}`;
  return { severity: 'error', message: text, file: file.path, ...(ruleId !== undefined && { rule: ruleId }) };
}

/** Sorts the guide's examples, and the entries of those that are Bundles, into valid and faulty. */
export function findExamples(guide: Guide, validator: Validator, referents: Referents): FoundExamples {
  const found: FoundExamples = { valid: [], faults: [] };
  const byReference = new Map(
    guide.examples.map(({ resource }) => [`${resource.resourceType}/${resource.id}`, resource]),
  );
  const errorsOf = (resource: Resource, profiles: string[], resolve: Map<string | undefined, Resource>): Finding[] =>
    validator
      .validate(resource, { profiles, resolveReference: (text) => resolve.get(text) ?? byReference.get(text) })
      .filter(isError);

  /** An example that names no profile is taken for one of the first that it meets. */
  function judged(
    resource: Resource,
    stated: string[],
    resolve: Map<string | undefined, Resource>,
  ): { profile?: StructureDefinition; errors: Finding[]; fitsGuide: boolean } {
    const errors = errorsOf(resource, stated, resolve);
    const own = referents.profilesOf(resource.resourceType);
    const named = stated
      .map((url) => guide.definitions.structure(url))
      .filter((each) => each?.derivation === 'constraint');
    const profile =
      named.find((each) => each && own.includes(each)) ?? named[0] ?? claimedProfile(resource, guide.definitions);
    if (errors.length > 0 || profile?.derivation === 'constraint') return { profile, errors, fitsGuide: true };
    const met = own.find(({ url }) => errorsOf(resource, [url], resolve).length === 0);
    return { profile: met, errors, fitsGuide: met !== undefined || own.length === 0 };
  }

  function addEntries(file: GuideFile, name: string): void {
    const entries = objectsOf(file.resource.entry).flatMap(({ fullUrl, resource }) =>
      isResource(resource)
        ? [{ resource, keys: [stringOf(fullUrl) ?? '', `${resource.resourceType}/${resource.id}`] }]
        : [],
    );
    const resolve = new Map(entries.flatMap(({ resource, keys }) => keys.map((key) => [key, resource] as const)));
    const neighbours = new Map<string, Example>();
    for (const [index, { resource, keys }] of entries.entries()) {
      const { profile, errors, fitsGuide } = judged(resource, [], resolve);
      if (errors.length > 0 || !fitsGuide) continue;
      const example = { name: `${name}.${index + 1}`, file: file.path, resource, profile, neighbours };
      for (const key of keys) neighbours.set(key, example);
      found.valid.push(example);
    }
  }

  for (const [file, stated] of profilesOfExamples(guide)) {
    const { resource, path } = file;
    if (!guide.definitions.model.resourceTypes.has(resource.resourceType)) continue;
    const name = stringOf(resource.id) ?? path.replaceAll(/^.*\/|\.\w+$/g, '');
    const { profile, errors, fitsGuide } = judged(resource, stated, new Map());
    found.faults.push(...errors.slice(0, FAULTS_PER_FILE).map((error) => faultOf(file, error)));
    if (errors.length === 0 && fitsGuide) found.valid.push({ name, file: path, resource, profile });
    if (!fitsGuide && resource.resourceType !== 'Bundle') {
      const message = `The example names no profile and meets none of the guide's for ${resource.resourceType}, so it is not sent.`;
      found.faults.push({ severity: 'warning', message, file: path });
    }
    if (resource.resourceType === 'Bundle') addEntries(file, name);
  }
  return found;
}
