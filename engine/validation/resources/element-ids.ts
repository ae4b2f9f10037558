import type { Item } from '../instance/item.ts';
import { quote, type Report } from '../report.ts';

/** An element's id is unique within its resource, and so is a contained resource's. */
export function checkIds(items: readonly Item[], report: Report): void {
  const seen = new Map<Item, Set<string>>();
  for (const { baseName, parent, text } of items) {
    if (baseName !== 'id' || parent === undefined || text === undefined) continue;
    const isContained = parent.name === 'contained';
    // A snapshot and a differential both name the same elements.
    if ((parent.kind === 'resource' && !isContained) || parent.type === 'ElementDefinition') continue;
    const scope = isContained ? parent.rootResource : parent.resource;
    const ids = seen.get(scope) ?? new Set();
    const key = isContained ? `#${text}` : text;
    if (ids.has(key))
      report.error(parent, 'invalid', `Expected ids to be unique within the resource, got ${quote(text)} again.`);
    seen.set(scope, ids.add(key));
  }
}
