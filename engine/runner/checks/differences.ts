import {
  type Decimal,
  isNumber,
  isObject,
  isResource,
  type JsonObject,
  type JsonValue,
} from '../../fhir/json-value.ts';

type Value = JsonValue | undefined;

/** Something sent that did not come back. What a server adds is no loss. */
interface Loss {
  /** Below the resource, such as `name[0].given`. */
  path: string;
  sent: JsonValue;
  returned: Value;
  /** The kind of loss, as a clause. */
  cause: string;
}

/** The server's to set or to regenerate. */
const SERVERS_OWN = new Set(['id', 'meta', 'text']);
/** Lists whose order carries no meaning. */
const UNORDERED = new Set(['extension', 'modifierExtension', 'contained']);
const TIME = /^(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d)(\.\d+)?(Z|[+-]\d\d:\d\d)$/;

function canonicalText(text: string, key: string, baseUrl: string): string {
  if (key === 'reference') return text.replace(`${baseUrl}/`, '').replace(/\/_history\/[^/]+$/, '');
  const [, seconds, fraction = '', zone] = TIME.exec(text) ?? [];
  return seconds ? seconds + fraction.replace(/\.?0*$/, '') + (zone === 'Z' ? '+00:00' : zone) : text;
}

/** The digits and the place of the last one: the same for `1.50e2` and `150`, but not for `1.50` and `1.5`. */
function precisely(value: number | Decimal): string {
  const [mantissa = '', exponent = '0'] = String(value).toLowerCase().split('e');
  const [whole = '', fraction = ''] = mantissa.split('.');
  return `${BigInt(whole + fraction)}e${Number(exponent) - fraction.length}`;
}

function causeOfChange(sent: JsonValue, returned: JsonValue): string {
  if (isNumber(sent) && isNumber(returned) && Number(sent) === Number(returned)) return 'a decimal lost its precision';
  if (typeof sent !== 'string' || typeof returned !== 'string') return 'a value was altered';
  if (TIME.test(sent) && returned.startsWith(sent.slice(0, 19)) && !returned.endsWith(TIME.exec(sent)?.[3] ?? '')) {
    return 'a time zone was lost';
  }
  if (TIME.test(sent) && Date.parse(sent) === Date.parse(returned)) return 'a time was moved to another time zone';
  return /\P{ASCII}/u.test(sent) ? 'text outside ASCII was altered' : 'a value was altered';
}

function causeOfAbsence(path: string): string {
  if (/(^|\.)_/.test(path)) return 'the extension of a primitive value was dropped';
  return /(^|\.)(modifierE|e)xtension(\[\d+])?$/.test(path) ? 'an extension was dropped' : 'an element was dropped';
}

class Comparison {
  readonly #baseUrl: string;

  constructor(baseUrl: string) {
    this.#baseUrl = baseUrl;
  }

  losses(sent: Value, returned: Value, path: string, key: string): Loss[] {
    if (sent === undefined || sent === null || key === 'div') return [];
    if (returned === undefined || returned === null) return [{ path, sent, returned, cause: causeOfAbsence(path) }];
    if (Array.isArray(sent) && Array.isArray(returned)) return this.#inList(sent, returned, path, key);
    if (isObject(sent) && isObject(returned)) return this.#inObject(sent, returned, path);
    return this.#isSame(sent, returned, key) ? [] : [{ path, sent, returned, cause: causeOfChange(sent, returned) }];
  }

  #isSame(sent: JsonValue, returned: JsonValue, key: string): boolean {
    if (sent === returned) return true;
    if (isNumber(sent) && isNumber(returned)) return precisely(sent) === precisely(returned);
    if (typeof sent !== 'string' || typeof returned !== 'string') return false;
    return canonicalText(sent, key, this.#baseUrl) === canonicalText(returned, key, this.#baseUrl);
  }

  #inObject(sent: JsonObject, returned: JsonObject, path: string): Loss[] {
    return Object.keys(sent)
      .filter((key) => !(isResource(sent) && SERVERS_OWN.has(key)))
      .flatMap((key) => this.losses(sent[key], returned[key], path ? `${path}.${key}` : key, key));
  }

  #inList(sent: JsonValue[], returned: JsonValue[], path: string, key: string): Loss[] {
    const between = (index: number, other: number): Loss[] =>
      this.losses(sent[index], returned[other], `${path}[${index}]`, key);
    // The usual case, in one pass: all is there in order, perhaps among items that the server added.
    let found = 0;
    for (let other = 0; other < returned.length && found < sent.length; other++) {
      if (between(found, other).length === 0) found += 1;
    }
    if (found === sent.length) return [];

    const free = new Set(returned.keys());
    const unmatched = [...sent.keys()].filter((index) => {
      const other = [...free].find((candidate) => between(index, candidate).length === 0);
      return other === undefined || !free.delete(other);
    });
    if (unmatched.length === 0) {
      return UNORDERED.has(key) ? [] : [{ path, sent, returned, cause: 'a list came back in another order' }];
    }
    const urlOf = (item: Value): Value => (isObject(item) && UNORDERED.has(key) ? item.url : undefined);
    return unmatched.flatMap((index) => {
      const other = [...free].find((candidate) => urlOf(returned[candidate]) === urlOf(sent[index])) ?? -1;
      free.delete(other);
      return between(index, other);
    });
  }
}

export function lossesBetween(sent: JsonObject, returned: JsonObject, baseUrl: string): Loss[] {
  return new Comparison(baseUrl).losses(sent, returned, '', '');
}
