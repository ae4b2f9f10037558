import { FhirPathEngine } from '../fhir/fhirpath/fhirpath-engine.ts';
import type { Resource } from '../fhir/json-value.ts';
import type { ParsedResource } from '../fhir/parsed-resource.ts';
import type { TypeModel } from '../fhir/type-model.ts';
import type { StructureDefinition } from '../guides/conformance-types.ts';
import type { Definitions } from '../guides/guide.ts';
import { Terminology } from '../guides/terminology/terminology.ts';
import { SliceMatchers } from './conformance/slice-matchers.ts';
import { DATATYPE_CHECKS } from './datatypes/datatype-checks.ts';
import { checkPrimitive } from './datatypes/primitives.ts';
import { SystemUrls } from './datatypes/system-urls.ts';
import type { Finding } from './finding.ts';
import { ItemReader } from './instance/item-reader.ts';
import type { Item } from './instance/item.ts';
import { asText } from './instance/scalars.ts';
import { formatFinding } from './instance/shape.ts';
import { Invariants } from './invariants/invariants.ts';
import { extensionValues } from './profile/element-extensions.ts';
import { ProfileCompiler } from './profile/profile-compiler.ts';
import { Report } from './report.ts';
import { checkIds } from './resources/element-ids.ts';
import { checkIdentity } from './resources/identity.ts';
import { RESOURCE_CHECKS } from './resources/resource-checks.ts';
import { impliedProfile } from './resources/vital-signs.ts';
import { isA, type Services, type Session } from './session.ts';
import { startSession } from './validation-session.ts';

export interface ValidateOptions {
  /** Canonical URLs, applied before those that the resource claims in `meta.profile`. */
  profiles?: readonly string[] | undefined;
  /** Asked for what is neither contained nor in the Bundle, when an invariant or a slicing needs it. */
  resolveReference?: ((reference: string) => Resource | undefined) | undefined;
}

/** Judges resources by one set of definitions. Keep it: what it compiles makes later calls quick. */
export class Validator implements Services {
  readonly definitions: Definitions;
  readonly model: TypeModel;
  readonly terminology: Terminology;
  readonly fhirpath: FhirPathEngine;
  readonly profiles: ProfileCompiler;
  readonly systemUrls: SystemUrls;
  readonly invariants = new Invariants();
  readonly sliceMatchers = new SliceMatchers();

  constructor(definitions: Definitions, { terminology }: { terminology?: Terminology | undefined } = {}) {
    this.definitions = definitions;
    this.model = definitions.model;
    this.terminology = terminology ?? new Terminology(definitions);
    this.fhirpath = new FhirPathEngine(definitions.model);
    this.profiles = new ProfileCompiler(definitions);
    this.systemUrls = new SystemUrls(definitions);
  }

  validate(input: Resource | ParsedResource, { profiles = [], resolveReference }: ValidateOptions = {}): Finding[] {
    const parsed = isParsed(input) ? input : undefined;
    const report = new Report();
    const reader = new ItemReader(this.model, report);
    const root = reader.read(isParsed(input) ? input.resource : input);
    const session = startSession(this, resolveReference);
    for (const item of reader.items) {
      if (item.kind === 'primitive' && !item.isMalformed) checkPrimitive(item, this.model.fhirVersion, report);
    }
    for (const resource of reader.resources)
      applyProfiles(resource, resource === root ? profiles : [], session, report);
    for (const item of reader.items) {
      if (item.isMalformed) continue;
      const checks = item.kind === 'resource' ? RESOURCE_CHECKS : DATATYPE_CHECKS;
      checks.get(item.type)?.(item, session, report);
    }
    for (const resource of reader.resources) checkIdentity(resource, session, report);
    checkIds(reader.items, report);
    const findings = report.findings(parsed);
    return parsed?.problems.length
      ? [...parsed.problems.map((problem) => formatFinding(problem, root.type)), ...findings]
      : findings;
  }

  /** The ids of the profile's elements and slices that have a value in the resource. */
  elementsPresent(resource: Resource, canonical: string): Set<string> {
    const profile = this.definitions.structure(canonical);
    if (profile?.type !== resource.resourceType) return new Set();
    const report = new Report();
    report.present = new Set();
    startSession(this, undefined).conform(
      new ItemReader(this.model, report).read(resource),
      this.profiles.compile(profile),
      report,
    );
    return new Set([...report.present].filter((node) => node.profile === profile).map(({ id }) => id));
  }
}

function isParsed(input: Resource | ParsedResource): input is ParsedResource {
  return typeof input.positionOf === 'function';
}

function applyProfiles(resource: Item, requested: readonly string[], session: Session, report: Report): void {
  const claimed = resource.holder?.meta === undefined ? [] : resource.all('meta', 'profile');
  const applied = new Set<StructureDefinition>();
  const apply = (canonical: string | undefined, at: Item): void => {
    if (canonical === undefined) return;
    const profile = session.definitions.structure(canonical);
    if (profile === undefined) {
      report.unchecked(at, `the profile ${canonical} is not available.`);
    } else if (!isA(session, resource.type, profile.type)) {
      report.error(at, 'structure', `Expected a ${profile.type} for the profile ${canonical}, got a ${resource.type}.`);
    } else if (!applied.has(profile)) {
      applied.add(profile);
      for (const gap of session.definitions.gapsIn(profile)) report.unchecked(at, gap);
      report.adopt(session.trial(resource, session.profiles.compile(profile)));
      for (const imposed of extensionValues(profile, 'structuredefinition-imposeProfile')) apply(asText(imposed), at);
    }
  };
  for (const canonical of requested) apply(canonical, resource);
  for (const claim of claimed) apply(claim.isMalformed ? undefined : claim.text, claim);
  apply(impliedProfile(resource), resource);
  // A snapshot holds all the rules of the type that it constrains.
  for (const profile of applied) if (profile.type === resource.type) return;
  const core = session.profiles.coreType(resource.type);
  if (core) session.conform(resource, core, report);
}
