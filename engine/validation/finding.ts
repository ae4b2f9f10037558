import type { JsonPath, Position } from '../fhir/parsed-resource.ts';

export type RuleKind =
  | 'min'
  | 'max'
  | 'type'
  | 'fixed'
  | 'pattern'
  | 'slicing'
  | 'binding'
  | 'target'
  | 'type-profile'
  | 'max-length'
  | 'min-value'
  | 'max-value'
  | 'invariant';

/** One thing that a profile demands. A slice's cardinality is a `min` or `max` rule on the slice's element. */
export interface Rule {
  /** Stable across runs and machines: `<end of the profile's URL>/<element id>/<kind, or an invariant's key>`. */
  id: string;
  kind: RuleKind;
  profile: string;
  elementId: string;
  /** Only an invariant can be a warning. */
  severity: 'error' | 'warning';
  /** `core` where the base resource already demands the same. */
  origin: 'guide' | 'core';
  description: string;
  key?: string;
  expression?: string;
}

export interface Finding {
  severity: 'fatal' | 'error' | 'warning' | 'information';
  /** An OperationOutcome issue type, such as `required` or `invariant`. */
  code: string;
  message: string;
  /** FHIRPath to the element, such as `Patient.name[0].given`. */
  location: string;
  path: JsonPath;
  position?: Position;
  /** Absent for what no profile states, such as an unknown element or a malformed date. */
  ruleId?: string;
  /** The check could not be made (an absent value set or profile, an expression that failed). Never an error. */
  unchecked?: true;
}

export function isError(finding: Finding): boolean {
  return finding.severity === 'error' || finding.severity === 'fatal';
}
