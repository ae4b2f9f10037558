import type { JsonObject, Resource } from '../../../fhir/json-value.ts';
import { expectationsOf } from '../../dependencies.ts';
import type { Statuses } from '../../expectation-schema.ts';
import { applyPatch } from '../../patch.ts';
import type { Step, StepOf } from '../../step-schema.ts';
import type { Test } from '../../suite-schema.ts';
import { ActionWriter, withQuery } from './action-writer.ts';
import { type ExportScope, type MadeUp, newMadeUp } from './export-scope.ts';
import { featureExpression } from './expressions.ts';
import { NotExpressible } from './script-draft.ts';
import { continueOnlyFor, type Judging, writeExpectations, writeResults } from './write-expectations.ts';
import { assertAccepted, assertRejected, GUESSED, type OfferStep, PREFER_RESOURCE, writeOffer } from './write-offer.ts';

interface Body {
  resource?: Resource;
  madeUp: MadeUp;
  isGuess: boolean;
}

/** Writes the steps of one test as TestScript actions. */
class TestWriter {
  readonly writer: ActionWriter;
  readonly #test: Test;
  readonly #scope: ExportScope;
  #hasSentCopy = false;

  constructor(test: Test, scope: ExportScope) {
    this.writer = new ActionWriter(scope.draft, test.level);
    this.#test = test;
    this.#scope = scope;
  }

  write(step: Step): void {
    const judging: Judging = {
      writer: this.writer,
      scope: this.#scope,
      weight: step.setup ? 'prerequisite' : undefined,
      isLastStep: step === this.#test.steps.at(-1),
    };
    switch (step.do) {
      case 'create':
      case 'request':
        return this.#exchange(this.#filled(step), judging);
      case 'search':
        return this.#search(this.#filled(step), judging);
      case 'accept':
      case 'reject':
        return this.#offer(step, judging);
      case 'claim':
        this.writer.operation({ description: 'Read the CapabilityStatement', method: 'GET', url: 'metadata' });
        for (const feature of step.features)
          this.writer.assert(
            `The server claims "${feature}"`,
            { expression: featureExpression(feature) },
            judging.weight,
          );
        return;
      case 'survey':
        throw new NotExpressible('it examines whatever data the server holds, and TestScript has no loop');
    }
  }

  /** All but `expect`, which may speak of what the step itself names. */
  #filled<Filled extends StepOf<'create' | 'request' | 'search'>>(step: Filled): Filled {
    return { ...this.#scope.fill({ ...step, expect: undefined }), expect: step.expect };
  }

