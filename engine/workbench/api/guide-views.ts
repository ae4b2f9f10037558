import type { Position, WireFormat } from '../../fhir/parsed-resource.ts';
import type { FhirVersion } from '../../fhir/versions.ts';
import type { Finding, Rule } from '../../validation/finding.ts';

export interface GuideSummary {
  id: string;
  name: string;
  title: string;
  version?: string;
  fhirVersion: FhirVersion;
  bundled: boolean;
  sources: string[];
}

export interface ProfileSummary {
  url: string;
  name: string;
  title: string;
  type: string;
}

export interface GuideDetail extends GuideSummary {
  hash: string;
  profiles: ProfileSummary[];
  /** Those for servers, the usual choice first. */
  capabilityStatements: { id: string; title: string }[];
  exampleCount: number;
  missingDependencies: string[];
}

export interface FileFindings {
  file: string;
  findings: Finding[];
}

export interface ElementView {
  id: string;
  /** The last step of the id, with its slice name. */
  name: string;
  min: number;
  max: string;
  types: string[];
  short?: string;
  mustSupport: boolean;
  /** The rules that the guide adds, and the core invariants. */
  rules: Rule[];
  children: ElementView[];
}

export interface ProfileDetail extends ProfileSummary {
  root: ElementView;
  examples: { file: string; text: string; valid: boolean }[];
}

export interface ValidationView {
  valid: boolean;
  format?: WireFormat;
  resourceType?: string;
  findings: Finding[];
}

export type ExpressionView = { values: { type: string; text: string }[] } | { error: string };

export interface TextProblem {
  message: string;
  position?: Position;
}
