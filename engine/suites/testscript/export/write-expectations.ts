import { isDeepStrictEqual } from 'node:util';
import type { JsonObject } from '../../../fhir/json-value.ts';
import type { Expectation, Results, Statuses } from '../../expectation-schema.ts';
import { type ActionWriter, codesOf, type Weight } from './action-writer.ts';
import type { ExportScope } from './export-scope.ts';
import { conditionOf, ERROR_ISSUES, literal, resultConditions } from './expressions.ts';
import { minimumOf, orderChecks } from './minimum-fixture.ts';
import { NotExpressible } from './script-draft.ts';

export interface Judging {
  writer: ActionWriter;
  scope: ExportScope;
  /** Set for a step that is only a prerequisite. */
  weight?: Weight;
  isLastStep: boolean;
}

type Emit = (description: string, check: JsonObject) => void;

const CONDITIONAL = 'what it checks depends on the status, and TestScript has no conditional assert';

const BEYOND_TESTSCRIPT: Partial<Record<keyof Expectation, string>> = {
  rules: 'it checks single rules of a profile, and validateProfileId checks them all',
  parts: 'it validates resources inside the response, and validateProfileId takes only the whole',
  mustSupportOf: 'it compares only must-support elements, which minimumId cannot single out',
};

function refuseWhatIsBeyond(expectation: Expectation): void {
  for (const [key, reason] of Object.entries(BEYOND_TESTSCRIPT)) {
    if (expectation[key as keyof Expectation] !== undefined) throw new NotExpressible(reason);
  }
}

/** `within` leads from the response to the searchset, if that is an entry of it. */
export function writeResults(
  results: Results,
  type: string | undefined,
  { writer, scope, weight }: Judging,
  within = (expression: string): string => expression,
): void {
  const { unwanted, settled, wanted } = resultConditions(results, type, scope);
  for (const condition of [...unwanted, settled, ...wanted]) {
    writer.assert(
      condition.description,
      { expression: within(condition.expression) },
      condition === settled ? 'prerequisite' : weight,
    );
  }
}

/** No operator takes a pattern, so the header goes through a variable into FHIRPath, which needs some resource to run on. */
function writePattern(headerField: string, pattern: string, { scope: { draft }, writer }: Judging, emit: Emit): void {
  const definition = { defaultValue: 'absent', headerField, sourceId: writer.lastResponseId };
  const value = draft.addVariable(draft.newId('header'), definition);
  const sourceId = draft.addFixture('nothing', '{ "resourceType": "Parameters" }\n');
  emit(`${headerField} is there`, { headerField, operator: 'notEmpty' });
  emit(`${headerField} has the right form`, { expression: `'${value}'.matches(${literal(pattern)})`, sourceId });
}

function writeHeaders({ headers = {}, format }: Expectation, judging: Judging, emit: Emit): void {
  for (const [headerField, wanted] of Object.entries(headers)) {
    if (typeof wanted === 'boolean')
      emit(`${headerField} is ${wanted ? 'there' : 'absent'}`, {
        headerField,
        operator: wanted ? 'notEmpty' : 'empty',
      });
    else if ('contains' in wanted)
      emit(`${headerField} is right`, { headerField, operator: 'contains', value: wanted.contains });
    else writePattern(headerField, wanted.matches, judging, emit);
  }
  if (format) emit('The answer is in the format asked for', { contentType: format });
}

function writeSameAs(name: string, at: string[] | undefined, scope: ExportScope, emit: Emit): void {
  const { sent, responseId } = scope.named(name);
  const minimum = sent && minimumOf(sent, at);
  const minimumId = minimum
    ? scope.draft.addFixture(`${name}-minimum`, `${JSON.stringify(minimum, undefined, 2)}\n`)
    : responseId;
  emit('Nothing that was sent is lost or altered', { minimumId });
  for (const check of orderChecks(minimum)) emit('A list keeps its order', check);
}

