import { LIMITS } from '../base/limits.ts';
import type { Resource } from '../fhir/json-value.ts';
import { conform } from './conformance/conform.ts';
import { ItemReader } from './instance/item-reader.ts';
import type { Item } from './instance/item.ts';
import { TimeBudget } from './invariants/time-budget.ts';
import type { ProfileNode } from './profile/profile-node.ts';
import { Report } from './report.ts';
import type { Services, Session } from './session.ts';

export function startSession(services: Services, resolveReference: Session['resolveReference']): Session {
  const trials = new Map<Item, Map<ProfileNode, Report>>();
  const memos = new Map<unknown, Map<Item, unknown>>();
  const outside = new Map<Resource, Item>();
  let depth = 0;

  const session: Session = {
    definitions: services.definitions,
    model: services.model,
    profiles: services.profiles,
    terminology: services.terminology,
    fhirpath: services.fhirpath,
    invariants: services.invariants,
    sliceMatchers: services.sliceMatchers,
    systemUrls: services.systemUrls,
    resolveReference,
    budget: new TimeBudget(services.invariants.runaways),
    conform: (item, node, report) => conform(item, node, session, report),
    trial(item, node) {
      const made = trials.get(item) ?? new Map<ProfileNode, Report>();
      const known = made.get(node);
      if (known) return known;
      const report = new Report();
      if (depth >= LIMITS.referenceDepth) {
        report.unchecked(item, `this lies more than ${LIMITS.referenceDepth} references deep.`);
        return report;
      }
      // References may run in a circle: while a trial is under way, it counts as passed.
      trials.set(item, made.set(node, new Report()));
      depth++;
      conform(item, node, session, report);
      depth--;
      made.set(node, report);
      return report;
    },
    readOutside(resource) {
      const item = outside.get(resource) ?? new ItemReader(services.model, new Report()).read(resource);
      outside.set(resource, item);
      return item;
    },
    memo<Value>(item: Item, derive: (item: Item, session: Session) => Value): Value {
      const values = memos.get(derive) ?? new Map<Item, unknown>();
      if (!values.has(item)) memos.set(derive, values.set(item, derive(item, session)));
      return values.get(item) as Value;
    },
  };
  return session;
}
