import type { StructureDefinition } from '../../guides/conformance-types.ts';
import type { PlacedRule } from '../../validation/rules.ts';
import type { Part } from '../instances/part.ts';
import type { Workshop } from '../workshop.ts';
import type { Bases } from './bases.ts';
import { contradictionOf } from './contradictions.ts';
import { rulesHolding, slicesDefinedBy } from './discriminated.ts';
import { CaseFinder } from './find-case.ts';
import { obstacleTo } from './obstacles.ts';
import { offerTests, returnedTest } from './rule-steps.ts';
import type { RuleTest } from './rule-steps.ts';

export type Outcome = { tests: RuleTest[] } | { status: 'untestable' | 'missed'; reason: string };

const SERVER_ASSIGNED = /^\w+\.(id|meta\.versionId|meta\.lastUpdated)$/;
/** What a server may leave out of what it stores, though it was sent. */
const SERVER_KEPT = /^\w+\.(meta|meta\.profile|text)$/;

function withFirstError(reason: string, root: Part | undefined, { synthesis }: Workshop): Outcome {
  const [error] = root ? synthesis.errorsOf(root) : [];
  return { status: 'missed', reason: error ? `${reason} At ${error.location}: ${error.message}` : reason };
}

/** The fate of every rule of a definition that no valid instance was found for. */
export function outcomeWithoutInstance(definition: StructureDefinition, workshop: Workshop): Outcome {
  const { synthesis } = workshop;
  if (definition.type === 'Extension')
    return { status: 'missed', reason: 'No valid resource with this extension was found.' };
  const attempt = synthesis.attemptAt(definition.type, definition);
  const contradiction = attempt && contradictionOf(attempt, synthesis);
  if (contradiction) return { status: 'untestable', reason: `No instance can meet the profile: ${contradiction}.` };
  return withFirstError('No valid instance of the profile was found.', attempt, workshop);
}

/** `valid` is one of the bases. */
export function outcomeOf(placed: PlacedRule, bases: Bases, valid: Part, workshop: Workshop): Outcome {
  const { rule } = placed;
  const { synthesis } = workshop;
  const path = bases.prefix.length === 0 ? rule.elementId : '';
  const isKept = rule.kind === 'min' && SERVER_KEPT.test(path);
  const isAssigned = SERVER_ASSIGNED.test(path) || (isKept && path.endsWith('.meta'));
  if (isAssigned && rule.kind === 'max')
    return { status: 'untestable', reason: 'Servers assign this element, whatever they are sent.' };
  const returned = isAssigned || isKept ? [returnedTest(rule, valid, workshop)] : [];
  if (isAssigned) return { tests: returned };

  const finder = new CaseFinder(placed, synthesis);
  let found = finder.find(bases);
  const holding = found ? [] : slicesDefinedBy(placed).flatMap(rulesHolding);
  if (holding.length > 0) found = new CaseFinder(placed, synthesis, holding).find(bases);
  const tests = [...(found ? offerTests(rule, found, workshop) : []), ...returned];
  if (tests.length > 0) return { tests };

  const obstacle = obstacleTo(placed, bases.shape, finder.attempts, workshop);
  if (obstacle) return { status: 'untestable', reason: obstacle };
  const { hadTwin, invalidTwin } = finder.attempts;
  if (hadTwin) return { status: 'missed', reason: 'No instance that breaks it was found.' };
  return withFirstError('No valid instance with this element was found.', invalidTwin, workshop);
}
