import { partsOf } from '../../fhir/fhirpath/syntax-tree.ts';
import type { Expression } from '../../fhir/fhirpath/syntax-tree.ts';
import { isOfType } from '../../fhir/fhir-node.ts';
import { adopt } from '../instances/adopt.ts';
import { jsonOf, partsNamed, swapped, targetsOf, textAlong, withPart, without } from '../instances/part.ts';
import type { Part } from '../instances/part.ts';
import { extensionPlace } from '../instances/places.ts';
import { EXAMPLE_BASE, NO_INFORMATION } from '../instances/plain-values.ts';
import { withRoomIn } from '../instances/routes.ts';
import { anyOf, inTurn, unchanged } from './search.ts';
import type { Edit, Search } from './search.ts';

/** Like an edit, but undefined takes the part away. */
type Change = (part: Part) => Iterable<Part | undefined>;

/** Functions that pass on some of their input, or the same thing in another form. */
const TRANSPARENT = new Set(
  'first last single distinct trace take toString toInteger toDecimal toDateTime toDate lower upper trim getValue'.split(
    ' ',
  ),
);

export function hasType(search: Search, { shape }: Part, written: string): boolean {
  const type = written.replace(/^(FHIR|System)\./, '');
  const isSystemName = shape.isPrimitive && shape.type.toLowerCase() === type.toLowerCase();
  return isSystemName || isOfType(shape.type, type, search.builder.definitions.model);
}

/** The URL in `extension('…')` or `extension.where(url = '…')`, and what the extension is on. */
function extensionLookup(path: Expression): { url: string; input: Expression | undefined } | undefined {
  if (path.kind !== 'call') return undefined;
  const [argument] = path.args;
  if (path.name === 'extension' && argument?.kind === 'literal') return { url: argument.text, input: path.input };
  if (path.name !== 'where' || path.input?.kind !== 'member' || path.input.name !== 'extension') return undefined;
  if (argument?.kind !== 'binary' || argument.operator !== '=' || argument.right.kind !== 'literal') return undefined;
  const isUrl = argument.left.kind === 'member' && argument.left.name === 'url' && !argument.left.input;
  return isUrl ? { url: argument.right.text, input: path.input.input } : undefined;
}

function namesItself(part: Part, path: Expression & { kind: 'member' }): boolean {
  return part.shape.isPrimitive ? path.name === 'value' : !path.input && path.name === part.shape.type;
}

function childrenCalled(parent: Part, name: string): Part[] {
  const { slot, type } = parent.shape.property(name) ?? {};
  const isWanted = ({ shape }: Part): boolean => !slot?.isChoice || (type ?? shape.type) === shape.type;
  return slot ? partsNamed(parent, slot.name).filter(isWanted) : [];
}

/** What a plain path selects now. */
export function select(search: Search, part: Part, path: Expression | undefined): Part[] {
  if (!path || path.kind === 'this') return [part];
  if (path.kind === 'variable') return [search.resource];
  if (!('input' in path) && path.kind !== 'member') return [];
  const input = select(search, part, path.input);
  if (path.kind === 'type') return input.filter((each) => hasType(search, each, path.type));
  if (path.kind !== 'member') return input;
  return input.flatMap((each) => (namesItself(each, path) ? [each] : childrenCalled(each, path.name)));
}

/** Where a path starts. */
export function headOf(path: Expression | undefined): Expression | undefined {
  return path && 'input' in path && path.input ? headOf(path.input) : path;
}

/** Whether the path starts at `%resource` or its kin, above the part in hand. */
export function startsAbove(part: Part, path: Expression | undefined): boolean {
  return headOf(path)?.kind === 'variable' && !part.shape.isResource;
}

/** Applies the edit to a new value of the named element. */
export function inNewChild(search: Search, name: string, edit: Edit): Edit {
  return function* (parent) {
    const { slot: element, type } = parent.shape.property(name) ?? {};
    if (!element || (parent.shape.fixed !== undefined && search.isStrict)) return;
    // What an invariant looks for among an element's values is usually one of its slices.
    const places = search.builder
      .places(element, search.types)
      .sort((a, b) => Number(!a.slot.sliced) - Number(!b.slot.sliced));
    const foreign =
      search.isStrict || !element.isChoice ? [] : element.coreTypes.map((own) => ({ slot: element, type: own }));
    for (const { slot, ...recipe } of [...places, ...foreign]) {
      if (element.isChoice && (type ?? recipe.type) !== recipe.type) continue;
      const roomy = withRoomIn(parent, slot) ?? (search.isStrict ? undefined : parent);
      if (!roomy || !search.spend()) continue;
      for (const next of edit(search.builder.make(roomy, slot, recipe))) yield withPart(roomy, next);
    }
  };
}

