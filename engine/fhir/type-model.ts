import type { FhirVersion } from './versions.ts';

/** One JSON property of a type. A choice element has one per allowed type. */
export interface ModelElement {
  /** The JSON property and XML name, such as `valueQuantity`. */
  name: string;
  /** The FHIRPath name, such as `value`. */
  baseName: string;
  isChoice: boolean;
  /** The FHIR type code, such as `Quantity`, `string`, `xhtml`, `BackboneElement` or `Resource`. */
  type: string;
  /** The key for `childrenOf`: the type code, or a path such as `Patient.contact` (content references resolved). */
  typePath: string;
  repeats: boolean;
  isXmlAttribute: boolean;
  isSummary: boolean;
}

/** The shape of a release's core types: all that reading XML and walking a resource need. */
export interface TypeModel {
  readonly fhirVersion: FhirVersion;
  /** The concrete resource types. */
  readonly resourceTypes: ReadonlySet<string>;
  isPrimitive(type: string): boolean;
  baseOf(type: string): string | undefined;
  /** Keyed by `name`, in the order of the definition. A primitive's children are `id` and `extension`. */
  childrenOf(typePath: string): ReadonlyMap<string, ModelElement> | undefined;
}
