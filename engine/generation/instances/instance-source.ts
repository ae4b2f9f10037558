import type { JsonValue, Resource } from '../../fhir/json-value.ts';
import type { Instance, Instances } from '../context.ts';
import type { Examples } from '../examples/examples.ts';
import { fullInstance } from './full.ts';
import type { Part } from './part.ts';
import { instanceOf } from './synthesis.ts';
import type { Synthesis } from './synthesis.ts';
import { targetKeys, withElement, withValues } from './variants.ts';

/** Valid instances for the test families, which see them as plain resources. */
export class InstanceSource implements Instances {
  readonly #synthesis: Synthesis;
  readonly #examples: Examples;
  readonly #roots = new WeakMap<Instance, Part>();
  readonly #instances = new WeakMap<Part, Instance>();
  readonly #derived = new WeakMap<Part, Map<string, Part | undefined>>();

  constructor(synthesis: Synthesis, examples: Examples) {
    this.#synthesis = synthesis;
    this.#examples = examples;
  }

  minimal(key: string): Instance | undefined {
    const root = this.#synthesis.minimal(key);
    return root ? this.#published(root) : this.examples(key)[0];
  }

  full(key: string): Instance | undefined {
    return this.#derive(this.minimal(key), 'full', (root) => fullInstance(root, this.#synthesis));
  }

  examples(key: string): Instance[] {
    return this.#examples.of(key).flatMap((example) => {
      const root = this.#examples.sendable(example);
      return root ? [this.#published(root)] : [];
    });
  }

  withValues(instance: Instance, values: Record<string, JsonValue | undefined>): Instance | undefined {
    const key = `values ${JSON.stringify(Object.entries(values))}`;
    return this.#derive(instance, key, (root) => withValues(root, values, this.#synthesis));
  }

  withElement(instance: Instance, path: string): Instance | undefined {
    return this.#derive(instance, `element ${path}`, (root) => withElement(root, path, this.#synthesis));
  }

  targetsOf(instance: Instance, path: string): string[] {
    return targetKeys(this.#rootOf(instance), path, this.#synthesis);
  }

  sample(instance: Instance): Resource {
    return this.#synthesis.fixtures.sample(instance.resource);
  }

  resolveSample(reference: string): Resource | undefined {
    return this.#synthesis.fixtures.resolveSample(reference);
  }

  /** A family may also bring an instance that it has put together itself. */
  #rootOf(instance: Instance): Part {
    const root = this.#roots.get(instance) ?? this.#synthesis.adopted(instance.resource, instance.profile);
    this.#roots.set(instance, root);
    return root;
  }

  #published(root: Part): Instance {
    const instance = this.#instances.get(root) ?? instanceOf(root);
    this.#instances.set(root, instance);
    this.#roots.set(instance, root);
    return instance;
  }

  #derive(from: Instance | undefined, key: string, make: (root: Part) => Part | undefined): Instance | undefined {
    if (!from) return undefined;
    const root = this.#rootOf(from);
    const known = this.#derived.get(root) ?? new Map<string, Part | undefined>();
    this.#derived.set(root, known);
    if (!known.has(key)) known.set(key, make(root));
    const derived = known.get(key);
    return derived && this.#published(derived);
  }
}