function inOldChild(pick: (parent: Part) => Part[], edit: Edit): Edit {
  return function* (parent) {
    for (const old of pick(parent)) for (const next of edit(old)) yield swapped(parent, old, next);
  };
}

/** A new code leaves behind the old one's display, and its system if that was a mere filler. */
function withCodingInStep(search: Search, before: Part, after: Part): Part {
  if (after.shape.type !== 'Coding' || textAlong(before, 'code') === textAlong(after, 'code')) return after;
  const bare = without(
    after,
    partsNamed(after, 'display').filter(({ slot }) => slot.min === 0),
  );
  const isFiller =
    textAlong(before, 'code') === NO_INFORMATION.code && textAlong(after, 'system') === NO_INFORMATION.system;
  return isFiller && !search.literals.has(NO_INFORMATION.system)
    ? search.builder.set(bare, 'system', `${EXAMPLE_BASE}/codes`)
    : bare;
}

/** Whichever value the edit suits is moved to the front. */
function inFirst(search: Search, path: Expression & { kind: 'member' }, edit: Edit): Edit {
  let edited: Part | undefined;
  const noting: Edit = function* (part) {
    for (const next of edit(part)) {
      edited = next;
      yield next;
    }
  };
  const moved: Edit = (parent) => [
    { ...parent, parts: parent.parts.toSorted((a, b) => Number(b === edited) - Number(a === edited)) },
  ];
  return some(search, path.input, inTurn(some(search, { kind: 'member', name: path.name }, noting), moved));
}

function extensionsWith(url: string): (parent: Part) => Part[] {
  return (parent) => partsNamed(parent, 'extension').filter((extension) => textAlong(extension, 'url') === url);
}

function inExtension(search: Search, url: string, edit: Edit): Edit {
  return function* (parent) {
    yield* inOldChild(extensionsWith(url), edit)(parent);
    const place = extensionPlace(parent.shape, url, search.builder.definitions);
    if (!place) return;
    const fresh = search.builder.make(parent, place.slot, { ...place, given: { url } });
    for (const next of edit(fresh)) yield withPart(parent, next);
  };
}

/** `resolve()` takes a Reference or its text. */
function referenceBehind(path: Expression | undefined): Expression | undefined {
  return path?.kind === 'member' && path.name === 'reference' ? path.input : path;
}

/** Points the reference at a fixture that the edit suits. */
function inTarget(search: Search, edit: Edit): Edit {
  return function* (reference) {
    const { builder } = search;
    const { referents, pointAt } = builder.sources;
    const slot = reference.shape.type === 'CodeableReference' ? 'reference' : undefined;
    if (slot) return yield* some(search, { kind: 'member', name: slot }, inTarget(search, edit))(reference);
    if (reference.shape.type !== 'Reference') return;
    const allowed = referents.allowedBy(targetsOf(reference));
    const named = search.types.map((type) => ({ key: type, type }));
    const isOpen = targetsOf(reference).every(([first]) => first?.endsWith('/Resource'));
    for (const referent of isOpen || !search.isStrict ? [...allowed, ...named] : allowed) {
      if (!builder.definitions.model.resourceTypes.has(referent.type)) continue;
      const placeholder = pointAt(referent, edit);
      if (placeholder) yield builder.pointed(reference, placeholder, referent.type);
    }
  };
}

/** Makes the path select at least one value that the edit suits. What cannot be read is left as it is. */
export function some(search: Search, path: Expression | undefined, edit: Edit): Edit {
  return (part) => (search.spend() && !startsAbove(part, path) ? someOf(search, path, edit)(part) : [part]);
}

