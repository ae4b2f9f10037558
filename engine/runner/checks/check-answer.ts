import { counted } from '../../base/counted.ts';
import { isResource } from '../../fhir/json-value.ts';
import { compileRegex } from '../../fhir/regex.ts';
import type { Expectation, Statuses } from '../../suites/expectation-schema.ts';
import { entryAnswers, errorsIn, isAmong, nextLinkOf, type Answer } from '../answer.ts';
import { mediaTypeOf } from '../gateway.ts';
import type { TestContext } from '../run-context.ts';
import {
  describeBody,
  describeStatus,
  endIfNotJudged,
  listed,
  shorten,
  type Breach,
  type StepOutcome,
} from './breach.ts';
import { checkConformance, checkSameAs, checkThat, valuesAt } from './check-content.ts';
import { ResultsCheck } from './check-results.ts';

function hasBody({ body }: Answer): boolean {
  return body.trim() !== '';
}

function checkStatus(statuses: Statuses, answer: Answer, { run }: TestContext): Breach[] {
  if (isAmong(answer.status, statuses)) return [];
  const classes = statuses.filter((status) => typeof status === 'string');
  const distinct = statuses.filter((status) => typeof status === 'string' || !isAmong(status, classes));
  const expected = listed(distinct, 'or', distinct.length);
  const isSameClass = statuses.some((status) => String(status)[0] === String(answer.status)[0]);
  const cause = `the server answered ${answer.status} where ${expected} was due`;
  return [{ expected, received: describeStatus(answer, run), cause, detail: '', endsTest: !isSameClass }];
}

function checkHeaders({ headers = {}, format }: Expectation, answer: Answer): Breach[] {
  const breaches = Object.entries(headers).flatMap(([name, wanted]): Breach[] => {
    const value = Object.hasOwn(answer.headers, name.toLowerCase()) ? answer.headers[name.toLowerCase()] : undefined;
    const received = value === undefined ? 'none' : `"${shorten(value)}"`;
    const cause = `the ${name} header is ${value === undefined ? 'missing' : 'wrong'}`;
    if (typeof wanted === 'boolean') {
      const expected = wanted ? `the header ${name}` : `no header ${name}`;
      return wanted === (value !== undefined) ? [] : [{ expected, received, cause }];
    }
    const [verb, text] = 'contains' in wanted ? ['contain', wanted.contains] : ['match', wanted.matches];
    const holds = value !== undefined && (verb === 'contain' ? value.includes(text) : compileRegex(text).test(value));
    return holds ? [] : [{ expected: `the header ${name} to ${verb} ${text}`, received, cause }];
  });
  if (!format) return breaches;
  const label = answer.headers['content-type'] ?? 'none';
  if (answer.parsed?.format !== format) {
    const received = answer.parsed ? answer.parsed.format.toUpperCase() : describeBody(answer);
    breaches.push({ expected: format.toUpperCase(), received, cause: 'the answer is not in the format asked for' });
  } else if (label.split(';')[0]?.trim().toLowerCase() !== mediaTypeOf(format)) {
    const expected = `the Content-Type ${mediaTypeOf(format)}`;
    breaches.push({ expected, received: shorten(label), cause: "the Content-Type is not FHIR's media type" });
  }
  return breaches;
}

function checkEntries(expected: Expectation[], answer: Answer, context: TestContext): StepOutcome[] {
  const entries = entryAnswers(answer);
  if (entries.length !== expected.length) {
    const cause = 'the response does not have one entry for each request';
    return [
      {
        breaches: [{ expected: counted(expected.length, 'entry', 'entries'), received: String(entries.length), cause }],
      },
    ];
  }
  return entries.map((entry, index) => {
    const { breaches, unchecked } = checkAnswer(expected.slice(index, index + 1), ['2xx'], entry, context);
    const inEntry = (breach: Breach): Breach => ({
      ...breach,
      expected: `${breach.expected} in entry ${index + 1}`,
      endsTest: false,
    });
    return { breaches: breaches.map(inEntry), unchecked };
  });
}

