import type { TypeModel } from '../../fhir/type-model.ts';
import type { ElementDefinition } from '../conformance-types.ts';
import type { ElementNode } from './element-tree.ts';

/** What making one profile's snapshot needs from the definitions around it. */
export interface SnapshotContext {
  readonly model: TypeModel;
  /** A structure's snapshot. Undefined when it is absent, or is itself still being made. */
  tree(canonicalOrType: string): ElementNode | undefined;
  /** A structure's root element, which can be had without making its snapshot. */
  root(canonical: string): ElementDefinition | undefined;
  /** A fault of the profile, which still applies in full. */
  reportFault(message: string): void;
  /** Something that the profile requires and its snapshot cannot hold. */
  reportGap(message: string): void;
}
