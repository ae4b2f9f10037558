import { stringOf } from '../../fhir/json-value.ts';
import type { StructureDefinition } from '../../guides/conformance-types.ts';
import { assumptionsOf, partsNamed, sizeOf, without } from '../instances/part.ts';
import type { Part } from '../instances/part.ts';
import { reaching } from '../instances/routes.ts';
import type { Step } from '../instances/routes.ts';
import type { Shape } from '../instances/slot.ts';
import type { Workshop } from '../workshop.ts';

/** The valid instances that a definition's twins are made from. */
export interface Bases {
  examples: Part[];
  minimal: Part | undefined;
  /** The way from their root to what the definition describes. Empty for a resource's profile. */
  prefix: Step[];
  shape: Shape;
}

const EXAMPLES_PER_PROFILE = 4;
const HOSTS_TRIED = 12;
const ANYWHERE = new Set(['Element', 'Resource', 'DomainResource']);

export function basesOfProfile(profile: StructureDefinition, { synthesis, examples }: Workshop): Bases {
  const withoutNarrative = (root: Part): Part => {
    const bare = without(root, partsNamed(root, 'text'));
    return synthesis.isValid(bare) ? bare : root;
  };
  const minimal = synthesis.minimal(profile.url);
  const guesses = minimal ? assumptionsOf(minimal).length : Infinity;
  // A Bundle from a guide writes to ids of its own choosing, so it is no twin to submit.
  const usable = (profile.type === 'Bundle' ? [] : examples.of(profile.url))
    .flatMap((example) => examples.sendable(example) ?? [])
    .filter((root) => assumptionsOf(root).length <= guesses)
    .sort((first, second) => sizeOf(first) - sizeOf(second));
  const { shape } = synthesis.builder.emptyResource(profile.type, profile);
  return { examples: usable.slice(0, EXAMPLES_PER_PROFILE).map(withoutNarrative), minimal, prefix: [], shape };
}

/** Ways from a resource to an element of the type, at most two deep. */
function* routesToType(shape: Shape, type: string, depth = 2): Generator<Step[]> {
  const slots = shape.children.filter(
    ({ max, name }) => max > 0 && !/^(id|meta|extension|modifierExtension)$/.test(name),
  );
  for (const { name, types } of slots) if (types.includes(type)) yield [{ name, type }];
  for (const slot of depth > 1 ? slots : []) {
    const [own] = slot.types;
    if (own === undefined || slot.holdsResource) continue;
    for (const rest of routesToType(slot.shape(own), type, depth - 1)) yield [{ name: slot.name, type: own }, ...rest];
  }
}

/** Where the extension's contexts allow it: a resource, and the way to the element. */
function* hostsOf(extension: StructureDefinition, { synthesis, subjects, guide }: Workshop): Generator<[Part, Step[]]> {
  const contexts = (extension.context ?? []).filter(({ type }) => type !== 'extension');
  for (const expression of extension.context
    ? contexts.map((context) => stringOf(context.expression) ?? '')
    : ['Element']) {
    const [type = '', ...names] = /^[\w.]*/.exec(expression.replace(/^.*#/, ''))?.[0].split('.') ?? [];
    const below = names.filter((name) => name !== '' && name !== 'where').map((name) => ({ name }));
    const isResource = guide.definitions.model.resourceTypes.has(type);
    for (const key of isResource ? [type] : [...subjects.map((subject) => subject.key), 'Patient']) {
      const root = synthesis.minimal(key);
      if (!root) continue;
      const routes = isResource || ANYWHERE.has(type) ? [[]] : routesToType(root.shape, type).take(2);
      for (const route of routes) yield [root, [...route, ...below]];
    }
  }
}

/** For an extension that no profile uses: the first resource found that can validly carry it. */
export function basesOfExtension(extension: StructureDefinition, workshop: Workshop): Bases | undefined {
  const { synthesis } = workshop;
  const name = extension.snapshot.element[0]?.isModifier ? 'modifierExtension' : 'extension';
  for (const [minimal, route] of hostsOf(extension, workshop).take(HOSTS_TRIED)) {
    const prefix = [...route, { name, profile: extension }];
    let shape: Shape | undefined;
    const [draft] = reaching(minimal, prefix, synthesis.builder, (part) => {
      shape = part.shape;
      return [{ ...part, pinned: true }];
    });
    if (draft && shape && synthesis.settled(draft)) return { examples: [], minimal, prefix, shape };
  }
  return undefined;
}
