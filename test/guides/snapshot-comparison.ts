import type { Resource } from '../../engine/fhir/json-value.ts';
import { coreDefinitions } from '../../engine/guides/core/core-definitions.ts';
import { typeCodeOf } from '../../engine/guides/element-types.ts';
import type { Definitions } from '../../engine/guides/guide.ts';
import { flatten, treeOf } from '../../engine/guides/snapshot/element-tree.ts';
import { StructureLibrary } from '../../engine/guides/snapshot/structure-library.ts';

const withoutVersion = (canonical) => canonical?.split('|')[0];

/**
 * What an element demands of an instance. Tools differ in how much they repeat, so this leaves out what holds
 * anyway: the invariants of the element's type, the slicing of extensions and choices, and the minimum that a
 * sliced extension list gets from its slices.
 */
function demandsOf(element, implied: Set<string>) {
  const isSelfSlicing = /([eE]xtension|\[x\])$/.test(element.path);
  return {
    min: element.id.endsWith('.extension') && element.slicing ? 0 : element.min,
    max: element.max,
    type:
      element.path.endsWith('.value') && element.representation
        ? ''
        : element.type
            ?.map((type) =>
              [
                typeCodeOf(element, type),
                type.profile?.map(withoutVersion),
                type.targetProfile?.map(withoutVersion),
              ].join(' '),
            )
            .sort(),
    values: Object.entries(element)
      .filter(([key]) => /^(fixed|pattern|minValue|maxValue)/.test(key))
      .sort(),
    binding: element.binding && [element.binding.strength, withoutVersion(element.binding.valueSet)],
    slicing:
      isSelfSlicing || !element.slicing
        ? undefined
        : [element.slicing.discriminator, element.slicing.rules, element.slicing.ordered === true],
    invariants: [...new Set(element.constraint?.map(({ key }) => key))].filter((key) => !implied.has(key)).sort(),
    flags: [element.mustSupport === true, element.isModifier === true],
  };
}

/** Makes each published snapshot again from its differential, and lists the differences by profile id. */
export function compareSnapshots(resources: Resource[], definitions: Definitions): Map<string, string[]> {
  const library = new StructureLibrary(
    coreDefinitions(definitions.fhirVersion),
    (canonical) => resources.find(({ url }) => url === withoutVersion(canonical)) ?? definitions.structure(canonical),
  );
  const profiles = resources.filter(
    ({ snapshot, differential, derivation }) => snapshot && differential && derivation === 'constraint',
  );
  return new Map(
    profiles.map(({ snapshot, ...bare }) => [
      bare.id,
      [...differences(flatten(treeOf(snapshot.element)), library.build(bare).structure.snapshot.element, definitions)],
    ]),
  );
}

function* differences(published, made, definitions) {
  const [theirs, ours] = [published, made].map((elements) => new Map(elements.map((element) => [element.id, element])));
  for (const id of new Set([...theirs.keys(), ...ours.keys()])) {
    const [left, right] = [theirs.get(id), ours.get(id)];
    if (!left || !right) {
      // Unfolding a type adds no demand, but a slice does.
      const parent = id.replace(/[.:][^.:]*$/, '');
      if (/:[^.]*$/.test(id) && theirs.has(parent) && ours.has(parent))
        yield `${id}: only ${left ? 'published' : 'made'}`;
      continue;
    }
    const types = (left.type ?? []).flatMap(({ code, profile = [] }) => [code, ...profile]);
    const implied = new Set([
      'ele-1',
      ...types
        .flatMap((type) => definitions.structure(type)?.snapshot.element[0].constraint ?? [])
        .map(({ key }) => key),
    ]);
    const [expected, actual] = [left, right].map((element) => demandsOf(element, implied));
    for (const key in expected) {
      if (JSON.stringify(expected[key]) !== JSON.stringify(actual[key])) yield `${id}: ${key}`;
    }
  }
}
