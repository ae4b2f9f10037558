import type * as Iso3166 from 'iso-3166';
import { lazyModule } from '../../fhir/lazy-module.ts';
import { isUcumUnit, UCUM_SYSTEM } from '../../fhir/ucum.ts';
import { MEMBER, type Membership, notMember, unchecked } from './answers.ts';
import type { CodeSystem } from './code-system.ts';

interface Grammar {
  isCaseSensitive: boolean;
  check(code: string): Membership;
  /** A few ordinary codes, as the whole cannot be listed. */
  samples: string[];
}

const ANSWERS_KEPT = 10_000;

const countries = lazyModule<Pick<typeof Iso3166, 'iso31661'>>('iso-3166/1.js');
const subdivisions = lazyModule<Pick<typeof Iso3166, 'iso31662'>>('iso-3166/2.js');

// RFC 5646, section 2.1.
const LANGUAGE_TAG =
  /^(?<language>[a-z]{2,3})(?:-[a-z]{3}){0,3}(?:-[a-z]{4})?(?:-(?<region>[a-z]{2}|\d{3}))?(?:-(?:[a-z\d]{5,8}|\d[a-z\d]{3}))*(?:-[a-wyz\d](?:-[a-z\d]{2,8})+)*(?:-x(?:-[a-z\d]{1,8})+)?$/i;
const PRIVATE_OR_IRREGULAR_TAG = /^(?:x(?:-[a-z\d]{1,8})+|i-[a-z]{3,8}|en-GB-oed|sgn-(?:BE-FR|BE-NL|CH-DE))$/i;
const PRIVATE_REGION = /^(?:AA|Q[M-Z]|X[A-Z]|ZZ)$/;
// RFC 6838, section 4.2, with any parameters.
const MEDIA_TYPE = /^[a-z\d][\w!#$&^.+-]*\/[a-z\d][\w!#$&^.+-]*\s*(?:;.*)?$/i;

/** Code systems that are defined by a grammar or a standard list rather than a CodeSystem resource. */
const GRAMMARS = new Map<string, () => Grammar>([
  [
    UCUM_SYSTEM,
    () => ({
      isCaseSensitive: true,
      check: (code) => answer(isUcumUnit(code), code, 'a UCUM unit'),
      samples: ['mg', 'mL', 'g', 'kg', 'cm', 'd', 'h', '%', '1'],
    }),
  ],
  ['urn:ietf:bcp:47', () => ({ isCaseSensitive: false, check: checkLanguage, samples: ['en', 'en-US', 'de', 'fr'] })],
  [
    'urn:ietf:bcp:13',
    () => ({
      isCaseSensitive: false,
      check: (code) => answer(MEDIA_TYPE.test(code), code, 'a MIME type, such as text/plain'),
      samples: ['text/plain', 'application/pdf', 'image/png'],
    }),
  ],
  [
    'https://www.iana.org/time-zones',
    () => ({
      isCaseSensitive: false,
      check: (code) => answer(isTimeZone(code), code, 'an IANA time zone, such as Europe/Oslo'),
      samples: ['Europe/Oslo', 'America/New_York'],
    }),
  ],
  [
    'urn:iso:std:iso:4217',
    () => ({
      isCaseSensitive: true,
      check: (code) => answer(/^[A-Z]{3}$/.test(code) && hasName('currency', code), code, 'an ISO 4217 currency'),
      samples: ['EUR', 'USD', 'GBP'],
    }),
  ],
  [
    'urn:iso:std:iso:3166',
    () => {
      const { iso31661 } = countries();
      const codes = new Set(iso31661.flatMap(({ alpha2, alpha3, numeric }) => [alpha2, alpha3, numeric]));
      return {
        isCaseSensitive: false,
        check: (code) =>
          PRIVATE_REGION.test(code)
            ? unchecked(`ISO 3166 leaves the code "${code}" for its users to assign.`)
            : answer(codes.has(code.toUpperCase()), code, 'an ISO 3166 country'),
        samples: ['NL', 'US', 'NLD', 'USA', '528', '840'],
      };
    },
  ],
  [
    'urn:iso:std:iso:3166:-2',
    () => {
      const { iso31662 } = subdivisions();
      const codes = new Set(iso31662.map(({ code }) => code));
      return {
        isCaseSensitive: false,
        // Subdivisions change every year, so a well-formed code that is not listed may be older or newer.
        check: (code) =>
          /^[A-Z]{2}-[A-Z\d]{1,3}$/.test(code) && !codes.has(code)
            ? unchecked(`"${code}" is not in the edition of ISO 3166-2 at hand.`)
            : answer(codes.has(code.toUpperCase()), code, 'an ISO 3166-2 subdivision'),
        samples: ['US-CA', 'NL-UT'],
      };
    },
  ],
]);

export function builtInCodeSystem(url: string): CodeSystem | undefined {
  const grammar = GRAMMARS.get(url)?.();
  if (!grammar) return undefined;
  const answers = new Map<string, Membership>();
  const check = (code: string): Membership => {
    const known = answers.get(code) ?? grammar.check(code);
    if (answers.size < ANSWERS_KEPT) answers.set(code, known);
    return known;
  };
  return {
    url,
    isCaseSensitive: grammar.isCaseSensitive,
    isComplete: false,
    properties: new Set(),
    check,
    concept: () => undefined,
    concepts: () => grammar.samples.map((code) => ({ code })),
  };
}

function answer(isValid: boolean, code: string, what: string): Membership {
  return isValid ? MEMBER : notMember(`"${code}" is not ${what}.`);
}

function checkLanguage(code: string): Membership {
  if (PRIVATE_OR_IRREGULAR_TAG.test(code)) return MEMBER;
  const { language, region = '' } = LANGUAGE_TAG.exec(code)?.groups ?? {};
  if (language === undefined) return answer(false, code, 'a BCP 47 language tag, such as en-US');
  const country = region.toUpperCase();
  if (country.length === 2 && !PRIVATE_REGION.test(country) && !hasName('region', country)) {
    return notMember(`"${code}" is not a BCP 47 language tag: there is no region ${region}.`);
  }
  if (hasName('language', language) || /^(und|mis|q[a-t][a-z])$/i.test(language)) return MEMBER;
  // The runtime's locale data has every two-letter language, but only the better known of the others.
  if (language.length > 2) return unchecked(`The list of languages at hand does not have "${language}".`);
  return notMember(`"${code}" is not a BCP 47 language tag: there is no language ${language}.`);
}

function isTimeZone(timeZone: string): boolean {
  try {
    return /^[A-Z]/i.test(new Intl.DateTimeFormat('en', { timeZone }).resolvedOptions().timeZone);
  } catch {
    return false;
  }
}

function hasName(type: 'language' | 'region' | 'currency', code: string): boolean {
  return new Intl.DisplayNames('en', { type, fallback: 'none' }).of(code) !== undefined;
}
