import { isOfType } from '../fhir/fhir-node.ts';
import type { FhirPathEngine } from '../fhir/fhirpath/fhirpath-engine.ts';
import type { Resource } from '../fhir/json-value.ts';
import { resolveLocally } from '../fhir/resolve-reference.ts';
import type { TypeModel } from '../fhir/type-model.ts';
import type { Definitions } from '../guides/guide.ts';
import type { Terminology } from '../guides/terminology/terminology.ts';
import type { SliceMatchers } from './conformance/slice-matchers.ts';
import type { SystemUrls } from './datatypes/system-urls.ts';
import { itemOf, type Item } from './instance/item.ts';
import type { Invariants } from './invariants/invariants.ts';
import type { TimeBudget } from './invariants/time-budget.ts';
import type { ProfileCompiler } from './profile/profile-compiler.ts';
import type { ProfileNode } from './profile/profile-node.ts';
import type { Report } from './report.ts';

/** What a validator keeps from one resource to the next. */
export interface Services {
  readonly definitions: Definitions;
  readonly model: TypeModel;
  readonly profiles: ProfileCompiler;
  readonly terminology: Terminology;
  readonly fhirpath: FhirPathEngine;
  readonly invariants: Invariants;
  readonly sliceMatchers: SliceMatchers;
  readonly systemUrls: SystemUrls;
}

/** The validation of one resource. */
export interface Session extends Services {
  readonly resolveReference: ((reference: string) => Resource | undefined) | undefined;
  readonly budget: TimeBudget;
  /** Holds an item to one element of a profile, and all below it. */
  conform(item: Item, node: ProfileNode, report: Report): void;
  /** The same, into a report of its own that is made only once. */
  trial(item: Item, node: ProfileNode): Report;
  /** Types a resource that is not part of the one under validation. */
  readOutside(resource: Resource): Item;
  /** Works something out about an item once. `derive` is the key, so pass a named function. */
  memo<Value>(item: Item, derive: (item: Item, session: Session) => Value): Value;
}

/** A check of what no profile states. */
export type Check = (item: Item, session: Session, report: Report) => void;

export function isA(session: Services, type: string, ancestor: string): boolean {
  return isOfType(type, ancestor, session.model);
}

/** The text of a Reference, of a CodeableReference's reference, or of a URI. */
export function referenceTextOf(item: Item): string | undefined {
  return item.text ?? item.textOf('reference') ?? item.child('reference')?.textOf('reference');
}

/** The target of a reference, if it is in the same resource or Bundle. */
export function localTarget(item: Item, session: Session): Item | undefined {
  const reference = referenceTextOf(item);
  const isAlone = item.rootResource.parent === undefined && item.resource.type !== 'Bundle';
  if (reference === undefined || (isAlone && !reference.startsWith('#'))) return undefined;
  return itemOf(resolveLocally(reference, item, session.model));
}

export function anyTarget(item: Item, session: Session): Item | undefined {
  const local = localTarget(item, session);
  const reference = referenceTextOf(item);
  if (local || reference === undefined) return local;
  const outside = session.resolveReference?.(reference);
  return outside && session.readOutside(outside);
}

/** The element of the core release that an item is a value of. */
export function coreElementOf(item: Item, session: Services): ProfileNode | undefined {
  return item.parent && session.profiles.coreElement(`${item.parent.typePath}.${item.baseName}`);
}
