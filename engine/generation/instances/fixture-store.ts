import { hash } from 'node:crypto';
import type { JsonObject, Resource } from '../../fhir/json-value.ts';
import { BUILT_IN_NAMES, fillPlaceholders } from '../../suites/placeholders.ts';
import type { Placeholder } from '../../suites/placeholders.ts';
import type { Fixture } from '../../suites/suite-schema.ts';
import type { Fixtures, Instance } from '../context.ts';
import { EXAMPLE_BASE } from './plain-values.ts';

const CHARACTERS: Record<string, string> = {
  digits: '0123456789',
  letters: 'ABCDEFGHIJKLMNOPQRSTUVWXYZ',
  hex: '0123456789abcdef',
};
const CONSTANTS: Record<string, string> = {
  base: `${EXAMPLE_BASE}/fhir`,
  now: '2024-03-12T09:30:00Z',
  today: '2024-03-12',
};

export function safeName(text: string): string {
  const name = text
    .normalize('NFD')
    .replaceAll(/\p{M}/gu, '')
    .replaceAll(/[^\w-]+/g, '-');
  return /^[A-Za-z]/.test(name) && !BUILT_IN_NAMES.has(name) ? name : `x-${name}`;
}

/** What a run might put for a placeholder. Draw 0 starts with the alphabet's first character and draw 1 with its last. */
function sampleValue({ text, name }: Placeholder, draw: number): string {
  const digest = hash('sha512', `${draw} ${text}`, 'buffer');
  const hex = digest.toString('hex');
  const alphabet = Object.hasOwn(CHARACTERS, name) ? CHARACTERS[name] : undefined;
  if (alphabet) {
    const first = [0, alphabet.length - 1][draw];
    const pick = (_: unknown, index: number): string =>
      alphabet.charAt((index === 0 ? first : undefined) ?? (digest[index % digest.length] ?? 0) % alphabet.length);
    return Array.from({ length: Number(text.split(':')[1]) }, pick).join('');
  }
  if (name === 'uuid') return hex.replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, '$1-$2-4$3-8$4-$5');
  return Object.hasOwn(CONSTANTS, name) ? (CONSTANTS[name] ?? '') : `a${hex.slice(0, name === 'run' ? 11 : 17)}`;
}

/** The suite's fixtures, and the samples that stand for them while instances are validated. */
export class FixtureStore implements Fixtures {
  readonly #fixtures = new Map<string, Fixture>();
  readonly #namesByContent = new Map<string, string>();
  /** By fixture name: the reference that stands for it in samples. */
  readonly #references = new Map<string, string>();
  readonly #samples = new Map<string, Resource>();
  readonly #values = new Map<string, string>();
  readonly #stemOf: (instance: Instance) => string;

  constructor(stemOf: (instance: Instance) => string) {
    this.#stemOf = stemOf;
  }

  get all(): Fixture[] {
    return [...this.#fixtures.values()];
  }

  /** Takes a free name for a fixture that is still being made, so that others can refer to it in a cycle. */
  reserve(wanted: string, type: string): string {
    const stem = safeName(wanted);
    let name = stem;
    for (let count = 2; this.#references.has(name); count++) name = `${stem}-${count}`;
    this.#references.set(name, `${type}/${hash('sha1', name)}`);
    return name;
  }

  put(name: string, { resource, assumes }: Instance, label = ''): void {
    this.#fixtures.set(name, { name, ...(assumes.length > 0 && { assumes: [...assumes] }), resource });
    const content = label + JSON.stringify(resource);
    if (!this.#namesByContent.has(content)) this.#namesByContent.set(content, name);
    const reference = this.#references.get(name) ?? '';
    this.#samples.set(reference, { ...this.sample(resource), id: reference.split('/')[1] });
  }

  add(instance: Instance, label = ''): string {
    const content = label + JSON.stringify(instance.resource);
    const known = this.#namesByContent.get(content);
    if (known !== undefined) return known;
    // Named by content, so that a fixture keeps its name when others come and go.
    const wanted = `${this.#stemOf(instance)}-${label && `${label}-`}${hash('sha1', content).slice(0, 6)}`;
    const name = this.reserve(wanted, instance.resource.resourceType);
    this.put(name, instance, label);
    return name;
  }

  referenceTo(instance: Instance, label?: string): JsonObject {
    return { reference: `\${${this.add(instance, label)}}` };
  }

  sample(resource: Resource, draw = 0): Resource {
    return fillPlaceholders(resource, (placeholder) => {
      const reference = this.#references.get(placeholder.name);
      if (reference !== undefined && placeholder.field === undefined) return reference;
      if (reference !== undefined && placeholder.field === 'id') return reference.split('/')[1] ?? '';
      const key = `${draw} ${placeholder.text}`;
      const value = this.#values.get(key) ?? sampleValue(placeholder, draw);
      this.#values.set(key, value);
      return value;
    });
  }

  resolveSample(reference: string): Resource | undefined {
    return this.#samples.get(reference);
  }
}
