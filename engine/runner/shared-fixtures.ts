import { isObject, type JsonValue, type Resource } from '../fhir/json-value.ts';
import type { Exchange } from '../results/result.ts';
import { namesInPlaceholders, namesNeededByFixture } from '../suites/dependencies.ts';
import { offers } from '../suites/features.ts';
import type { Fixture } from '../suites/suite-schema.ts';
import {
  entryAnswers,
  identityOf,
  isSuccess,
  referenceTo,
  resourcesIn,
  writtenIdentity,
  type Answer,
} from './answer.ts';
import { describeStatus, endIfNotJudged } from './checks/breach.ts';
import type { GatewayRequest } from './gateway.ts';
import { bringIn, type RunContext } from './run-context.ts';
import { namedFrom, type Named, type Scope } from './scope.ts';
import { createRequest, PREFER_RESOURCE, transactionOf, versionHeaders } from './steps/requests.ts';
import { TestEnded } from './test-ended.ts';

interface Member {
  fixture: Fixture;
  resource: Resource;
  scope: Scope;
}

/** Each reference to one of these names becomes a note, so that a mandatory Reference is still there. */
function withoutReferencesTo<Value extends JsonValue | undefined>(names: ReadonlySet<string>, value: Value): Value {
  if (Array.isArray(value)) return value.map((item) => withoutReferencesTo(names, item)) as Value;
  if (!isObject(value)) return value;
  if (typeof value.reference === 'string' && namesInPlaceholders(value.reference).some((name) => names.has(name))) {
    return { display: 'Not yet created' } as JsonValue as Value;
  }
  return Object.fromEntries(
    Object.entries(value).map(([key, child]) => [key, withoutReferencesTo(names, child)]),
  ) as Value;
}

/** Puts one fixture on the server, or several that refer to each other. */
class Creation {
  readonly evidence: Exchange[] = [];
  readonly #run: RunContext;
  readonly #made = new Map<string, Named>();

  constructor(run: RunContext) {
    this.#run = run;
  }

