import { isObject, isResource, objectsOf } from '../../fhir/json-value.ts';
import type { JsonObject, Resource } from '../../fhir/json-value.ts';
import { splitCanonical } from '../../guides/canonical.ts';
import { patchBetween } from '../../suites/patch.ts';
import { asLiteral } from '../../suites/placeholders.ts';
import type { Patch, Step } from '../../suites/step-schema.ts';
import type { Test } from '../../suites/suite-schema.ts';
import type { Rule } from '../../validation/finding.ts';
import { byValidation, byWriting } from '../delivery.ts';
import type { Delivery } from '../delivery.ts';
import { assumptionsOf, partAlong, resourceOf } from '../instances/part.ts';
import type { Part } from '../instances/part.ts';
import { instanceOf } from '../instances/synthesis.ts';
import type { Workshop } from '../workshop.ts';
import { describeChange } from './describe-change.ts';
import type { RuleCase } from './find-case.ts';
import { withArticle } from './mutation.ts';

/** A test of a rule, before it has its place in the suite. */
export type RuleTest = Omit<Test, 'id'> & { ending: string };

function sourceOf({ id, description, expression }: Rule): Test['source'] {
  return { rule: id, text: description, ...(expression !== undefined && { expression }) };
}

/** With no claim in `meta`, a server cannot know which of several profiles is meant. */
function isProfileKnown(twin: Part, { synthesis }: Workshop): boolean {
  const claims = partAlong(twin, 'meta')?.parts.filter(({ slot }) => slot.name === 'profile') ?? [];
  if (claims.length === 0) return synthesis.referents.profilesOf(twin.shape.type).length <= 1;
  return claims.some(({ value }) => splitCanonical(String(value)).url === twin.shape.profile?.url);
}

/** A server may assign the id, rewrite `meta` and write its own narrative. */
function mayBeOverwritten({ op, path }: Patch[number]): boolean {
  return /^\/(id|meta)(\/|$)/.test(path) || (/^\/text(\/|$)/.test(path) && op !== 'add');
}

function canBeProcessed({ request, resource }: JsonObject): boolean {
  if (!isObject(request)) return false;
  if (request.method !== 'POST' && request.method !== 'PUT') return true;
  return isResource(resource) && String(request.url).split(/[/?]/)[0] === resource.resourceType;
}

/** Whether the refusal of a submitted Bundle would be for the rule, and its acceptance would do no harm. */
function isFairToSubmit(twin: Resource, mutant: Resource, patch: Patch): boolean {
  // Any server refuses a Bundle of the wrong type for its address, or a transaction that it cannot carry out.
  if (mutant.type !== twin.type) return false;
  if (twin.type === 'transaction' && !objectsOf(mutant.entry).every(canBeProcessed)) return false;
  // A batch answers for a bad entry with 200, and a changed request could reach other data.
  const unfair = twin.type === 'batch' ? /^\/entry\/\d/ : /^\/entry\/\d+\/request\//;
  return !patch.some(({ path }) => unfair.test(path));
}

/** The tests that send the mutant and its twin: by writing where that is fair, and by `$validate`. */
export function offerTests(rule: Rule, found: RuleCase, workshop: Workshop): RuleTest[] {
  const { fixtures, expectations, rejectionLevel } = workshop;
  const base = instanceOf(found.base);
  const [twin, mutant] = [resourceOf(found.twin), resourceOf(found.mutant)];
  const [twinPatch, patch] = [patchBetween(base.resource, twin), patchBetween(twin, mutant)];
  const isWarning = rule.severity === 'warning';
  const clause = found.change ?? describeChange(patch);
  const place = rule.elementId.includes('.') ? ` at ${rule.elementId.slice(rule.elementId.indexOf('.') + 1)}` : '';
  const breaking = `${withArticle(twin.resourceType)} that breaks ${isWarning ? 'only the warning ' : ''}${rule.key}${place}`;
  const what = clause === '' ? breaking : `${withArticle(twin.resourceType)} ${clause}`;
  const assumes = assumptionsOf(isWarning ? found.mutant : found.twin).filter((each) => !base.assumes.includes(each));

  const testBy = ({ via, needs }: Delivery): RuleTest => {
    const offer = {
      twin: fixtures.add(base),
      ...(twinPatch.length > 0 && { twinPatch }),
      ...(via !== 'create' && { via }),
      ...(via === 'validate' && base.profile !== undefined && { profile: base.profile }),
    };
    const change = asLiteral(what);
    const step: Step = isWarning
      ? { do: 'accept', ...offer, ...(patch.length > 0 && { patch, change }) }
      : { do: 'reject', ...offer, patch, change };
    const verb =
      via === 'validate' ? `$validate ${isWarning ? 'allows' : 'faults'}` : isWarning ? 'Accepts' : 'Refuses';
    return {
      ending: via,
      title: `${verb} ${rule.key === undefined ? what : breaking}`,
      kind: 'rule',
      level: isWarning ? 'SHALL' : rejectionLevel,
      profile: rule.profile,
      source: { ...sourceOf(rule), rule: found.breaks },
      needs: [...needs, ...(found.needsType === undefined ? [] : [`${found.needsType} create`])],
      ...(assumes.length > 0 && { assumes }),
      steps: [step],
    };
  };
  const writing = byWriting(twin, expectations);
  const mustBeNoticed = isWarning || (isProfileKnown(found.twin, workshop) && !patch.some(mayBeOverwritten));
  const isFair = writing && mustBeNoticed && (writing.via !== 'submit' || isFairToSubmit(twin, mutant, patch));
  return [...(isFair ? [testBy(writing)] : []), testBy(byValidation(twin))];
}

/** For what the server writes itself: a valid instance is created, and the rule is checked on what comes back. */
export function returnedTest(rule: Rule, valid: Part, { fixtures }: Workshop): RuleTest {
  const { type } = valid.shape;
  return {
    ending: 'returned',
    title: `What the server returns meets this: ${rule.description}`,
    kind: 'rule',
    level: 'SHALL',
    profile: rule.profile,
    source: sourceOf(rule),
    needs: [`${type} create`, `${type} read`],
    steps: [
      { do: 'create', setup: true, fixture: fixtures.add(instanceOf(valid)), as: 'made' },
      {
        do: 'request',
        method: 'GET',
        url: '${made}',
        expect: { status: [200], conformsTo: rule.profile, rules: [rule.id] },
      },
    ],
  };
}
