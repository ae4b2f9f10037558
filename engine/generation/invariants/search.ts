import type { Expression } from '../../fhir/fhirpath/syntax-tree.ts';
import type { Builder } from '../instances/builder.ts';
import type { Part } from '../instances/part.ts';

/** Gives versions of a part, likeliest first. The part itself comes first where it may already do. */
export type Edit = (part: Part) => Iterable<Part>;

/** The state of one attempt to make an expression true or false. */
export interface Search {
  readonly builder: Builder;
  /** What `%resource` stands for. */
  readonly resource: Part;
  /** The types and the strings that the expression names. */
  readonly types: readonly string[];
  readonly literals: ReadonlySet<string>;
  /** False allows edits that go against a fixed value or a prohibition. */
  readonly isStrict: boolean;
  /** False once the search has run long enough. */
  spend(): boolean;
  force(expression: Expression, want: boolean): Edit;
}

export function unchanged(part: Part): Part[] {
  return [part];
}

export function inTurn(first: Edit, second: Edit): Edit {
  return (part) => Iterator.from(first(part)).flatMap(second);
}

/** Takes from each edit in rotation, so that one with many versions does not crowd out the others. */
export function anyOf(...edits: Edit[]): Edit {
  return function* (part) {
    const queue = edits.map((edit) => Iterator.from(edit(part)));
    for (let source = queue.shift(); source; source = queue.shift()) {
      const next = source.next();
      if (next.done) continue;
      yield next.value;
      queue.push(source);
    }
  };
}
