import { isNumber } from '../../fhir/json-value.ts';
import type { FhirVersion } from '../../fhir/versions.ts';
import type { Item } from '../instance/item.ts';
import { STRING_LENGTH } from '../instance/scalars.ts';
import { quote, type Report } from '../report.ts';
import { uriExpectation } from './uris.ts';

/** Says what was expected, where the text is not that. */
type Format = (text: string, version: FhirVersion) => string | undefined;

const INT_MAX = 2 ** 31 - 1;
const DATE = String.raw`(?!0000)\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01])`;
const PARTIAL_DATE = String.raw`(?!0000)\d{4}(?:-(?:0[1-9]|1[0-2]))?`;
const TIME = String.raw`(?:[01]\d|2[0-3]):[0-5]\d:(?:[0-5]\d|60)(?:\.\d+)?`;
const INSTANT = String.raw`${DATE}T${TIME}(?:Z|[+-](?:(?:0\d|1[0-3]):[0-5]\d|14:00))`;
const ANY_DECIMAL = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;
const R5_DECIMAL = /^-?\d{1,18}(?:\.\d{1,17})?(?:[eE][+-]?\d{1,10})?$/;
// oxlint-disable-next-line no-control-regex -- these are what it looks for
const CONTROL_CHARACTER = /[\u0000-\u0008\u000B\u000C\u000E-\u001F]/;

function matching(pattern: RegExp, expected: string): Format {
  return (text) => (pattern.test(text) ? undefined : expected);
}

function temporal(source: string, expected: string): Format {
  const pattern = new RegExp(`^(?:${source})$`);
  return (text, version) => {
    if (!pattern.test(text)) return expected;
    if (version === '5.0' && /\.\d{10}/.test(text)) return 'at most nine digits after the seconds';
    return text[7] === '-' && !isOnCalendar(text) ? 'a day that is on the calendar' : undefined;
  };
}

function isOnCalendar(date: string): boolean {
  const day = Number(date.slice(8, 10));
  return day <= 28 || new Date(`${date.slice(0, 10)}T00:00:00Z`).getUTCDate() === day;
}

function whole(least: number): Format {
  return (text) => {
    const isValid = /^(?:0|[-+]?[1-9]\d*)$/.test(text) && Number(text) >= least && Number(text) <= INT_MAX;
    return isValid ? undefined : `a whole number from ${least} to ${INT_MAX}`;
  };
}

const NUMBER_FORMATS = new Map<string, Format>([
  ['integer', whole(-INT_MAX - 1)],
  ['unsignedInt', whole(0)],
  ['positiveInt', whole(1)],
  [
    'decimal',
    (text, version) => {
      if (!ANY_DECIMAL.test(text)) return 'a decimal number';
      return version === '5.0' && !R5_DECIMAL.test(text)
        ? 'at most 18 digits before the point and 17 after'
        : undefined;
    },
  ],
]);

const TEXT_FORMATS = new Map<string, Format>([
  ['code', matching(/^\S+(?: \S+)*$/, 'a code with no white space but single spaces inside it')],
  ['id', matching(/^[A-Za-z0-9.-]{1,64}$/, 'an id of up to 64 letters, digits, hyphens and dots')],
  ['date', temporal(`${DATE}|${PARTIAL_DATE}`, 'a date as YYYY, YYYY-MM or YYYY-MM-DD')],
  [
    'dateTime',
    temporal(`${INSTANT}|${DATE}|${PARTIAL_DATE}`, 'a date, or a date and time with seconds and a time zone'),
  ],
  ['instant', temporal(INSTANT, 'an instant with seconds and a time zone, such as 2024-05-31T13:05:00Z')],
  ['time', temporal(TIME, 'a time as hh:mm:ss')],
  [
    'integer64',
    (text) => {
      const isValid = /^(?:0|[-+]?[1-9]\d{0,18})$/.test(text) && BigInt.asIntN(64, BigInt(text)) === BigInt(text);
      return isValid ? undefined : 'a whole number of 64 bits';
    },
  ],
  [
    'base64Binary',
    (text, version) => {
      const compact = text.replace(/\s+/g, '');
      if (compact.length % 4 !== 0) return 'base64, which comes in groups of four characters';
      return version === '5.0' && compact.length < text.length ? 'base64 without white space' : undefined;
    },
  ],
  ...['uri', 'url', 'canonical', 'oid', 'uuid'].map((type): [string, Format] => [
    type,
    (text, version) => uriExpectation(text, type, version),
  ]),
]);

export function isBase64(text: string): boolean {
  const padding = text.indexOf('=');
  return /^[A-Za-z0-9+/=\s]*$/.test(text) && (padding < 0 || /^=\s*(?:=\s*)?$/.test(text.slice(padding)));
}

export function hasJsonTypeOf({ value, type }: Item): boolean {
  if (NUMBER_FORMATS.has(type)) return isNumber(value);
  return typeof value === (type === 'boolean' ? 'boolean' : 'string');
}

export function checkPrimitive(item: Item, version: FhirVersion, report: Report): void {
  const { value, type } = item;
  if (value === undefined) return;
  const expected = expectationOf(item, version);
  if (expected !== undefined) {
    item.isMalformed = true;
    report.error(item, 'value', `Expected ${expected}, got ${quote(value)}.`);
  } else if (typeof value !== 'string') {
    return;
  } else if (type === 'base64Binary') {
    if (!isBase64(value)) report.warning(item, 'value', `Expected only base64 characters, got ${quote(value)}.`);
  } else if (type === 'string' || type === 'markdown') {
    if (value.trim() === '') report.warning(item, 'value', 'Expected some text, got only white space.');
    else if (CONTROL_CHARACTER.test(value)) {
      report.warning(item, 'value', `Expected text that XML can carry, got a control character in ${quote(value)}.`);
    }
  }
}

function expectationOf({ value, type }: Item, version: FhirVersion): string | undefined {
  if (type === 'boolean') return typeof value === 'boolean' ? undefined : 'true or false';
  const numberFormat = NUMBER_FORMATS.get(type);
  if (numberFormat) {
    if (isNumber(value)) return numberFormat(String(value), version);
    return (typeof value === 'string' ? numberFormat(value, version) : undefined) ?? 'a JSON number';
  }
  if (typeof value !== 'string') return `a JSON string for a ${type}`;
  if (value === '') return 'a value (leave an empty element out)';
  if (value.length > STRING_LENGTH && (type === 'string' || type === 'markdown' || type === 'code')) {
    return `at most ${STRING_LENGTH} characters`;
  }
  return TEXT_FORMATS.get(type)?.(value, version);
}