function writeEntries(entries: Expectation[], judging: Judging, emit: Emit): void {
  emit('There is one entry for each request', { expression: `entry.count() = ${entries.length}` });
  for (const [index, entry] of entries.entries()) {
    refuseWhatIsBeyond(entry);
    const { status = ['2xx'], resourceType, outcome, that = [], results, sameAs, conformsTo } = entry;
    if (sameAs ?? conformsTo) throw new NotExpressible(BEYOND_TESTSCRIPT.parts);
    const body = `entry[${index}].select(iif(resource.exists(), resource, response.outcome))`;
    const within = (expression: string): string => `${body}.select(${expression})`;
    const check = (description: string, expression: string): void =>
      emit(`Entry ${index + 1}: ${description}`, { expression });
    emit(`Entry ${index + 1} has the right status`, {
      expression: `entry[${index}].response.status.substring(0, 3)`,
      operator: 'in',
      value: codesOf(status),
    });
    if (outcome !== undefined)
      check(outcome ? 'it reports an error' : 'it reports no error', `${body}.${ERROR_ISSUES}.exists() = ${outcome}`);
    if (resourceType) check(`it holds a ${resourceType}`, within(`$this is ${resourceType}`));
    for (const { description, expression } of that.map(conditionOf)) check(description, within(expression));
    if (results) writeResults(results, results.finds?.[0] && judging.scope.typeOf(results.finds[0]), judging, within);
  }
}

function writeBody(expectation: Expectation, judging: Judging, emit: Emit): void {
  const { emptyBody, outcome, resourceType, sameAs, at, conformsTo, that = [], entries, results } = expectation;
  const { scope } = judging;
  const presence = (isThere: boolean): string => (isThere ? 'notEmpty' : 'empty');
  if (emptyBody !== undefined)
    emit(`There is ${emptyBody ? 'no' : 'a'} body`, { expression: '$this', operator: presence(!emptyBody) });
  if (outcome !== undefined)
    emit(`The body reports ${outcome ? 'an' : 'no'} error`, { expression: ERROR_ISSUES, operator: presence(outcome) });
  if (resourceType) emit('The body is of the right type', { resource: resourceType });
  if (sameAs) writeSameAs(sameAs, at, scope, emit);
  if (conformsTo) emit('The body is valid', { validateProfileId: scope.draft.addProfile(conformsTo) });
  for (const { description, expression } of that.map(conditionOf)) emit(description, { expression });
  if (entries) writeEntries(entries, judging, emit);
  if (results) writeResults(results, results.finds?.[0] && scope.typeOf(results.finds[0]), judging);
}

/** The one condition that can be put into a script: ending the test early. So nothing unconditional may follow. */
export function continueOnlyFor(statuses: Statuses, { writer, isLastStep }: Judging): void {
  if (!isLastStep) throw new NotExpressible(CONDITIONAL);
  writer.assertStatus('The rest applies to this status', statuses, 'continues');
}

/** Whether it only gives a meaning to some of the statuses that another expectation already rules out. */
function onlyExplains({ ifStatus, meaning: _meaning, ...rest }: Expectation, all: Expectation[]): boolean {
  return ifStatus !== undefined && all.some((other) => isDeepStrictEqual(other, rest));
}

/** The asserts for one answer, in the order in which a run checks it. The placeholders are already TestScript's. */
export function writeExpectations(all: Expectation[], usual: Statuses, judging: Judging): void {
  for (const expectation of all) refuseWhatIsBeyond(expectation);
  const always = all.filter(({ ifStatus }) => !ifStatus);
  const conditional = all.filter((expectation) => expectation.ifStatus && !onlyExplains(expectation, all));
  const statesStatus = always.some(({ status }) => status);
  writeEach(statesStatus ? always : [{ status: usual }, ...always], judging);
  const statuses = conditional[0]?.ifStatus;
  if (!statuses) return;
  if (conditional.some(({ ifStatus, status }) => !isDeepStrictEqual(ifStatus, statuses) || (status && !statesStatus))) {
    throw new NotExpressible(CONDITIONAL);
  }
  continueOnlyFor(statuses, judging);
  writeEach(conditional, judging);
}

function writeEach(expectations: Expectation[], judging: Judging): void {
  const { writer } = judging;
  for (const { status, level, meaning } of expectations) {
    if (!status) continue;
    const weight = judging.weight ?? level;
    const description = meaning ? `It must not be so that ${meaning}` : 'The status is right';
    // A status of the wrong class ends the test; one that is only a little off does not.
    const classes = status
      .map((each) => `${String(each)[0]}xx`)
      .filter((each) => each !== '1xx' && each !== '5xx') as Statuses;
    if (weight === 'SHOULD' && classes.length === status.length) {
      writer.assertStatus(description, classes, weight);
      writer.assert(description, { operator: 'in', responseCode: codesOf(status) }, weight);
    } else writer.assertStatus(description, status, weight);
  }
  for (const expectation of expectations) {
    const weight = judging.weight ?? expectation.level;
    const emit: Emit = (description, check) => writer.assert(description, check, weight);
    writeHeaders(expectation, judging, emit);
    writeBody(expectation, { ...judging, weight }, emit);
  }
}
