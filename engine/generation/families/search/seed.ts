import { type FhirNode, resourceNode } from '../../../fhir/fhir-node.ts';
import { isObject, type JsonValue, listOf, type Resource } from '../../../fhir/json-value.ts';
import type { SearchParameter } from '../../../guides/conformance-types.ts';
import { textValues } from '../../../search/matching/texts.ts';
import type { ValueCriterion } from '../../../search/query.ts';
import type { SearchValue } from '../../../search/search-value.ts';
import { compileValueCriterion } from '../../../search/value-criterion.ts';
import type { ValueIndex } from '../../../search/value-index.ts';
import { fillPlaceholders, MADE_UP_NAMES } from '../../../suites/placeholders.ts';
import type { Instance } from '../../context.ts';
import { EXAMPLE_BASE } from '../../instances/plain-values.ts';
import { RECENTLY, termFor } from './terms.ts';

/** Stands for the time that the server will give. */
const LAST_UPDATED = '2024-01-01T00:00:00Z';

/** Which parts of a whole name or address are searched is the server's choice. These are the ones to rely on. */
const MAIN_PARTS = ['family', 'given', 'city', 'line'];

function searchedTexts({ type, value = null }: FhirNode): SearchValue[] {
  const texts = isObject(value) ? MAIN_PARTS.flatMap((part) => listOf(value[part])) : [value];
  return texts.flatMap((text) => textValues(type, text));
}

/** A fixture that searches must find or miss. Its values keep their placeholders, spelt as a test would spell them. */
export class Seed {
  readonly name: string;
  readonly instance: Instance;
  readonly type: string;
  readonly #index: ValueIndex;
  readonly #view: Resource;
  /** An expression needs the type of what a reference points at, so the view holds samples. These are the originals. */
  readonly #references = new Map<string, string>();

  constructor(name: string, instance: Instance, sample: Resource, index: ValueIndex) {
    this.name = name;
    this.instance = instance;
    this.type = instance.resource.resourceType;
    this.#index = index;
    const view = this.#viewOf(instance.resource, sample, '') as Resource;
    this.#view = { ...view, id: this.id, meta: { ...(isObject(view.meta) && view.meta), lastUpdated: LAST_UPDATED } };
  }

  get id(): string {
    return `\${${this.name}.id}`;
  }

  get root(): FhirNode {
    return resourceNode(this.#view);
  }

  valuesOf(parameter: SearchParameter): SearchValue[] {
    return this.#index.valuesOf(this.#view, parameter).map((value) => this.#restored(value));
  }

  /** A search value that finds this seed. A bare code is searched for without the system that it implies. */
  termOf(parameter: SearchParameter): string | undefined {
    if (parameter.code === '_lastUpdated') return RECENTLY;
    const nodes = this.#index.nodesOf(this.root, parameter);
    const isBare = nodes.some(({ type }) => type === 'code');
    const values =
      parameter.type === 'string'
        ? nodes.flatMap(searchedTexts)
        : this.valuesOf(parameter).map((value) => (isBare ? { ...value, system: undefined } : value));
    const terms = values.flatMap((value) => termFor(value) ?? []);
    return terms.find((term) => term.includes('${')) ?? terms[0];
  }

  matches(criterion: ValueCriterion): boolean {
    return compileValueCriterion(criterion, { index: this.#index, baseUrl: EXAMPLE_BASE })(
      this.valuesOf(criterion.parameter),
    );
  }

  #viewOf(value: JsonValue, sample: JsonValue | undefined, key: string): JsonValue {
    if (Array.isArray(value)) return value.map((item, at) => this.#viewOf(item, listOf(sample)[at], key));
    if (isObject(value) && isObject(sample)) {
      return Object.fromEntries(
        Object.entries(value).map(([name, child]) => [name, this.#viewOf(child ?? null, sample[name], name)]),
      );
    }
    if (typeof value !== 'string' || typeof sample !== 'string') return value;
    if (key === 'reference') {
      this.#references.set(sample, value);
      return sample;
    }
    // A dollar that the guide wrote is already a placeholder, and must stay one.
    const parts = value
      .split('${$}')
      .map((part) =>
        fillPlaceholders(part, ({ name, text }) => `\${${MADE_UP_NAMES.has(name) ? `${this.name}.` : ''}${text}}`),
      );
    return parts.join('${$}');
  }

  #restored(value: SearchValue): SearchValue {
    if (value.kind === 'composite') {
      return { ...value, components: value.components.map((values) => values.map((each) => this.#restored(each))) };
    }
    return value.kind === 'reference' ? { ...value, url: this.#references.get(value.url ?? '') ?? value.url } : value;
  }
}
