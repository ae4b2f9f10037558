import { WorkbenchError } from '../base/workbench-error.ts';
import { RequestError } from './request-error.ts';

export interface BaseUrl {
  /** With no credentials and no trailing slash: safe to store. */
  url: string;
  /** What stood before the `@`, if anything did. */
  login?: { username: string; password: string };
}

const EXAMPLE = 'Give the FHIR base URL, such as https://example.org/fhir.';

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** Checks and tidies a base URL as a user typed it. */
export function parseBaseUrl(text: string): BaseUrl {
  const url = URL.parse(text.trim());
  if (!url || !['http:', 'https:'].includes(url.protocol)) {
    const shown = text.replace(/^(.*?\/\/)?.*@/s, '$1').replace(/\?.*/s, '');
    throw new WorkbenchError(`"${shown}" is not an http:// or https:// URL.`, EXAMPLE);
  }
  if (url.search !== '') {
    throw new WorkbenchError(
      `The base URL ${url.origin}${url.pathname} is followed by a query.`,
      'Leave the query out; give an API key as a header instead.',
    );
  }
  const base = url.origin + url.pathname.replace(/\/+$/, '').replace(/\/metadata$/, '');
  if (url.username === '' && url.password === '') return { url: base };
  return { url: base, login: { username: decoded(url.username), password: decoded(url.password) } };
}

/** Where a FHIR path starts: at a resource type, an operation, `_history` and the like, or `metadata`. */
const FIRST_FHIR_SEGMENT = /\/(?!Fhir)([A-Z][a-z][A-Za-z]+|(\$|%24|_)[^/]+|metadata)(\/|$)/;

function isUnder(path: string, basePath: string): boolean {
  return path === basePath || path.startsWith(`${basePath}/`) || path.startsWith(`${basePath}?`);
}

/** Resolves paths and links for one endpoint, and keeps every request on its origin. */
export class EndpointUrls {
  readonly #base: string;
  readonly #origin: string;
  readonly #path: string;
  readonly #rebase: boolean;

  constructor(base: string, rebase: boolean) {
    this.#base = base;
    this.#origin = new URL(base).origin;
    this.#path = base.slice(this.#origin.length);
    this.#rebase = rebase;
  }

  isOwn(url: URL): boolean {
    return url.origin === this.#origin;
  }

  /** Throws for a link that leads off the endpoint's origin and is not to be rebased. */
  resolve(link: string): URL {
    const url = URL.parse(this.#absolute(link), this.#base);
    if (!url || !['http:', 'https:'].includes(url.protocol)) {
      throw new RequestError('invalid-request', `"${link}" is not an HTTP URL.`, 'Check where the link came from.');
    }
    const own = this.isOwn(url) ? url : this.#rebased(url);
    // The URL standard leaves these as they are, but strict servers such as Tomcat refuse them.
    const query = own.search.replace(/[|\\^`{}[\]]|%(?![0-9a-f]{2})/gi, encodeURIComponent);
    return new URL(this.#origin + own.pathname.replaceAll('|', '%7C') + query);
  }

  #absolute(link: string): string {
    if (/^([a-z][a-z0-9+.-]*:)?\/\//i.test(link)) return link;
    if (link === '' || link.startsWith('?')) return this.#base + link;
    if (!link.startsWith('/')) return `${this.#base}/${link}`;
    return (isUnder(link, this.#path) ? this.#origin : this.#base) + link;
  }

  #rebased(url: URL): URL {
    if (!this.#rebase) {
      throw new RequestError(
        'other-origin',
        `A link or redirect leads to ${url.origin}, which is not the endpoint's origin (${this.#origin}), so it was not followed.`,
        'If that is the same server under an internal name, turn on link rebasing for the endpoint.',
      );
    }
    const keepsPath = this.#path !== '' && isUnder(url.pathname, this.#path);
    const start = keepsPath ? this.#path.length : url.pathname.search(FIRST_FHIR_SEGMENT);
    return new URL(this.#base + (start < 0 ? '' : url.pathname.slice(start)) + url.search);
  }
}
