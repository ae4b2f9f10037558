import { STATUS_CODES } from 'node:http';
import type { Assert } from '../../suites/testscript/script.ts';

/** TestScript's names that are not HTTP's reason phrase in camel case, in any Node release. */
const OWN_NAMES = new Map([
  ['okay', 200],
  ['bad', 400],
  ['contentTooLarge', 413],
  ['unprocessable', 422],
  ['unprocessableContent', 422],
]);

/** The status for a code of `assert.response`, such as `notFound`. */
export function statusNamed(name: string): string | undefined {
  const phrase = ([, text]: [string, string | undefined]): boolean =>
    text?.replace(/\W/g, '').toLowerCase() === name.toLowerCase();
  return OWN_NAMES.get(name)?.toString() ?? Object.entries(STATUS_CODES).find(phrase)?.[0];
}

/** Whether the asserts after an operation allow it nothing but success. With none, TestScript demands success. */
export function expectsSuccess(asserts: readonly Assert[]): boolean {
  return asserts.every(({ response, responseCode, operator = 'equals' }) => {
    const codes = responseCode ?? (response && statusNamed(response));
    if (codes === undefined) return true;
    if (operator === 'lessThan') return Number(codes) <= 400;
    if (operator === 'greaterThan') return Number(codes) < 200;
    return (
      (operator === 'equals' || operator === 'in') && codes.split(',').every((code) => code.trim().startsWith('2'))
    );
  });
}
