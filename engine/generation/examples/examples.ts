import { objectsOf } from '../../fhir/json-value.ts';
import { parseReference } from '../../fhir/parse-reference.ts';
import { asLiteral } from '../../suites/placeholders.ts';
import type { GuideFault } from '../../suites/suite-schema.ts';
import type { Validator } from '../../validation/validator.ts';
import { mapParts, partAlong, partsNamed, swapped, targetsOf, textAlong, without } from '../instances/part.ts';
import type { Part } from '../instances/part.ts';
import { instanceOf } from '../instances/synthesis.ts';
import type { Synthesis } from '../instances/synthesis.ts';
import { findExamples } from './find-examples.ts';
import type { Example } from './find-examples.ts';

/** How far one example may draw in others, which draw in more. Beyond it, minimal instances stand in. */
const LONGEST_CHAIN = 8;

/** The guide's valid examples, made fit to send to a server that has none of what they refer to. */
export class Examples {
  readonly all: readonly Example[];
  readonly faults: readonly GuideFault[];
  readonly #synthesis: Synthesis;
  readonly #byKey: Map<string, Example[]>;
  /** By `Type/id`, and by `Type?identifier=…` as a conditional reference would have it. */
  readonly #byReference = new Map<string, Example>();
  readonly #adopted = new Map<Example, Part>();
  readonly #sendable = new Map<Example, Part | undefined>();
  #chain = 0;

  constructor(synthesis: Synthesis, validator: Validator) {
    this.#synthesis = synthesis;
    const { valid, faults } = findExamples(synthesis.guide, validator, synthesis.referents);
    this.all = valid;
    this.faults = faults;
    this.#byKey = Map.groupBy(valid, ({ profile, resource }) => profile?.url ?? resource.resourceType);
    for (const example of valid) {
      const { resourceType, id, identifier } = example.resource;
      const searches = objectsOf(identifier).flatMap(({ system, value }) => [`${system}|${value}`, `${value}`]);
      for (const key of [`/${id}`, ...searches.map((search) => `?identifier=${search}`)]) {
        if (!this.#byReference.has(resourceType + key)) this.#byReference.set(resourceType + key, example);
      }
      const root = synthesis.adopted(asLiteral(example.resource), example.profile?.url);
      this.#adopted.set(example, root);
      synthesis.codes.learnFrom(root);
    }
  }

  of(key: string): Example[] {
    return this.#byKey.get(key) ?? this.all.filter(({ resource }) => resource.resourceType === key);
  }

  /** Undefined if it does not stay valid with its references pointed at fixtures. */
  sendable(example: Example): Part | undefined {
    if (this.#sendable.has(example)) return this.#sendable.get(example);
    // An example that is reached again through its own references gets a stand-in, which cuts the cycle.
    this.#sendable.set(example, undefined);
    this.#chain += 1;
    const root = this.#prepared(example, true) ?? this.#prepared(example, false);
    this.#chain -= 1;
    this.#sendable.set(example, root);
    return root;
  }

  #prepared(example: Example, usesExamples: boolean): Part | undefined {
    const adopted = this.#adopted.get(example);
    if (!adopted) return undefined;
    const root = this.#synthesis.builder.claiming(this.#withoutServerValues(adopted));
    // A Bundle's references are its own affair, and it is never submitted for processing.
    if (root.shape.type === 'Bundle') return this.#synthesis.isValid(root) ? root : undefined;
    const rewritten = mapParts(root, (part) => this.#repointed(part, example, usesExamples));
    return this.#synthesis.isValid(rewritten) ? this.#synthesis.settled(rewritten, { budget: 0 }) : undefined;
  }

  #withoutServerValues(root: Part): Part {
    const { builder } = this.#synthesis;
    const bare = without(root, partsNamed(root, 'id'));
    const meta = partAlong(bare, 'meta');
    if (!meta) return builder.complete(bare);
    const kept = builder.complete(
      without(
        meta,
        ['versionId', 'lastUpdated', 'source'].flatMap((name) => partsNamed(meta, name)),
      ),
    );
    return builder.complete(kept.parts.length > 0 ? swapped(bare, meta, kept) : without(bare, [meta]));
  }

  #repointed(part: Part, from: Example, usesExamples: boolean): Part {
    const text = part.shape.type === 'Reference' ? textAlong(part, 'reference') : undefined;
    if (text === undefined || text.startsWith('#')) return part;
    const { builder, referents, fixtures } = this.#synthesis;
    const parsed = parseReference(text);
    const key = parsed.kind === 'literal' ? `${parsed.type}/${parsed.id}` : text.replaceAll(/%7C/gi, '|');
    const target = from.neighbours?.get(text) ?? from.neighbours?.get(key) ?? this.#byReference.get(key);
    const type = target?.resource.resourceType ?? ('type' in parsed ? parsed.type : undefined);
    const allowed = referents.allowedBy(targetsOf(part));
    const isKnown = type !== undefined && builder.definitions.model.resourceTypes.has(type);
    const referent = allowed.find((each) => each.type === type) ?? (isKnown ? { key: type, type } : allowed[0]);

    const isOptional = part.shape.child('reference')?.min === 0 && part.shape.child('display')?.max !== 0;
    if (usesExamples && isOptional && !(referent && referents.isServed(referent))) {
      const rest = without(part, partsNamed(part, 'reference'));
      return partAlong(rest, 'display') ? rest : builder.set(rest, 'display', `Test ${type ?? 'resource'}`);
    }
    const isFollowed = target && usesExamples && type !== 'Bundle' && this.#chain < LONGEST_CHAIN;
    const sendable = isFollowed ? this.sendable(target) : undefined;
    const placeholder = sendable
      ? `\${${fixtures.add(instanceOf(sendable))}}`
      : referent && builder.sources.pointAt(referent);
    if (placeholder === undefined) return without(part, partsNamed(part, 'reference'));
    return { ...builder.set(part, 'reference', placeholder), assumes: sendable ? undefined : referent?.assumes };
  }
}