function checkBody(expectation: Expectation, answer: Answer, context: TestContext): StepOutcome[] {
  const { resourceType, outcome, emptyBody, sameAs, conformsTo, that = [], results, entries, parts = [] } = expectation;
  const { resource } = answer;
  const { run } = context;
  const wrongBody = (expected: string, cause: string): StepOutcome[] => [
    { breaches: [{ expected, received: describeBody(answer), cause }] },
  ];
  if (emptyBody !== undefined && emptyBody === hasBody(answer)) {
    return emptyBody ? wrongBody('no body', 'the answer has a body') : wrongBody('a body', 'the answer has no body');
  }
  if (outcome !== undefined && outcome !== errorsIn(resource).length > 0) {
    if (!outcome) return wrongBody('no error', 'the answer reports an error');
    return wrongBody('an OperationOutcome that reports an error', 'an error comes without an OperationOutcome');
  }
  const type = resourceType ?? (results || entries ? 'Bundle' : undefined);
  if (!type && !sameAs && !conformsTo && that.length + parts.length === 0) return [];
  if (!resource || (type && resource.resourceType !== type)) {
    return wrongBody(type ? `the resource type ${type}` : 'a resource', 'the answer does not hold the resource due');
  }
  const outcomes: StepOutcome[] = [
    { breaches: checkSameAs(expectation, resource, context) },
    { breaches: that.flatMap((check) => checkThat(check, resource, run)) },
    ...(conformsTo ? [checkConformance(answer.parsed ?? resource, conformsTo, run, expectation.rules)] : []),
    ...parts.flatMap((part) =>
      valuesAt(part.path, resource, run)
        .filter(isResource)
        .map((each) => checkConformance(each, part.conformsTo, run)),
    ),
    ...(entries ? checkEntries(entries, answer, context) : []),
  ];
  if (!results) return outcomes;
  const [first] = results.finds ?? [];
  const check = new ResultsCheck(results, first && context.scope.identityOf(first).type, context);
  check.addPage(resource);
  const sawAll = nextLinkOf(resource) === undefined;
  const unchecked = sawAll || check.isSettled() ? [] : ['the later pages of a search'];
  return [...outcomes, { breaches: check.breaches(sawAll), unchecked }];
}

/** Every expectation is checked, except that the rest mean nothing once the status is of the wrong class. */
export function checkAnswer(given: Expectation[], usual: Statuses, answer: Answer, context: TestContext): StepOutcome {
  const applying = given.filter(
    ({ ifStatus, ifBody = hasBody(answer) }) =>
      ifBody === hasBody(answer) && (!ifStatus || isAmong(answer.status, ifStatus)),
  );
  const statesStatus = applying.some(({ status }) => status);
  const expectations = statesStatus ? applying : [{ status: usual }, ...applying];
  endIfNotJudged(
    answer,
    context.run,
    expectations.flatMap(({ status }) => status ?? []),
  );

  const explained = ({ level, meaning }: Expectation, breach: Breach): Breach => ({
    ...breach,
    level: breach.level ?? level,
    ...(meaning && { cause: meaning, detail: undefined }),
  });
  // There is one status, so the first expectation that it breaks says all.
  const breaches = expectations
    .flatMap((expectation) =>
      checkStatus(expectation.status ?? [answer.status], answer, context).map((each) => explained(expectation, each)),
    )
    .slice(0, 1);
  const fatal = breaches.find(({ endsTest }) => endsTest);
  if (fatal) return { breaches: [fatal] };
  const unchecked: string[] = [];
  for (const expectation of expectations) {
    for (const outcome of [
      { breaches: checkHeaders(expectation, answer) },
      ...checkBody(expectation, answer, context),
    ]) {
      breaches.push(...outcome.breaches.map((breach) => explained(expectation, breach)));
      unchecked.push(...('unchecked' in outcome ? (outcome.unchecked ?? []) : []));
    }
  }
  return { breaches, unchecked };
}
