import type { Level } from '../../results/result.ts';
import { asLiteral } from '../../suites/placeholders.ts';
import type { Test } from '../../suites/suite-schema.ts';
import type { GenerationContext, Subject } from '../context.ts';
import { weakerOf, type TypeExpectations } from '../expectations.ts';
import { describedTest, type Case } from './specimens/case.ts';

/** Tried where a guide declares no parameters, on a server that claims them. */
const USUAL_PARAMETERS = ['_id', 'identifier', 'patient', 'status', 'code'];

/** A breach of a MAY is not reported, but data that is there must be right whether or not it had to be there. */
function atLeastShould(level: Level): Level {
  return level === 'MAY' ? 'SHOULD' : level;
}

function* dataCases({ name, type, profile }: Subject, expected: TypeExpectations): Generator<Case> {
  const survey = { do: 'survey', type, profile: profile && asLiteral(profile.url) } as const;
  const common = { level: atLeastShould(expected.level), profile: profile?.url, needs: [type] };
  yield {
    ...common,
    name: 'valid',
    title: `The ${name} data on the server is valid`,
    source: ['conformance-rules.html#conformance', 'A resource SHALL meet every rule of its profile.'],
    steps: [{ ...survey, check: 'valid' }],
  };
  if (profile?.snapshot.element.some(({ mustSupport }) => mustSupport)) {
    yield {
      ...common,
      name: 'must-support',
      title: `The ${name} data on the server shows every must-support element`,
      source: ['profiling.html#mustsupport', 'A server SHALL support each must-support element.'],
      steps: [{ ...survey, check: 'must-support' }],
    };
  }
  yield {
    ...common,
    name: 'references',
    title: `The references in the ${name} data on the server resolve`,
    source: ['references.html#literal', 'A reference SHALL point to an actual resource, and SHALL be resolvable.'],
    steps: [{ ...survey, check: 'references' }],
  };
}

function parametersOf(expected: TypeExpectations, { guide, expectations }: GenerationContext): Map<string, Level> {
  const defined = guide.definitions
    .searchParameters(expected.type)
    .filter(({ type, expression }) => expression && type !== 'composite' && type !== 'special');
  const own = new Set(guide.files.map(({ resource }) => resource.url));
  const wanted: [string, Level][] = expectations.statement
    ? expected.searchParameters.map(({ name, level }) => [name, level])
    : defined
        .filter(({ code, url }) => own.has(url) || USUAL_PARAMETERS.includes(code))
        .map(({ code }) => [code, 'MAY']);
  return new Map(wanted.filter(([name]) => /^[\w-]+$/.test(name) && defined.some(({ code }) => code === name)));
}

function* interactionCases(expected: TypeExpectations, context: GenerationContext): Generator<Case> {
  const { type, interactions } = expected;
  const read = interactions.get('read');
  if (read) {
    yield {
      name: 'read',
      title: `A ${type} that is on the server can be read`,
      level: atLeastShould(read),
      source: ['http.html#read', 'The resource that a read returns SHALL have the id in the URL.'],
      needs: [`${type} read`],
      steps: [{ do: 'survey', type, check: 'read' }],
    };
  }
  for (const [parameter, level] of parametersOf(expected, context)) {
    yield {
      name: `search/${parameter}`,
      title: `A ${type} that is on the server is found by its ${parameter}`,
      level: atLeastShould(weakerOf(level, interactions.get('search-type') ?? 'MAY')),
      source: ['search.html#ptypes', 'A search returns the resources that match its parameters.'],
      needs: [`${type} search ${parameter}`],
      steps: [{ do: 'survey', type, check: 'search', parameter }],
    };
  }
}

/** For servers that take no writes. The run is given patients or searches, and these examine the data they lead to. */
export function* readOnlyTests(context: GenerationContext): Generator<Test> {
  for (const [type, subjects] of Map.groupBy(context.subjects, (subject) => subject.type)) {
    const expected = context.expectations.types.get(type);
    if (!expected?.interactions.has('read') && !expected?.interactions.has('search-type')) continue;
    for (const subject of subjects) {
      for (const each of dataCases(subject, expected)) yield describedTest('read-only', subject.name, each, context);
    }
    for (const each of interactionCases(expected, context)) yield describedTest('read-only', type, each, context);
  }
}
