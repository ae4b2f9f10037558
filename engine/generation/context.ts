import type { JsonObject, JsonValue, Resource } from '../fhir/json-value.ts';
import type { StructureDefinition } from '../guides/conformance-types.ts';
import type { Guide } from '../guides/guide.ts';
import type { TestKind } from '../results/result.ts';
import type { GuideFault } from '../suites/suite-schema.ts';
import type { Validator } from '../validation/validator.ts';
import type { Expectations } from './expectations.ts';

export interface GenerationOptions {
  /** The suite's name. The guide's unless given. */
  name?: string;
  /** What the guide was loaded from, which the suite remembers: bundled names, `id#version` or absolute paths. */
  sources?: readonly string[];
  /** The level of the tests that expect a server to refuse an invalid instance. SHALL unless given. */
  rejectionLevel?: 'SHALL' | 'SHOULD';
  /** All unless given. */
  families?: readonly TestKind[];
  /** Canonical URLs, ids or names. All unless given. */
  profiles?: readonly string[];
  /** The URL or id of the CapabilityStatement to follow, where the guide has several. */
  capabilityStatement?: string;
  onProgress?: (progress: { step: string; done: number; total: number }) => void;
  signal?: AbortSignal;
}

/** What tests are made for: a profile of the guide, or a type that its CapabilityStatement lists without one. */
export interface Subject {
  /** Distinct in the suite and safe in test ids and file names. */
  readonly name: string;
  readonly type: string;
  /** The profile's URL, or else the type: what `Instances` takes. */
  readonly key: string;
  readonly profile?: StructureDefinition;
}

/** A resource that the validator has found valid. Treat it as read-only. */
export interface Instance {
  /** Ready for a suite: the guide's text is escaped, and unique values and references are placeholders. */
  readonly resource: Resource;
  /** The profile that it conforms to. */
  readonly profile?: string;
  /** What had to be guessed. A server's refusal of an instance with any of these shows nothing. */
  readonly assumes: readonly string[];
}

/**
 * Valid instances. A `key` is a profile's URL or a resource type; a type stands for the guide's plainest profile of
 * it, if there is one. Undefined means that no valid instance was found. The same call gives the same object.
 */
export interface Instances {
  minimal(key: string): Instance | undefined;
  /** With every must-support element and slice, and each other element that the profile constrains. */
  full(key: string): Instance | undefined;
  /** The guide's valid examples, including those inside Bundles, with their references pointed at fixtures. */
  examples(key: string): Instance[];
  /**
   * The instance with each path holding just this value (an array for several, undefined for none), and whatever
   * the profile then demands. A path is JSON names below the resource: `name.family`, `effectiveDateTime`,
   * `extension('URL').valueCode`. Values are suite text, so they may hold placeholders.
   */
  withValues(instance: Instance, values: Record<string, JsonValue | undefined>): Instance | undefined;
  /** The instance with some valid value at the path. A choice may be named without its type: `effective`. */
  withElement(instance: Instance, path: string): Instance | undefined;
  /** The keys of what the Reference at this path may point to, best first. */
  targetsOf(instance: Instance, path: string): string[];
  /** The resource with sample values for its placeholders, as the validator saw it. */
  sample(instance: Instance): Resource;
  /** Finds the sample of a fixture from a reference inside another sample. */
  resolveSample(reference: string): Resource | undefined;
}

export interface Fixtures {
  /**
   * Puts the instance in the suite, with all that it refers to, and gives the fixture's name. With no `label`, equal
   * instances share a fixture; each label makes a separate resource on the server. Unused fixtures are dropped.
   */
  add(instance: Instance, label?: string): string;
  /** Adds the fixture, and gives a Reference to it for `withValues`. */
  referenceTo(instance: Instance, label?: string): JsonObject;
}

export interface GenerationContext {
  readonly guide: Guide;
  readonly validator: Validator;
  readonly expectations: Expectations;
  /** Those that the options select, sorted by name. */
  readonly subjects: readonly Subject[];
  readonly rejectionLevel: 'SHALL' | 'SHOULD';
  readonly instances: Instances;
  readonly fixtures: Fixtures;
  /** Notes a fault of the guide in the suite. */
  report(fault: GuideFault): void;
}