function someOf(search: Search, path: Expression | undefined, edit: Edit): Edit {
  if (!path || path.kind === 'this' || path.kind === 'variable') return edit;
  if (path.kind === 'member') {
    return some(search, path.input, function* (parent) {
      if (namesItself(parent, path)) return yield* edit(parent);
      const inOld = inOldChild((each) => childrenCalled(each, path.name), edit);
      for (const next of anyOf(inOld, inNewChild(search, path.name, edit))(parent))
        yield withCodingInStep(search, parent, next);
    });
  }
  if (path.kind === 'type')
    return some(search, path.input, (part) => (hasType(search, part, path.type) ? edit(part) : []));
  if (path.kind === 'indexer') return some(search, path.input, edit);
  if (path.kind === 'binary') return anyOf(some(search, path.left, edit), some(search, path.right, edit));
  if (path.kind !== 'call') return unchanged;
  const lookup = extensionLookup(path);
  if (lookup) return some(search, lookup.input, inExtension(search, lookup.url, edit));
  const [argument] = path.args;
  if (path.name === 'resolve') return some(search, referenceBehind(path.input), inTarget(search, edit));
  if (path.name === 'where' && argument) return some(search, path.input, inTurn(search.force(argument, true), edit));
  if (path.name === 'select' || path.name === 'repeat') return some(search, path.input, some(search, argument, edit));
  if (path.name === 'first' && path.input?.kind === 'member') return inFirst(search, path.input, edit);
  if (path.name === 'intersect') return some(search, path.input, inTurn(copyOf(search, argument), edit));
  return TRANSPARENT.has(path.name) ? some(search, path.input, edit) : unchanged;
}

/** Makes a value equal to one that a path from the resource selects. */
export function copyOf(search: Search, path: Expression | undefined): Edit {
  return (part) =>
    select(search, search.resource, path).map((model) => adopt(part, jsonOf(model), search.builder.definitions));
}

function inEachChild(pick: (parent: Part) => Part[], change: Change): Edit {
  return (start) => {
    const edits = pick(start).map(
      (old): Edit =>
        (parent) =>
          Iterator.from(change(old)).map((next) => (next ? swapped(parent, old, next) : without(parent, [old]))),
    );
    return edits.reduce(inTurn, unchanged)(start);
  };
}

/** Spares the values that a criterion such as `system = 'a' and code = 'b'` already passes over. */
function isPlainlyFalse(search: Search, part: Part, criterion: Expression): boolean {
  if (criterion.kind !== 'binary') return false;
  const { operator, left, right } = criterion;
  const sides = (): boolean[] => [left, right].map((side) => isPlainlyFalse(search, part, side));
  if (operator === 'and') return sides().includes(true);
  if (operator === 'or') return !sides().includes(false);
  if (operator !== '=' || right.kind !== 'literal' || partsOf(left).some(({ kind }) => kind !== 'member')) return false;
  return select(search, part, left).every(({ value }) => String(value) !== right.text);
}

function everyOf(search: Search, path: Expression | undefined, change: Change): Change {
  if (!path || path.kind === 'this' || path.kind === 'variable') return change;
  const within = (inner: Change): Change => everyOf(search, 'input' in path ? path.input : undefined, inner);
  if (path.kind === 'member') {
    const inChildren = inEachChild((parent) => childrenCalled(parent, path.name), change);
    return within((parent) => (namesItself(parent, path) ? change(parent) : inChildren(parent)));
  }
  if (path.kind === 'type') return within((part) => (hasType(search, part, path.type) ? change(part) : [part]));
  if (path.kind === 'binary') return inTurn(every(search, path.left, change), every(search, path.right, change));
  if (path.kind !== 'call') return within(change);
  const lookup = extensionLookup(path);
  if (lookup) return everyOf(search, lookup.input, inEachChild(extensionsWith(lookup.url), change));
  const [argument] = path.args;
  if (path.name === 'where' && argument) {
    return within((part) => {
      if (isPlainlyFalse(search, part, argument)) return [part];
      return [...Iterator.from(search.force(argument, false)(part)).take(2), ...change(part)];
    });
  }
  if (path.name === 'select') return within(everyOf(search, argument, change));
  if (path.name === 'resolve') {
    // A reference by identifier or in words resolves to nothing.
    const inWords: Edit = (reference) => [without(reference, partsNamed(reference, 'reference'))];
    const edit: Edit = (target) => [...change(target)].filter((next) => next !== undefined);
    return everyOf(search, referenceBehind(path.input), anyOf(inTarget(search, edit), inWords, unchanged));
  }
  return within(change);
}

/** Applies the change to all that the path selects. */
export function every(search: Search, path: Expression | undefined, change: Change): Edit {
  return (part) => {
    if (!search.spend() || startsAbove(part, path)) return [part];
    return Iterator.from(everyOf(search, path, change)(part)).filter((next) => next !== undefined);
  };
}

export function none(search: Search, path: Expression | undefined): Edit {
  return every(search, path, (part) => (part.stated && search.isStrict ? [] : [undefined]));
}
