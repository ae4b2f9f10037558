import { objectsOf, stringOf } from '../fhir/json-value.ts';
import type { SearchParameter } from '../guides/conformance-types.ts';
import type { Definitions, Guide } from '../guides/guide.ts';

/** Full-text parameters have no expression; these stand in for one. */
const FULL_TEXT_EXPRESSIONS = new Map([
  ['_text', 'text.`div`'],
  ['_content', 'descendants().where($this is string or $this is markdown) | text.`div`'],
]);

function searchableForm(parameter: SearchParameter): SearchParameter | undefined {
  const fullText = FULL_TEXT_EXPRESSIONS.get(parameter.code);
  if (fullText) return { ...parameter, type: 'special', expression: fullText };
  // R5 calls it a reference, but it is matched as the URI that it is.
  if (parameter.code === '_profile') return { ...parameter, type: 'uri' };
  if (!parameter.expression || parameter.code === '_in') return undefined;
  return parameter.type !== 'special' || parameter.code === 'near' ? parameter : undefined;
}

/** The search parameters that can be evaluated, by resource type and code. The guide's own replace the core's. */
export class ParameterCatalog {
  readonly #definitions: Definitions;
  readonly #statements: Guide['capabilityStatements'];
  readonly #byType = new Map<string, Map<string, SearchParameter>>();

  constructor({ definitions, capabilityStatements }: Guide) {
    this.#definitions = definitions;
    this.#statements = capabilityStatements;
  }

  isResourceType(name: string): boolean {
    return this.#definitions.model.resourceTypes.has(name);
  }

  of(type: string): ReadonlyMap<string, SearchParameter> {
    let byCode = this.#byType.get(type);
    if (!byCode) {
      byCode = new Map();
      for (const declared of [...this.#stated(type), ...this.#definitions.searchParameters(type)]) {
        const parameter = byCode.has(declared.code) ? undefined : searchableForm(declared);
        if (!parameter || (parameter.type === 'composite' && this.componentsOf(parameter).length === 0)) continue;
        byCode.set(parameter.code, parameter);
      }
      this.#byType.set(type, byCode);
    }
    return byCode;
  }

  /** A CapabilityStatement picks among definitions that share a code, and may offer one under another name. */
  #stated(type: string): SearchParameter[] {
    const entries = this.#statements
      .flatMap(({ rest }) => objectsOf(rest))
      .flatMap(({ resource }) => objectsOf(resource));
    return entries
      .filter((entry) => entry.type === type)
      .flatMap((entry) => objectsOf(entry.searchParam))
      .flatMap(({ name, definition }) => {
        const found = this.#definitions.find('SearchParameter', stringOf(definition) ?? '') as
          | SearchParameter
          | undefined;
        return found?.base?.includes(type) && typeof name === 'string' ? [{ ...found, code: name }] : [];
      });
  }

  /** The parameters of a type that lead to other resources. */
  referencesOf(type: string): SearchParameter[] {
    return [...this.of(type).values()].filter((parameter) => parameter.type === 'reference');
  }

  targetsOf(parameter: SearchParameter): string[] {
    const named = parameter.target?.filter((type) => this.isResourceType(type)) ?? [];
    return named.length > 0 ? named : [...this.#definitions.model.resourceTypes];
  }

  /** A composite's parts, each with the expression that finds it inside the composite's value. Empty if one is unknown. */
  componentsOf(composite: SearchParameter): SearchParameter[] {
    const components = (composite.component ?? []).map(({ definition, expression }) => {
      const found = this.#definitions.find('SearchParameter', definition, composite) as SearchParameter | undefined;
      return found && { ...found, expression };
    });
    return components.every((component) => component !== undefined) ? components : [];
  }
}
