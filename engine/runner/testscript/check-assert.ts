import { objectsOf, type Resource } from '../../fhir/json-value.ts';
import type { Assert } from '../../suites/testscript/script.ts';
import { isError } from '../../validation/finding.ts';
import { listed } from '../checks/breach.ts';
import { TestEnded } from '../test-ended.ts';
import { headerOf, mediaTypeNamed, type Message } from './message.ts';
import { missingContent } from './minimum-content.ts';
import { isSameValue, operatorNamed, takesValue } from './operators.ts';
import { statusNamed } from './response-codes.ts';
import { missingPrerequisite, scriptFault } from './script-fault.ts';
import type { ScriptState } from './script-state.ts';

/** How an assert did not hold. */
export interface Breach {
  expected: string;
  /** Each value that was found, in full. */
  received: readonly string[];
}

function compare(
  subject: string,
  found: readonly string[],
  code: string,
  wanted: string | undefined,
): Breach | undefined {
  const { words, holds } = operatorNamed(code);
  if (wanted === undefined && takesValue(code))
    throw scriptFault(`The assert on ${subject} gives no value to compare with.`);
  if (holds(found, wanted ?? '')) return undefined;
  return { expected: `${subject} ${words}${takesValue(code) ? ` ${wanted}` : ''}`, received: found };
}

function noResource({ unreadable }: Message): Breach {
  return { expected: 'a FHIR resource', received: [unreadable ? `a body that is not one (${unreadable})` : 'no body'] };
}

function checkStatus(
  { response, responseCode, operator }: Assert,
  { status }: Message,
  state: ScriptState,
): Breach | undefined {
  const wanted = responseCode === undefined ? statusNamed(response ?? '') : state.fill(responseCode);
  if (wanted === undefined) throw scriptFault(`"${response}" is not a response code of TestScript.`);
  if (status === undefined) throw scriptFault('The assert asks for the status of something that is not a response.');
  return compare('the status', [String(status)], operator ?? (wanted.includes(',') ? 'in' : 'equals'), wanted);
}

function checkContentType({ contentType = '', operator = 'equals' }: Assert, message: Message): Breach | undefined {
  const normal = (text: string): string => text.toLowerCase().replaceAll(' ', '');
  const wanted = normal(contentType.split(',').map(mediaTypeNamed).join(','));
  const header = normal(headerOf(message, 'content-type') ?? '');
  const found = wanted.includes(';') || /contains/i.test(operator) ? header : header.replace(/;.*/s, '');
  return compare('Content-Type', found ? [found] : [], operator, wanted);
}

function checkSelection(assert: Assert, message: Message, state: ScriptState): Breach | undefined {
  const { headerField, compareToSourceId, value } = assert;
  const inSource = { expression: assert.compareToSourceExpression, path: assert.compareToSourcePath };
  const selector = (headerField ?? assert.expression ?? assert.path) ? assert : inSource;
  const subject = headerField ? `the header ${headerField}` : (selector.expression ?? selector.path ?? '');
  const comparesToSource = value === undefined && compareToSourceId !== undefined;
  const hasValue = value !== undefined || comparesToSource;
  const implied = hasValue ? 'equals' : selector.expression ? 'eval' : 'notEmpty';
  const operator = assert.operator === 'equals' || assert.operator === undefined ? implied : assert.operator;
  if (!headerField && !message.resource && (operator !== 'empty' || message.unreadable)) return noResource(message);
  const found = state.select(selector, message);
  if (!comparesToSource) {
    const wanted = value === undefined ? undefined : state.fill(value);
    return compare(subject, found, operator === 'eval' && wanted !== undefined ? 'equals' : operator, wanted);
  }
  const wanted = state.select(
    (inSource.expression ?? inSource.path) ? inSource : selector,
    state.message(compareToSourceId),
  );
  if (wanted.length === 0) throw missingPrerequisite(`"${compareToSourceId}" has no value to compare ${subject} with.`);
  if (operator !== 'equals' && operator !== 'notEquals')
    return compare(subject, found, operator, /^(in|notIn)$/.test(operator) ? wanted.join(',') : wanted[0]);
  const isSame =
    wanted.length === 1
      ? isSameValue(found[0], wanted[0])
      : wanted.length === found.length && wanted.every((each, index) => isSameValue(found[index], each));
  if (isSame === (operator === 'equals')) return undefined;
  return {
    expected: `${subject} ${operatorNamed(operator).words} ${listed(wanted.map((each) => state.quote(each)))}`,
    received: found,
  };
}

function checkMinimum(id: string, resource: Resource, state: ScriptState): Breach | undefined {
  const minimum = state.message(id).resource;
  if (!minimum) throw scriptFault(`The minimum "${id}" is not a FHIR resource.`);
  const missing = missingContent(minimum, resource);
  return missing.length === 0
    ? undefined
    : { expected: `all the content of "${id}"`, received: [`a resource that lacks or alters ${listed(missing)}`] };
}

