import type { PlacedRule } from '../../validation/rules.ts';
import type { Part } from '../instances/part.ts';
import type { Synthesis } from '../instances/synthesis.ts';

/** Where a rule is to be broken. */
export interface Site extends PlacedRule {
  synthesis: Synthesis;
  /** The value that the rule is about, or for a count or a slicing, the value that holds them. */
  holder: Part;
  /** The holder's ancestors, from the root down. */
  above: Part[];
}

/** A proposed replacement for the holder. */
export interface Mutation {
  part: Part;
  /** A clause such as "with no name". Without it, the change is described from the patch. */
  change?: string;
  /** A resource type that the server must have for the test to apply. */
  needsType?: string;
}

/** An element's id without its resource type. */
export function labelOf({ node }: PlacedRule): string {
  return node.id.slice(node.id.indexOf('.') + 1);
}

export function withArticle(noun: string): string {
  return `${/^[AEIOaeio]/.test(noun) ? 'an' : 'a'} ${noun}`;
}
