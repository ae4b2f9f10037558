import { childNodes, type FhirNode, resourceNode } from '../fhir/fhir-node.ts';
import type { FhirPathEngine } from '../fhir/fhirpath/fhirpath-engine.ts';
import type { Resource } from '../fhir/json-value.ts';
import type { SearchParameter } from '../guides/conformance-types.ts';
import type { Definitions, Guide } from '../guides/guide.ts';
import type { Terminology } from '../guides/terminology/terminology.ts';
import { KeyLookup } from './key-lookup.ts';
import { amountValues } from './matching/amounts.ts';
import { dateValues } from './matching/dates.ts';
import { positionValues } from './matching/positions.ts';
import { referenceValues } from './matching/references.ts';
import { textValues } from './matching/texts.ts';
import { tokenValues } from './matching/tokens.ts';
import { ParameterCatalog } from './parameter-catalog.ts';
import type { SearchValue } from './search-value.ts';

/** What search parameters find in resources. Each is worked out once per resource object, so do not change one. */
export class ValueIndex {
  readonly catalog: ParameterCatalog;
  readonly terminology: Terminology;
  readonly keys = new KeyLookup((resource, parameter) => this.valuesOf(resource, parameter));
  readonly #definitions: Definitions;
  readonly #fhirpath: FhirPathEngine;
  readonly #values = new WeakMap<Resource, Map<SearchParameter, SearchValue[]>>();
  readonly #systemsByElement = new Map<string, Map<string, string>>();

  constructor(guide: Guide, { fhirpath, terminology }: { fhirpath: FhirPathEngine; terminology: Terminology }) {
    this.catalog = new ParameterCatalog(guide);
    this.terminology = terminology;
    this.#definitions = guide.definitions;
    this.#fhirpath = fhirpath;
  }

  valuesOf(resource: Resource, parameter: SearchParameter): SearchValue[] {
    let byParameter = this.#values.get(resource);
    if (!byParameter) this.#values.set(resource, (byParameter = new Map()));
    let values = byParameter.get(parameter);
    if (!values) byParameter.set(parameter, (values = this.#extract(resourceNode(resource), parameter)));
    return values;
  }

  /** The elements that the parameter selects. An expression that cannot be evaluated selects none. */
  nodesOf(focus: FhirNode, { expression = '' }: SearchParameter): FhirNode[] {
    const result = this.#fhirpath.evaluate(expression, focus);
    // A parameter on an extension searches the extension's value.
    const unwrap = (node: FhirNode): FhirNode[] =>
      node.type === 'Extension' ? childNodes(node, 'value', this.#definitions.model) : [node];
    return result.ok ? result.nodes.flatMap(unwrap) : [];
  }

  #extract(focus: FhirNode, parameter: SearchParameter): SearchValue[] {
    const values = this.nodesOf(focus, parameter).flatMap((node) => this.#convert(node, parameter));
    if (parameter.type !== 'special' || parameter.code === 'near' || values.length === 0) return values;
    return textValues('string', values.map((value) => (value.kind === 'text' ? value.text : '')).join(' '));
  }

  #convert(node: FhirNode, parameter: SearchParameter): SearchValue[] {
    const { type, value } = node;
    if (value === undefined) return [];
    switch (parameter.type) {
      case 'string':
      case 'uri':
        return textValues(type, value);
      case 'token':
        return tokenValues(type, value, type === 'code' ? this.#impliedSystem(node) : undefined);
      case 'date':
        return dateValues(type, value);
      case 'number':
      case 'quantity':
        return amountValues(type, value);
      case 'reference':
        return referenceValues(type, value);
      case 'special':
        return parameter.code === 'near' ? positionValues(value) : textValues(type, value);
      case 'composite': {
        const components = this.catalog.componentsOf(parameter).map((component) => this.#extract(node, component));
        return components.every((values) => values.length > 0) ? [{ kind: 'composite', components }] : [];
      }
    }
  }

  /** A `code` takes its system from the value set that it is bound to. */
  #impliedSystem({ parent, name, value }: FhirNode): string | undefined {
    if (!parent) return undefined;
    const path = `${parent.typePath}.${name}`;
    let systems = this.#systemsByElement.get(path);
    if (!systems) {
      const structure = this.#definitions.structure(path.slice(0, path.indexOf('.')));
      const valueSet = structure?.snapshot.element.find((element) => element.path === path)?.binding?.valueSet;
      const codes = valueSet ? this.terminology.expand(valueSet, structure).codes : [];
      systems = new Map(codes.map(({ code, system }) => [code, system]));
      this.#systemsByElement.set(path, systems);
    }
    return systems.get(String(value));
  }
}