function checkProfile(id: string, message: Message, resource: Resource, state: ScriptState): Breach | undefined {
  const { validator } = state.services;
  const url = state.script.profiles.get(id);
  if (url === undefined) throw scriptFault(`The script declares no profile "${id}".`);
  if (!validator.definitions.structure(url)) {
    throw new TestEnded(
      'inconclusive',
      'A profile of the script is not loaded',
      `The profile ${url} is not loaded. Give the run the guide that defines it.`,
    );
  }
  const findings = validator.validate(message.parsed ?? resource, { profiles: [url] });
  for (const finding of findings) if (finding.unchecked) state.unchecked.add(finding.message);
  const errors = findings
    .filter(isError)
    .map(({ location, message: text }) => `${location}: ${text.replace(/\.$/, '')}`);
  return errors.length === 0 ? undefined : { expected: `a resource that conforms to ${url}`, received: errors };
}

/** A Bundle with no matches has nowhere to navigate, and one that holds them all has no next page. */
function checkNavigation(bundle: Resource): Breach | undefined {
  if (bundle.resourceType !== 'Bundle') return { expected: 'a Bundle', received: [bundle.resourceType] };
  const relations = objectsOf(bundle.link)
    .filter(({ url }) => url)
    .map(({ relation }) => String(relation));
  const matches = objectsOf(bundle.entry).filter(
    ({ search }) => (objectsOf(search)[0]?.mode ?? 'match') === 'match',
  ).length;
  const hasMore = Number(bundle.total) > matches;
  if (matches === 0 && !hasMore) return undefined;
  const wanted = [
    'first',
    'last',
    ...(hasMore && !relations.some((relation) => relation.startsWith('prev')) ? ['next'] : []),
  ];
  return wanted.every((relation) => relations.includes(relation))
    ? undefined
    : { expected: `the links ${listed(wanted)}`, received: relations };
}

function checkBody(assert: Assert, message: Message, state: ScriptState): Breach | undefined {
  const { minimumId, validateProfileId, navigationLinks, operator = 'equals' } = assert;
  const { resource } = message;
  if (!resource) return noResource(message);
  return (
    (assert.resource
      ? compare('the resource type', [resource.resourceType], operator, assert.resource.replace(/^.*\//, ''))
      : undefined) ??
    (minimumId ? checkMinimum(minimumId, resource, state) : undefined) ??
    (validateProfileId ? checkProfile(validateProfileId, message, resource, state) : undefined) ??
    (navigationLinks ? checkNavigation(resource) : undefined)
  );
}

export function isAboutRequest({ direction, requestMethod, requestURL }: Assert): boolean {
  return direction === 'request' || requestMethod !== undefined || requestURL !== undefined;
}

export function subjectOf(assert: Assert, state: ScriptState): Message {
  if (assert.sourceId) return state.message(assert.sourceId);
  return state.latest()[isAboutRequest(assert) ? 'request' : 'response'];
}

function checkRequestLine(
  { requestMethod, requestURL, operator = 'equals' }: Assert,
  message: Message,
  state: ScriptState,
): Breach | undefined {
  const { method, url } =
    'method' in message ? (message as Message & { method: string; url: string }) : state.latest().request;
  if (requestURL === undefined)
    return compare('the request method', [method.toLowerCase()], operator, requestMethod?.toLowerCase());
  const wanted = state.fill(requestURL);
  // The script writes the URL as it was before it was encoded.
  const decoded = url.replace(/(%[0-9a-f]{2})+/gi, (bytes) => Buffer.from(bytes.replaceAll('%', ''), 'hex').toString());
  return compare('the request URL', [wanted.includes('%') ? url : decoded], operator, wanted);
}

/** Undefined if the assert holds. Throws `TestEnded` if it cannot be evaluated. */
export function checkAssert(assert: Assert, state: ScriptState): Breach | undefined {
  const message = subjectOf(assert, state);
  const selects =
    assert.headerField ??
    assert.expression ??
    assert.path ??
    assert.compareToSourceExpression ??
    assert.compareToSourcePath;
  const readsBody = assert.resource ?? assert.minimumId ?? assert.validateProfileId ?? assert.navigationLinks;
  return (
    ((assert.response ?? assert.responseCode) ? checkStatus(assert, message, state) : undefined) ??
    ((assert.requestMethod ?? assert.requestURL) ? checkRequestLine(assert, message, state) : undefined) ??
    (assert.contentType ? checkContentType(assert, message) : undefined) ??
    (selects ? checkSelection(assert, message, state) : undefined) ??
    (readsBody ? checkBody(assert, message, state) : undefined)
  );
}
