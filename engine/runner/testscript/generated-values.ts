import { randomInt, randomUUID } from 'node:crypto';
import { scriptFault } from './script-fault.ts';

const LETTERS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ';
const DIGITS = '0123456789';
const MILLISECONDS = new Map([
  ['d', 86_400_000],
  ['D', 86_400_000],
  ['H', 3_600_000],
  ['h', 3_600_000],
  ['m', 60_000],
  ['s', 1000],
]);
const MONTHS = new Map([
  ['y', 12],
  ['Y', 12],
  ['M', 1],
]);
const DATE_TIME = /^(\d{4}-\d\d-\d\d)(?:T(\d\d:\d\d:\d\d)(?:\.\d+)?(Z|[+-]\d\d:\d\d)?)?$/;

function randomText(kind: string, length: number): string {
  // Starting with a zero would make it an invalid number.
  const first = kind === 'D' ? DIGITS.slice(1) : LETTERS;
  const rest = (kind.includes('C') ? LETTERS : '') + (kind.includes('D') ? DIGITS : '');
  return Array.from({ length }, (_, index) => (index === 0 ? first : rest))
    .map((from) => from[randomInt(from.length)])
    .join('');
}

/** In this computer's time zone, so that "today" is the tester's today. */
function now(): string {
  const offset = -new Date().getTimezoneOffset();
  const zone = new Date(Math.abs(offset) * 60_000).toISOString().slice(11, 16);
  return `${new Date(Date.now() + offset * 60_000).toISOString().slice(0, 19)}${offset < 0 ? '-' : '+'}${zone}`;
}

function addMonths(date: Date, months: number): void {
  const day = date.getUTCDate();
  date.setUTCMonth(date.getUTCMonth() + months);
  // A month after 31 January is the end of February, not early March.
  if (date.getUTCDate() !== day) date.setUTCDate(0);
}

/** `offsets` alternates a unit and a signed amount. The arithmetic is on the wall clock, so the zone is kept. */
function shifted(start: string, offsets: string[], withTime: boolean, placeholder: string): string {
  const [, day, time = '00:00:00', zone = 'Z'] = DATE_TIME.exec(start.trim()) ?? [];
  const date = new Date(`${day}T${time}Z`);
  for (let index = 0; index < offsets.length; index += 2) {
    const [unit = '', amount = ''] = offsets.slice(index);
    const months = MONTHS.get(unit);
    const count = /^[+-]?\d+$/.test(amount) ? Number(amount) : Number.NaN;
    if (months) addMonths(date, months * count);
    else date.setTime(date.getTime() + (MILLISECONDS.get(unit) ?? Number.NaN) * count);
  }
  if (Number.isNaN(date.getTime())) {
    throw scriptFault(
      `\${${placeholder}} needs a whole date (it has "${start}") and pairs of a unit (y, M, d, H, m, s) and a number.`,
    );
  }
  return withTime ? date.toISOString().slice(0, 19) + zone : date.toISOString().slice(0, 10);
}

/** The placeholders that Touchstone introduced and that published scripts rely on. */
export class GeneratedValues {
  readonly #unique: Map<string, string>;

  /** `${CD12}` is the run's token, by which the ledger knows the run's own data. */
  constructor(token: string) {
    this.#unique = new Map([['CD12', token]]);
  }

  /** Undefined if it is none of them. `${C7}` and its kin keep their value throughout a run; `${UUID}` never does. */
  valueOf(placeholder: string, variable: (name: string) => string): string | undefined {
    const [name = '', ...rest] = placeholder.split(',').map((part) => part.trim());
    const [, kind, length] = /^(C|D|CD)([1-9]|1\d|20)$/.exec(name) ?? [];
    if (kind) {
      if (!this.#unique.has(name)) this.#unique.set(name, randomText(kind, Number(length)));
      return this.#unique.get(name);
    }
    if (/^UUID(-ST)?(-NODASH)?$/.test(name)) {
      return (
        (name.includes('-ST') ? 'urn:uuid:' : '') + randomUUID().replaceAll('-', name.endsWith('NODASH') ? '' : '-')
      );
    }
    if (/^CURRENTDATE(TIME)?$/.test(name)) return shifted(now(), rest, name.endsWith('TIME'), placeholder);
    if (/^DATE(TIME)?$/.test(name))
      return shifted(variable(rest[0] ?? ''), rest.slice(1), name.endsWith('TIME'), placeholder);
    return undefined;
  }
}
