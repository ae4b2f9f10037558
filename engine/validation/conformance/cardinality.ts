import type { Item } from '../instance/item.ts';
import type { ProfileNode } from '../profile/profile-node.ts';
import type { Report } from '../report.ts';

/** `certain` and `possible` differ where a slicing could not tell whether a value is in the slice. */
export function checkCount(parent: Item, node: ProfileNode, certain: number, possible: number, report: Report): void {
  if (possible < node.min) {
    const message = `Expected at least ${node.min} ${labelOf(node)}, got ${possible === 0 ? 'none' : possible}.`;
    report.error(parent, 'required', message, node.rule('min'));
  } else if (certain > node.max) {
    const expected =
      node.max === 0 ? `no ${labelOf(node)}, as it is prohibited` : `at most ${node.max} ${labelOf(node)}`;
    const message = `Expected ${expected}, got ${certain}.`;
    report.error(parent, 'structure', message, node.rule('max'));
  } else if (certain < node.min || possible > node.max) {
    const message = `how many values are in ${labelOf(node)}, because its slicing cannot tell.`;
    report.unchecked(parent, message, node.rule(certain < node.min ? 'min' : 'max'));
  }
}

/** The same for an element wherever it is restated, so that one fault is reported once. */
function labelOf(node: ProfileNode): string {
  const name = node.isChoice ? `${node.name}[x]` : node.name;
  return node.sliced ? `${name} in the slice "${node.id.slice(node.id.lastIndexOf(':') + 1)}"` : name;
}
