import { isObject, objectsOf } from '../../fhir/json-value.ts';
import type { Definitions } from '../../guides/guide.ts';
import { isAbsoluteUri } from './uris.ts';

/** These have one URL each. An edition or a release belongs in `version`. */
const WELL_KNOWN_SYSTEMS = [
  'http://snomed.info/sct',
  'http://loinc.org',
  'http://unitsofmeasure.org',
  'http://www.nlm.nih.gov/research/umls/rxnorm',
];
/** The URLs come from data, so a long-lived validator must not keep them all. */
const URLS_KEPT = 10_000;

export interface SystemFault {
  message: string;
  /** A value set that names itself as its codes' system leaves an instance no choice. */
  isGuidesFault?: boolean;
}

/** Says why a URL cannot be that of a code system. */
export class SystemUrls {
  readonly #definitions: Definitions;
  readonly #faults = new Map<string, SystemFault | undefined>();

  constructor(definitions: Definitions) {
    this.#definitions = definitions;
  }

  faultIn(url: string): SystemFault | undefined {
    if (this.#faults.size > URLS_KEPT) this.#faults.clear();
    if (!this.#faults.has(url)) this.#faults.set(url, this.#judge(url));
    return this.#faults.get(url);
  }

  #judge(url: string): SystemFault | undefined {
    if (!isAbsoluteUri(url)) return { message: `Expected an absolute URI as the system, got "${url}".` };
    if (WELL_KNOWN_SYSTEMS.includes(url)) return undefined;
    const codeSystem = this.#definitions.find('CodeSystem', url);
    if (codeSystem?.content === 'supplement') return { message: `Expected a code system, got the supplement ${url}.` };
    if (codeSystem) return undefined;
    const valueSet = this.#definitions.find('ValueSet', url);
    if (valueSet) {
      const includes = isObject(valueSet.compose) ? objectsOf(valueSet.compose.include) : [];
      const message = `Expected the URL of a code system, got that of a value set: ${url}.`;
      return { message, isGuidesFault: includes.some(({ system }) => system === url) };
    }
    const meant = WELL_KNOWN_SYSTEMS.find((known) => url.startsWith(known));
    return meant === undefined ? undefined : { message: `Expected the system ${meant} exactly, got ${url}.` };
  }
}
