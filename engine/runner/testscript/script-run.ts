import type { Exchange } from '../../results/result.ts';
import {
  type Action,
  type Assert,
  EXPORT_LABELS,
  type Operation,
  type Script,
  type ScriptTest,
  type Subtest,
} from '../../suites/testscript/script.ts';
import { TestEnded } from '../test-ended.ts';
import { checkAssert, isAboutRequest, subjectOf } from './check-assert.ts';
import { judgeBreach } from './judge-breach.ts';
import { methodOf } from './operation-url.ts';
import { combine, type Outcome, outcomeOfEnding, withoutData } from './outcome.ts';
import { performOperation } from './perform-operation.ts';
import { missingPrerequisite, scriptFault } from './script-fault.ts';
import { type ScriptServices, ScriptState } from './script-state.ts';

function notRun(action: Action): TestEnded {
  return new TestEnded(
    'inconclusive',
    'Part of the script cannot be run',
    `An ${action.is} was not run: ${action.unsupported}.`,
  );
}

function assertsAfter(actions: readonly Action[], index: number): Assert[] {
  const end = actions.findIndex((action, at) => at > index && action.is === 'operation');
  return actions.slice(index + 1, end < 0 ? undefined : end).filter((action) => action.is === 'assert');
}

function passed(actions: readonly Action[], unchecked: ReadonlySet<string>): Outcome {
  const asserts = actions.filter((action) => action.is === 'assert');
  if (asserts.length > 0 && asserts.every(isAboutRequest)) {
    return {
      status: 'skip',
      cause: 'The test is for a client',
      message: 'The test checks only the request, so it tests a client.',
    };
  }
  if (actions.length === 0) return outcomeOfEnding(scriptFault('The test has no actions.'));
  const held =
    asserts.length === 0
      ? 'Its operations succeeded; it has no asserts.'
      : asserts.length === 1
        ? 'Its assert held.'
        : `All ${asserts.length} asserts held.`;
  const [first] = unchecked;
  return {
    status: 'pass',
    message: first ? `${held} ${unchecked.size} of the validator's checks could not be made, such as: ${first}` : held,
  };
}

/** One execution of one script: its setup, then any of its tests, then its teardown. */
export class ScriptRun {
  readonly #state: ScriptState;
  readonly #inputs: ReadonlyMap<string, string>;
  /** This script, and those whose asserts led to it. */
  readonly #chain: readonly Script[];
  /** Why a write that later tests may count on was never made. */
  #unwritten: Outcome | undefined;

  constructor(
    script: Script,
    services: ScriptServices,
    inputs: ReadonlyMap<string, string>,
    callers: readonly Script[] = [],
  ) {
    this.#state = new ScriptState(script, services, inputs);
    this.#inputs = inputs;
    this.#chain = [...callers, script];
  }

