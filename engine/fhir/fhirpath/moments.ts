/** A date, a time, or both, to the precision that it was written with. */
interface Moment {
  /** Year to seconds for a date, and hours to seconds for a time. Seconds carry their fraction. */
  parts: number[];
  zone: string | undefined;
}

const DATE = /^(\d{4})(?:-(\d\d)(?:-(\d\d)(?:T(\d\d)(?::(\d\d)(?::(\d\d(?:\.\d+)?))?)?(Z|[+-]\d\d:\d\d)?)?)?)?$/;
const TIME = /^(\d\d)(?::(\d\d)(?::(\d\d(?:\.\d+)?))?)?$/;

function parseMoment(text: string): Moment | undefined {
  const match = DATE.exec(text) ?? TIME.exec(text);
  if (!match) return undefined;
  const parts: number[] = [];
  for (let group = 1; group <= 6 && match[group] !== undefined; group++) parts.push(Number(match[group]));
  return { parts, zone: match[7] };
}

/** A time of day without a zone counts as UTC, so that a verdict does not depend on where it is reached. */
function partsInUtc({ parts, zone }: Moment): number[] {
  if (zone === undefined || zone === 'Z') return parts;
  const [year = 0, month = 1, day = 1, hour = 0, minute = 0, second = 0] = parts;
  const offset = (zone.startsWith('-') ? -1 : 1) * (Number(zone.slice(1, 3)) * 60 + Number(zone.slice(4)));
  const utc = new Date(0);
  utc.setUTCFullYear(year, month - 1, day);
  utc.setUTCHours(hour, minute - offset);
  const date = [utc.getUTCFullYear(), utc.getUTCMonth() + 1, utc.getUTCDate()];
  return [...date, utc.getUTCHours(), utc.getUTCMinutes(), second].slice(0, parts.length);
}

/** Undefined if either is malformed, or they agree as far as the less precise one goes. */
export function compareMoments(leftText: string, rightText: string): number | undefined {
  if (leftText === rightText) return 0;
  const left = parseMoment(leftText);
  const right = parseMoment(rightText);
  if (!left || !right) return undefined;
  const shifts = left.parts.length > 3 && right.parts.length > 3 && left.zone !== right.zone;
  const [a, b] = shifts ? [partsInUtc(left), partsInUtc(right)] : [left.parts, right.parts];
  for (let index = 0; index < Math.min(a.length, b.length); index++) {
    if (a[index] !== b[index]) return (a[index] ?? 0) - (b[index] ?? 0);
  }
  return a.length === b.length ? 0 : undefined;
}

/** The same for equal moments. */
export function momentKey(text: string): string {
  const moment = parseMoment(text);
  return moment ? partsInUtc(moment).join() : text;
}

/** The earliest or latest moment that the text could stand for. `type` is `Date`, `DateTime` or `Time`. */
export function momentBoundary(text: string, type: string, side: 'low' | 'high'): string | undefined {
  const moment = parseMoment(text);
  if (!moment) return undefined;
  const isLow = side === 'low';
  const clock = text.replace(/^\d{4}[^T]*T?/, '').replace(/[Z+-].*/, '');
  const time = clock + (isLow ? '00:00:00.000' : '23:59:59.999').slice(clock.length);
  if (type === 'Time') return time;
  const [year = 0, month = isLow ? 1 : 12] = moment.parts;
  const day = moment.parts[2] ?? (isLow ? 1 : new Date(Date.UTC(year, month, 0)).getUTCDate());
  const date = `${text.slice(0, 4)}-${String(month).padStart(2, '0')}-${String(day).padStart(2, '0')}`;
  return type === 'Date' ? date : `${date}T${time}${moment.zone ?? (isLow ? '+14:00' : '-12:00')}`;
}

/** The local time now, with its zone. */
export function currentMoment(): string {
  const now = new Date();
  const offset = -now.getTimezoneOffset();
  const local = new Date(now.getTime() + offset * 60_000).toISOString().slice(0, -1);
  return `${local}${offset < 0 ? '-' : '+'}${new Date(Math.abs(offset) * 60_000).toISOString().slice(11, 16)}`;
}
