import { isObject, listOf, objectsOf, stringOf, type JsonValue } from '../../fhir/json-value.ts';
import type { Guide, GuideFile } from '../../guides/guide.ts';

function strings(value: JsonValue | undefined): string[] {
  return listOf(value).filter((each) => typeof each === 'string');
}

/** The profiles that each example stands for: those it claims, then those that the ImplementationGuide ties it to. */
export function profilesOfExamples(guide: Guide): Map<GuideFile, string[]> {
  const tied = new Map<string | undefined, string[]>();
  for (const { resource } of guide.files) {
    if (resource.resourceType !== 'ImplementationGuide' || !isObject(resource.definition)) continue;
    for (const { reference, exampleCanonical, profile } of objectsOf(resource.definition.resource)) {
      if (isObject(reference)) tied.set(stringOf(reference.reference), strings(exampleCanonical ?? profile));
    }
  }
  return new Map(
    guide.examples.map((file) => {
      const { resourceType, id, meta } = file.resource;
      // An example of an extension or a datatype is tied to that definition, which is not its own profile.
      const own = (tied.get(`${resourceType}/${id}`) ?? []).filter(
        (canonical) => (guide.definitions.structure(canonical)?.kind ?? 'resource') === 'resource',
      );
      return [file, [...new Set([...strings(isObject(meta) ? meta.profile : undefined), ...own])]];
    }),
  );
}
