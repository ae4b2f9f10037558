import { partsOf } from '../../fhir/fhirpath/syntax-tree.ts';
import type { Expression } from '../../fhir/fhirpath/syntax-tree.ts';
import { otherValues } from '../instances/other-values.ts';
import { withPart } from '../instances/part.ts';
import type { Part } from '../instances/part.ts';
import { withValues } from './comparisons.ts';
import { none, some } from './paths.ts';
import { anyOf, inTurn, unchanged } from './search.ts';
import type { Edit, Search } from './search.ts';
import { plainText } from './text-tests.ts';

/** The chains of element names in the expression that start at the part, . */
function pathsIn(expression: Expression, part: Part): (Expression & { kind: 'member' })[] {
  const startsHere = (path: Expression | undefined): boolean => {
    if (path?.kind !== 'member') return false;
    const isFirst = !path.input || (path.input.kind === 'variable' && part.shape.isResource);
    return isFirst ? part.shape.property(path.name) !== undefined : startsHere(path.input);
  };
  const members = partsOf(expression).filter((each) => each.kind === 'member');
  return [...new Map(members.filter(startsHere).map((path) => [JSON.stringify(path), path])).values()];
}

/** Trying every ending finds a check digit or letter, whatever the formula. */
function* otherEndings(text: string): Generator<string> {
  for (const last of /\d$/.test(text) ? '0123456789X' : 'ABCDEFGHIJKLMNOPQRSTUVWXYZ') yield text.slice(0, -1) + last;
  if (!/\d\d$/.test(text)) return;
  for (let pair = 0; pair < 100; pair++) yield text.slice(0, -2) + String(pair).padStart(2, '0');
}

function varied(search: Search): Edit {
  return withValues(search, function* (part) {
    yield* otherValues(part, search.builder.sources.codes).take(6);
    if (part.shape.type === 'string') yield* otherEndings(plainText(part));
  });
}

/** Repeats one value of a repeating child. */
export function duplicating(parent: Part, name?: string): Part[] {
  const repeating = parent.parts.filter(({ slot }) => slot.repeats && (name ?? slot.name) === slot.name);
  return repeating.map((child) => withPart(parent, { ...child, pinned: false }));
}

/** Blind edits to what the expression mentions, for expressions whose logic cannot be followed. */
export function perturbing(search: Search, expression: Expression): Edit {
  return (part) => {
    const paths = pathsIn(expression, part);
    const once =
      (edit: Edit): Edit =>
      (each) =>
        Iterator.from(edit(each)).take(1);
    const present = paths.map((path) => once(some(search, path, unchanged)));
    const absent = paths.map((path) => once(none(search, path)));
    const repeated = paths.map((path, index) =>
      inTurn(present[index] ?? unchanged, once(some(search, path.input, (parent) => duplicating(parent, path.name)))),
    );
    const [allPresent, allAbsent] = [present.reduce(inTurn, unchanged), absent.reduce(inTurn, unchanged)];
    const values = [varied(search), ...paths.map((path) => some(search, path, varied(search)))];
    const butOne = absent.map((edit) => inTurn(allPresent, edit));
    return anyOf(allPresent, allAbsent, ...present, ...absent, ...repeated, ...butOne, ...values)(part);
  };
}
