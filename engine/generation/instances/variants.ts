import type { Expression } from '../../fhir/fhirpath/syntax-tree.ts';
import { listOf } from '../../fhir/json-value.ts';
import type { JsonValue } from '../../fhir/json-value.ts';
import type { Edit } from '../invariants/search.ts';
import { sliceFor } from './adopt.ts';
import {
  everyPart,
  mapParts,
  partAt,
  partsNamed,
  pinnedAddresses,
  sizeOf,
  targetsOf,
  withPart,
  without,
} from './part.ts';
import type { Part } from './part.ts';
import type { Slot } from './slot.ts';
import type { Synthesis } from './synthesis.ts';

const ATTEMPTS = 6;
const BUDGET = 40;
const STEP = /extension\('([^']*)'\)|[^.]+/g;

/** Not FHIRPath's own parser, which would refuse names such as `div`. */
function parsePath(path: string): Expression | undefined {
  return path.matchAll(STEP).reduce<Expression | undefined>((input, [name, url]) => {
    if (url === undefined) return { kind: 'member', name, input };
    return { kind: 'call', name: 'extension', args: [{ kind: 'literal', type: 'String', text: url }], input };
  }, undefined);
}

const pin: Edit = (part) => [{ ...part, pinned: true }];

function unpinned(root: Part): Part {
  return mapParts(root, (part) => (part.pinned ? { ...part, pinned: false } : part));
}

function chosenValues(root: Part): string {
  const chosen = everyPart(root).filter(({ part }) => part.chosen === true);
  return JSON.stringify(chosen.map(({ part }) => part.value).toArray());
}

function firstSettled(
  drafts: IteratorObject<Part>,
  synthesis: Synthesis,
  holds: (root: Part) => boolean = () => true,
): Part | undefined {
  for (const draft of drafts.take(ATTEMPTS)) {
    const chosen = chosenValues(draft);
    const keeps = (root: Part): boolean => chosenValues(root) === chosen && holds(root);
    const root = synthesis.settled(draft, { keeps, budget: BUDGET });
    if (root && keeps(root)) return unpinned(root);
  }
  return undefined;
}

/** Marks the primitives that the caller gave, but not those that the profile added to them. */
function markedChosen(part: Part, given: JsonValue): Part {
  const text = JSON.stringify(given);
  const isGiven = ({ value }: Part): boolean => value !== undefined && text.includes(JSON.stringify(value));
  return mapParts(part, (each) => (isGiven(each) ? { ...each, chosen: true } : each));
}

function setting(name: string, value: JsonValue | undefined, { builder }: Synthesis): Edit {
  return function* (parent) {
    const { slot, type = slot?.types[0] } = parent.shape.property(name) ?? {};
    if (!slot || !type) return;
    const filled = (start: Part, place: (given: JsonValue) => Slot): Part =>
      listOf(value).reduce<Part>((part, given) => {
        const child = builder.make(part, place(given), { type, given, exact: true });
        return withPart(part, markedChosen(child, given));
      }, start);
    const cleared = without(parent, partsNamed(parent, slot.name));
    if (value === undefined) return yield cleared;
    yield builder.complete(filled(cleared, (given) => sliceFor(slot, type, given)));
    // The value may say too little to show its slice, as an identifier without a system does.
    for (const slice of slot.slices) if (slice.max > 0) yield builder.complete(filled(cleared, () => slice));
  };
}

export function withValues(
  root: Part,
  values: Record<string, JsonValue | undefined>,
  synthesis: Synthesis,
): Part | undefined {
  let drafts: IteratorObject<Part> = Iterator.from([root]);
  const absent: Expression[] = [];
  for (const [text, value] of Object.entries(values)) {
    const path = parsePath(text);
    if (!path) return undefined;
    if (value === undefined) absent.push(path);
    const { solver, builder } = synthesis;
    const edited = (draft: Part): Iterable<Part> => {
      if (value === undefined) return solver.clearing(draft, path);
      if (path.kind === 'member') return solver.placing(draft, path.input, setting(path.name, value, synthesis));
      return solver.placing(draft, path, (part) => [markedChosen(builder.refilled(part, value), value)]);
    };
    drafts = drafts.flatMap((draft) => Iterator.from(edited(draft)).take(3));
  }
  const staysAbsent = (part: Part): boolean =>
    absent.every((path) => synthesis.solver.clearing(part, path).every((cleared) => sizeOf(cleared) === sizeOf(part)));
  return firstSettled(drafts, synthesis, staysAbsent);
}

export function withElement(root: Part, path: string, synthesis: Synthesis): Part | undefined {
  return firstSettled(synthesis.solver.placing(root, parsePath(path), pin), synthesis);
}

export function targetKeys(root: Part, path: string, synthesis: Synthesis): string[] {
  const isReference: Edit = (part) => (part.shape.type.endsWith('Reference') ? pin(part) : []);
  const [draft] = synthesis.solver.placing(root, parsePath(path), isReference);
  const [address] = draft ? pinnedAddresses(draft) : [];
  if (!draft || !address) return [];
  return [...new Set(synthesis.referents.allowedBy(targetsOf(partAt(draft, address))).map(({ key }) => key))];
}