  /** The outcome that every test shares if the setup did not succeed. */
  async setUp(evidence: Exchange[]): Promise<Outcome | undefined> {
    const actions = [...this.#automatic('create'), ...this.#state.script.setup];
    const problem = combine((await this.#perform(actions, evidence, true)).filter(({ status }) => status !== 'warn'));
    if (problem?.status !== 'fail' && problem?.status !== 'inconclusive') return problem;
    return {
      status: 'inconclusive',
      cause: `The setup failed. ${problem.cause}`,
      message: `The script's setup failed. ${problem.message}`,
    };
  }

  async runTest({ actions }: ScriptTest, evidence: Exchange[]): Promise<Outcome> {
    const unwritten = this.#unwritten;
    this.#state.unchecked.clear();
    const outcome = combine(await this.#perform(actions, evidence, false)) ?? passed(actions, this.#state.unchecked);
    return withoutData(outcome, unwritten);
  }

  /** TestScript ignores what goes wrong here. Whatever is left, the run's own clean-up deletes. */
  async tearDown(): Promise<void> {
    for (const action of [...this.#state.script.teardown, ...this.#automatic('delete').toReversed()])
      await this.#perform([action], [], true);
  }

  #automatic(type: 'create' | 'delete'): Operation[] {
    const { script, services } = this.#state;
    const destinations = services.gateways.slice(0, script.destinations).map((_, index) => index + 1);
    return script.fixtures.flatMap(({ id, autocreate, autodelete }) =>
      destinations
        .filter((destination) =>
          type === 'create' ? autocreate : autodelete && this.#state.identityOf(id, destination),
        )
        .map((destination): Operation => ({
          is: 'operation',
          description: `Auto${type} the fixture "${id}"`,
          type,
          destination,
          encodeRequestUrl: true,
          headers: [],
          [type === 'create' ? 'sourceId' : 'targetId']: id,
        })),
    );
  }

  async #perform(actions: readonly Action[], evidence: Exchange[], isHousekeeping: boolean): Promise<Outcome[]> {
    const problems: Outcome[] = [];
    for (const [index, action] of actions.entries()) {
      const problem = await this.#attempt(action, assertsAfter(actions, index), evidence, isHousekeeping);
      if (!problem) continue;
      problems.push(problem);
      if (!this.#stopsAt(action, problem)) continue;
      const lostWrite = actions.slice(index).some((each) => each.is === 'operation' && methodOf(each) !== 'GET');
      const isServersDoing = problem.status === 'fail' || this.#state.script.isExported;
      if (lostWrite && !isServersDoing) this.#unwritten ??= problem;
      break;
    }
    return problems;
  }

  #stopsAt(action: Action, { status, received }: Outcome): boolean {
    if (action.is === 'operation' || status === 'error' || status === 'skip' || status === 'pass') return true;
    // An assert that could not be evaluated says nothing against those after it.
    if (status === 'inconclusive' && received === undefined) return false;
    return (
      action.stopTestOnFail &&
      (!action.warningOnly || (this.#state.script.isExported && action.label === EXPORT_LABELS.decisive))
    );
  }

  async #attempt(
    action: Action,
    asserts: Assert[],
    evidence: Exchange[],
    isHousekeeping: boolean,
  ): Promise<Outcome | undefined> {
    const state = this.#state;
    try {
      if (action.unsupported) throw notRun(action);
      if (action.is === 'assert') {
        if (action.subtest) return await this.#subtest(action, action.subtest, evidence);
        const breach = checkAssert(action, state);
        return breach && judgeBreach(breach, action, state);
      }
      const { request, response } = await performOperation(action, asserts, state, evidence);
      const isAlreadyGone = isHousekeeping && request.method === 'DELETE' && [404, 410].includes(response.status);
      if (response.status < 400 || asserts.length > 0 || isAlreadyGone) return undefined;
      return judgeBreach(
        { expected: `the ${action.type ?? request.method} to succeed`, received: [String(response.status)] },
        undefined,
        state,
      );
    } catch (error) {
      if (error instanceof TestEnded) return outcomeOfEnding(error);
      throw error;
    }
  }

  async #subtest(
    assert: Assert,
    { scriptName, bindings, eachInto, allMustPass }: Subtest,
    evidence: Exchange[],
  ): Promise<Outcome | undefined> {
    const state = this.#state;
    const script = state.services.scripts.find(
      ({ name, url, testsClient }) => !testsClient && (name === scriptName || url === scriptName),
    );
    if (!script)
      throw scriptFault(
        `An assert runs the script ${scriptName}, which is not loaded. Open the folder that holds both.`,
      );
    if (this.#chain.includes(script)) throw scriptFault(`The script ${scriptName} runs itself.`);
    const bound = bindings.map(({ from, to }) => [to, state.variable(from)] as const);
    const rounds = eachInto
      ? state.select(assert, subjectOf(assert, state)).map((value) => [...bound, [eachInto, value] as const])
      : [bound];
    if (rounds.length === 0)
      throw missingPrerequisite(
        `There is no data to run ${scriptName} on: ${assert.expression ?? assert.path} finds nothing.`,
      );
    const problems: Outcome[] = [];
    for (const round of rounds) {
      const run = new ScriptRun(script, state.services, new Map([...this.#inputs, ...round]), this.#chain);
      const blocked = await run.setUp(evidence);
      const outcomes = blocked ? [blocked] : [];
      for (const test of blocked ? [] : script.tests) outcomes.push(await run.runTest(test, evidence));
      await run.tearDown();
      const problem = combine(outcomes.filter(({ status }) => status !== 'pass'));
      if (problem) problems.push(problem);
      else if (!allMustPass) return undefined;
    }
    const problem = combine(problems);
    const status = problem?.status === 'fail' && assert.warningOnly ? 'warn' : problem?.status;
    return problem && status && { ...problem, status, message: `In the script ${scriptName}: ${problem.message}` };
  }
}