  async make(fixtures: Fixture[]): Promise<Map<string, Named>> {
    const run = this.#run;
    const own = new Set(fixtures.map(({ name }) => name));
    const members: Member[] = [];
    for (const fixture of fixtures) {
      const scope = run.newScope();
      await bringIn(
        namesNeededByFixture(fixture).filter((name) => !own.has(name)),
        scope,
        run,
      );
      if (fixture.resource) members.push({ fixture, resource: fixture.resource, scope });
      else await this.#find(fixture, scope);
    }
    const isCycle = members.some(({ resource }) => namesInPlaceholders(resource).some((name) => own.has(name)));
    await (isCycle && offers(run.offered, 'transaction') ? this.#createTogether(members) : this.#createInTurn(members));
    return this.#made;
  }

  async #send(request: GatewayRequest, fixture: Fixture): Promise<Answer> {
    const answer = await this.#run.gateway.send(request, this.evidence);
    endIfNotJudged(answer, this.#run);
    if (isSuccess(answer)) return answer;
    const type = fixture.resource?.resourceType ?? 'search';
    const guess = fixture.assumes?.length ? ` The data is partly a guess: ${fixture.assumes.join('; ')}` : '';
    throw new TestEnded(
      'inconclusive',
      `The server refused a ${type} that tests need`,
      `The test needs the ${type} "${fixture.name}", which the server refused with ${describeStatus(answer, this.#run)}.${guess}`,
    );
  }

  async #find(fixture: Fixture, scope: Scope): Promise<void> {
    const { name, find } = fixture;
    if (find === undefined) {
      throw new TestEnded('error', 'The test has a mistake in it', `The fixture "${name}" needs "resource" or "find".`);
    }
    const answer = await this.#send(
      { label: `Find the fixture ${name}`, method: 'GET', url: scope.fill(find) },
      fixture,
    );
    const isSearch = answer.resource?.type === 'searchset';
    const resource = isSearch
      ? resourcesIn(answer.resource).find(({ resourceType }) => resourceType !== 'OperationOutcome')
      : answer.resource;
    if (!resource)
      throw new TestEnded('inconclusive', 'There is no data', `The search for the fixture "${name}" found nothing.`);
    this.#made.set(name, namedFrom({ ...answer, headers: {}, resource }, identityOf(resource)));
  }

  #record({ fixture, scope }: Member, answer: Answer, sent: Resource): void {
    const identity = writtenIdentity(answer, sent.resourceType) ?? this.#made.get(fixture.name)?.identity;
    this.#made.set(fixture.name, namedFrom(answer, identity, sent, scope.madeUp));
  }

  #fill({ scope }: Member, resource: Resource): Resource {
    for (const [name, named] of this.#made) scope.names.set(name, named);
    return scope.fill(resource);
  }

  async #createTogether(members: Member[]): Promise<void> {
    const urnOf = ({ scope }: Member): string => scope.fill('urn:uuid:${uuid:entry}');
    for (const { scope } of members) for (const other of members) scope.names.set(other.fixture.name, urnOf(other));
    const entries = members.map((member) => ({ fullUrl: urnOf(member), resource: member.scope.fill(member.resource) }));
    const label = 'Create fixtures that refer to each other';
    const request = { label, method: 'POST', url: '', headers: PREFER_RESOURCE, resource: transactionOf(entries) };
    const answers = members[0] ? entryAnswers(await this.#send(request, members[0].fixture)) : [];
    const eachAnswer = (sentOf: (member: Member) => Resource): void => {
      for (const [index, member] of members.entries()) {
        this.#record(member, answers[index] ?? { status: 0, headers: {}, body: '', url: '' }, sentOf(member));
      }
    };
    eachAnswer(({ resource }) => resource);
    // Once all the ids are known, so is what the server should hold.
    eachAnswer((member) => this.#fill(member, member.resource));
  }

  async #createInTurn(members: Member[]): Promise<void> {
    const pending = new Set(members.map(({ fixture }) => fixture.name));
    const incomplete: Member[] = [];
    for (const member of members) {
      const { fixture, resource } = member;
      if (namesInPlaceholders(resource).some((name) => pending.has(name))) incomplete.push(member);
      const sent = this.#fill(member, withoutReferencesTo(pending, resource));
      this.#record(member, await this.#send(createRequest(`Create the fixture ${fixture.name}`, sent), fixture), sent);
      pending.delete(fixture.name);
    }
    for (const member of incomplete) {
      const { fixture, scope } = member;
      const complete = this.#fill(member, member.resource);
      const identity = scope.identityOf(fixture.name);
      const headers = { ...PREFER_RESOURCE, ...versionHeaders(scope.named(fixture.name), this.#run) };
      const resource = { ...complete, id: identity.id };
      const label = `Complete the references of the fixture ${fixture.name}`;
      const request = { label, method: 'PUT', url: referenceTo(identity), headers, resource };
      this.#record(member, await this.#send(request, fixture), resource);
    }
  }
}

function reachableFrom(name: string, fixtures: ReadonlyMap<string, Fixture>): Set<string> {
  const reached = new Set([name]);
  for (const each of reached) {
    const fixture = fixtures.get(each);
    for (const next of fixture ? namesNeededByFixture(fixture) : []) reached.add(next);
  }
  return reached;
}

/** The fixture with all those that it needs and that need it in turn, in an order that is the same for each of them. */
function groupOf(name: string, fixtures: ReadonlyMap<string, Fixture>): Fixture[] {
  return [...reachableFrom(name, fixtures)]
    .filter((other) => other === name || reachableFrom(other, fixtures).has(name))
    .sort()
    .flatMap((each) => fixtures.get(each) ?? []);
}

export function sharedFixture(name: string, run: RunContext): Promise<Named> {
  return run.once(`fixture ${name}`, async () => {
    const group = groupOf(name, run.fixtures);
    const made = await run.once(`group ${group[0]?.name}`, async () => {
      const creation = new Creation(run);
      return creation.make(group).catch((error: unknown) => {
        if (!(error instanceof TestEnded)) throw error;
        throw new TestEnded(error.status, error.summary, error.message, [...error.exchanges, ...creation.evidence]);
      });
    });
    return made.get(name) ?? {};
  });
}
