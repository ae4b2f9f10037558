import {
  isObject,
  isResource,
  type JsonObject,
  type JsonValue,
  objectsOf,
  type Resource,
  stringOf,
} from '../../fhir/json-value.ts';
import { splitCanonical } from '../canonical.ts';
import { MEMBER, type Membership, notMember, unchecked } from './answers.ts';

/** Whether a code is in a value set, passes some filters, or just exists. This is all that a server is ever told. */
export interface Question {
  valueSet?: string;
  system: string | undefined;
  version: string | undefined;
  code: string;
  filter?: JsonValue | undefined;
}

const DOES_NOT_KNOW =
  /unknown (code ?)?system|(code ?system|value ?set)\b.{0,200}\b(not (be )?(found|known|supported|resolved)|is unknown)|unable to (find|resolve|expand|check|provide)/i;

/** https://hl7.org/fhir/R4/valueset-operation-validate-code.html */
export function requestFor({ valueSet, system, version, code, filter }: Question): { path: string; body: Resource } {
  const parameter: JsonObject[] = [
    system === undefined
      ? { name: 'code', valueCode: code }
      : { name: 'coding', valueCoding: { system, version, code } },
  ];
  if (system === undefined) parameter.push({ name: 'inferSystem', valueBoolean: true });
  if (valueSet === undefined) {
    // The server cannot know a guide's value set, so it is sent the one part that could not be decided here.
    const compose = { include: [{ system, version, filter }] };
    parameter.push({ name: 'valueSet', resource: { resourceType: 'ValueSet', status: 'active', compose } });
  } else {
    const canonical = splitCanonical(valueSet);
    parameter.push({ name: 'url', valueUri: canonical.url });
    if (canonical.version) parameter.push({ name: 'valueSetVersion', valueString: canonical.version });
  }
  return { path: 'ValueSet/$validate-code', body: { resourceType: 'Parameters', parameter } };
}

/** Undefined if the reply is not FHIR. A "no" from a server that lacks the code system or value set is no answer. */
export function answerIn(reply: JsonValue): Membership | undefined {
  if (!isResource(reply)) return undefined;
  if (reply.resourceType === 'OperationOutcome') {
    const [issue] = objectsOf(reply.issue);
    return cannotSay(
      stringOf(isObject(issue?.details) ? issue.details.text : undefined) ?? stringOf(issue?.diagnostics),
    );
  }
  const parameters = new Map(objectsOf(reply.parameter).map((parameter) => [parameter.name, parameter]));
  const result = parameters.get('result')?.valueBoolean;
  if (typeof result !== 'boolean') return undefined;
  if (result) return MEMBER;
  const message = stringOf(parameters.get('message')?.valueString);
  const outcome = parameters.get('issues')?.resource;
  const issues = objectsOf(isObject(outcome) ? outcome.issue : undefined);
  const causes = [parameters.get('cause')?.valueCode, ...issues.map(({ code }) => code)];
  const lacksContent =
    parameters.has('x-unknown-system') ||
    parameters.has('x-caused-by-unknown-system') ||
    causes.some((cause) => cause === 'not-found' || cause === 'not-supported' || cause === 'too-costly') ||
    (issues.length === 0 && DOES_NOT_KNOW.test(message ?? ''));
  return lacksContent
    ? cannotSay(message)
    : notMember(`The terminology server says: ${message ?? 'not a valid code.'}`);
}

function cannotSay(message: string | undefined): Membership {
  return unchecked(`The terminology server could not say${message ? `: ${message}` : '.'}`);
}