  #isGuess(fixture: string | undefined): boolean {
    return Boolean(
      this.#test.assumes?.length || this.#scope.draft.context.fixtures.get(fixture ?? '')?.assumes?.length,
    );
  }

  #bodyOf({ fixture: name, resource }: StepOf<'create' | 'request'>): Body {
    const scope = this.#scope;
    const common = { madeUp: scope.madeUp, isGuess: this.#isGuess(name) };
    if (name === undefined) return { ...common, resource };
    const fixture = scope.own.has(name) ? undefined : scope.draft.context.fixtures.get(name);
    const madeUp = fixture && this.#hasSentCopy ? newMadeUp(scope.draft) : scope.madeUp;
    this.#hasSentCopy ||= fixture !== undefined;
    const sent = fixture ? scope.fill(fixture.resource, madeUp) : scope.named(name).sent;
    if (!sent) throw new NotExpressible('it changes a resource that it has read, and a script can only send fixtures');
    return { ...common, resource: sent, madeUp };
  }

  #judge(
    step: StepOf<'create' | 'request' | 'search'>,
    responseId: string,
    usual: Statuses,
    isGuess: boolean,
    judging: Judging,
  ): void {
    const scope = this.#scope;
    if (step.skipOn) this.writer.assertStatus('The server offers this', step.skipOn, 'applies', 'notIn');
    const expectations = scope.fill(expectationsOf(step));
    const allowsRefusal = expectations.some(({ status }) => status?.some((each) => String(each).startsWith('4')));
    if (isGuess && !allowsRefusal) this.writer.assertStatus(GUESSED, [400, 422], 'prerequisite', 'notIn');
    writeExpectations(expectations, usual, judging);
    if (step.stopOn) this.writer.assertStatus('The rest applies to this status', step.stopOn, 'continues', 'notIn');
    for (const [name, expression] of Object.entries(step.save ?? {})) {
      this.writer.assert(`There is a value for "${name}"`, { expression, operator: 'notEmpty' }, 'prerequisite');
      scope.own.set(name, scope.draft.addVariable(scope.draft.newId(name), { expression, sourceId: responseId }));
    }
  }

  #exchange(step: StepOf<'create' | 'request'>, judging: Judging): void {
    const { resource: original, madeUp, isGuess } = this.#bodyOf(step);
    const { method, url, text } =
      step.do === 'create'
        ? { method: 'POST', url: original?.resourceType ?? '', text: undefined }
        : { ...step, url: withQuery(step.url, step.query) };
    const [, type, id] = /^([A-Z]\w+)(?:\/([^/?]+)$)?/.exec(url) ?? [];
    const takesId = method === 'PUT' && id !== undefined && step.fixture !== undefined;
    const resource = original && applyPatch(takesId ? { ...original, id } : original, step.patch);
    const statesPreference = Object.keys(step.headers ?? {}).some((name) => name.toLowerCase() === 'prefer');
    const headers = { ...((resource || method === 'PATCH') && !statesPreference && PREFER_RESOURCE), ...step.headers };
    const description =
      step.label ?? (step.do === 'create' ? `Create a ${url}` : `${method} ${type ?? 'the base URL'}`);
    const responseId = this.writer.operation({
      description,
      method,
      url,
      resource,
      text,
      headers,
      format: step.format,
      name: step.as,
    });
    if (step.as) this.#scope.own.set(step.as, { responseId, type, sent: resource, madeUp });
    this.#judge(
      step,
      responseId,
      step.do === 'create' && !step.setup ? [201] : ['2xx'],
      isGuess && resource !== undefined,
      judging,
    );
  }

  #search(step: StepOf<'search'>, judging: Judging): void {
    const { type, query, urlQuery, method = 'GET', format, label } = step;
    if (method === 'POST' && urlQuery)
      throw new NotExpressible('it splits a search between the URL and a form, and an operation has one set of params');
    if ((step.finds?.length ?? 0) > Number(query._count ?? step.pageSize)) {
      throw new NotExpressible('it follows next links, and TestScript has no loop');
    }
    const responseId = this.writer.operation({
      description: label ?? `Search by ${Object.keys(query).join(', ') || 'nothing'}`,
      method,
      url: withQuery(withQuery(method === 'POST' ? `${type}/_search` : type, urlQuery), query),
      headers: { 'Cache-Control': 'no-cache', ...step.headers },
      format,
    });
    const allowed = expectationsOf(step).flatMap(({ status }) => status ?? []);
    this.#judge(step, responseId, [200], false, judging);
    if (allowed.some((status) => !String(status).startsWith('2'))) continueOnlyFor(['2xx'], judging);
    this.writer.assert('The answer is a searchset', { expression: "Bundle.type = 'searchset'" }, judging.weight, true);
    writeResults(step, type.split('/').at(-1), judging);
  }

  /** With a patch, the script's setup has sent the twin. */
  #offer(step: OfferStep, { weight }: Judging): void {
    writeOffer(step, step.patch, this.writer, this.#scope);
    if (step.do === 'reject') assertRejected(step, this.writer, weight);
    else assertAccepted(step, this.#isGuess(step.twin), this.writer, weight);
  }
}

export function writeTest(test: Test, scope: ExportScope): JsonObject {
  const steps = new TestWriter(test, scope);
  for (const step of test.steps) steps.write(step);
  return { name: test.id, description: `${test.level}: ${test.title}`, action: steps.writer.actions };
}
