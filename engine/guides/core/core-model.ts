import { listOf } from '../../fhir/json-value.ts';
import type { ModelElement, TypeModel } from '../../fhir/type-model.ts';
import type { FhirVersion } from '../../fhir/versions.ts';
import { CORE_STRUCTURE_BASE } from '../canonical.ts';
import type { ElementDefinition, StructureDefinition } from '../conformance-types.ts';
import { choiceName, typeCodeOf } from '../element-types.ts';
import type { CorePack, CoreType } from './core-pack.ts';

/** Reads each type's shape from its snapshot when it is first asked for. */
export class CoreModel implements TypeModel {
  readonly fhirVersion: FhirVersion;
  readonly resourceTypes: ReadonlySet<string>;
  readonly #pack: CorePack;
  readonly #types: ReadonlyMap<string, CoreType>;
  readonly #children = new Map<string, Map<string, ModelElement>>();

  constructor(fhirVersion: FhirVersion, pack: CorePack) {
    this.fhirVersion = fhirVersion;
    this.#pack = pack;
    this.#types = new Map(pack.types.map((type) => [type.name, type]));
    this.resourceTypes = new Set(
      pack.types.filter((type) => type.kind === 'resource' && !type.isAbstract).map((type) => type.name),
    );
  }

  isPrimitive(type: string): boolean {
    return this.#types.get(type)?.kind === 'primitive-type';
  }

  baseOf(type: string): string | undefined {
    return this.#types.get(type)?.base;
  }

  childrenOf(typePath: string): ReadonlyMap<string, ModelElement> | undefined {
    const known = this.#children.get(typePath);
    if (known) return known;
    const [type = ''] = typePath.split('.', 1);
    if (this.#types.has(type) && !this.#children.has(type)) this.#read(type);
    return this.#children.get(typePath);
  }

  #read(type: string): void {
    const structure = this.#pack.find('StructureDefinition', CORE_STRUCTURE_BASE + type) as StructureDefinition;
    const elements = structure.snapshot.element;
    const parents = new Set(elements.map(({ path }) => parentOf(path)));
    this.#children.set(type, new Map());
    for (const element of elements.slice(1)) {
      if (this.isPrimitive(type) && element.path === `${type}.value`) continue;
      const siblings = this.#children.get(parentOf(element.path)) ?? new Map<string, ModelElement>();
      this.#children.set(parentOf(element.path), siblings);
      const referenced = element.contentReference?.split('#')[1];
      const content = (referenced && elements.find(({ path }) => path === referenced)) || element;
      for (const property of propertiesOf(element, content, parents.has(content.path))) {
        siblings.set(property.name, property);
      }
    }
  }
}

function parentOf(path: string): string {
  return path.slice(0, Math.max(0, path.lastIndexOf('.')));
}

function propertiesOf(element: ElementDefinition, content: ElementDefinition, isInline: boolean): ModelElement[] {
  const lastPart = element.path.slice(element.path.lastIndexOf('.') + 1);
  const isChoice = lastPart.endsWith('[x]');
  const baseName = lastPart.replace('[x]', '');
  const max = element.base?.max ?? element.max;
  return (content.type ?? []).map((elementType) => {
    const type = typeCodeOf(content, elementType);
    return {
      name: isChoice ? choiceName(baseName, type) : baseName,
      baseName,
      isChoice,
      type,
      typePath: isInline ? content.path : type,
      repeats: max !== '1' && max !== '0',
      isXmlAttribute: listOf(element.representation).includes('xmlAttr'),
      isSummary: element.isSummary === true,
    };
  });
}

/** The type and those it derives from, nearest first. */
export function lineageOf(type: string, model: TypeModel): string[] {
  const base = model.baseOf(type);
  return base === undefined ? [type] : [type, ...lineageOf(base, model)];
}
