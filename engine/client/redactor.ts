const MASK = '[redacted]';

/** Shorter values turn up in ordinary text by chance. They are still masked in the headers that carry them. */
const SHORTEST_SECRET = 4;
const SHORTEST_COOKIE = 12;
/** Some servers set a new cookie with every answer. */
const REMEMBERED_COOKIES = 32;

const SECRET_HEADER = /authorization|cookie|api-?key|token|secret|passw|subscription-key/;
const SECRET_NAMES = 'access_token|refresh_token|id_token|client_secret|client_assertion|api_?key|password';
const SECRET_PARAMETER = new RegExp(`([?&](?:amp;)?(?:${SECRET_NAMES})=)[^&\\s"'<#\\\\]+`, 'gi');
const SECRET_PROPERTY = new RegExp(`("(?:${SECRET_NAMES})"\\s*:\\s*")(?!")[^"\\\\]*(?:\\\\.[^"\\\\]*)*`, 'gi');
const URL_LOGIN = /(https?:\/\/)[^\s/@:"'<>]*:[^\s/@"'<>]+@/gi;

/** The ways a secret is written when it is sent or echoed: in a URL, a form, JSON, XML or Base64. */
function spellingsOf(secret: string): string[] {
  const json = JSON.stringify(secret).slice(1, -1);
  const markup = secret.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
  const quoted = markup.replaceAll('"', '&quot;');
  const encoded = encodeURIComponent(secret.toWellFormed());
  const escapeCode = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return [
    secret,
    encoded,
    encoded.replace(/%[0-9A-F]{2}/g, (escape) => escape.toLowerCase()),
    new URLSearchParams({ s: secret }).toString().slice(2),
    json,
    json.replaceAll('/', '\\/'),
    json.replace(/[^ -~]/g, escapeCode),
    json.replace(/[<>&=']/g, escapeCode),
    markup,
    quoted,
    quoted.replaceAll("'", '&apos;'),
    quoted.replaceAll("'", '&#39;'),
    Buffer.from(secret).toString('base64').replace(/=+$/, ''),
    Buffer.from(secret).toString('base64url'),
  ];
}

/** Knows every secret that a client has held, and takes them out of text. */
export class Redactor {
  readonly #known = new Set<string>();
  readonly #secretHeaders = new Set<string>();
  /** Longest first, so that a secret which contains another is masked whole. */
  #spellings: string[] = [];
  #cookies: string[] = [];

  add(secret: string | undefined): void {
    if (secret === undefined || secret.length < SHORTEST_SECRET || this.#known.has(secret)) return;
    this.#known.add(secret);
    this.#spellings = [...new Set([...this.#spellings, ...spellingsOf(secret)])].sort((a, b) => b.length - a.length);
  }

  /** Masks the value with or without a scheme such as `Bearer`. */
  addValue(value: string): void {
    this.add(/^(?:Bearer|Basic|Token|ApiKey|DPoP) +(.+)$/i.exec(value)?.[1] ?? value);
  }

  /** Masks the header by name, and its value wherever it is echoed. */
  addHeader(name: string, value: string): void {
    this.#secretHeaders.add(name);
    this.addValue(value);
    if (name === 'cookie') for (const cookie of value.split(';')) this.#addCookie(cookie);
  }

  /** Learns the credentials that a test or a server puts in headers. */
  notice(headers: Record<string, string>): void {
    for (const [name, value] of Object.entries(headers)) {
      if (name === 'set-cookie') {
        for (const cookie of value.split(/,(?=\s*[^\s;,=]+=)/)) this.#addCookie(cookie.split(';', 1)[0] ?? '');
      } else if (name === 'authorization' || name === 'cookie') this.addHeader(name, value);
    }
  }

  text(text: string): string {
    let masked = text;
    for (const spelling of this.#spellings) masked = masked.replaceAll(spelling, MASK);
    for (const cookie of this.#cookies) masked = masked.replaceAll(cookie, MASK);
    return masked
      .replace(SECRET_PARAMETER, `$1${MASK}`)
      .replace(SECRET_PROPERTY, `$1${MASK}`)
      .replace(URL_LOGIN, `$1${MASK}@`);
  }

  headers(headers: Record<string, string>): Record<string, string> {
    return Object.fromEntries(
      Object.entries(headers).map(([name, value]) => {
        if (!this.#secretHeaders.has(name) && !SECRET_HEADER.test(name)) return [name, this.text(value)];
        return [name, `${/^(Bearer|Basic) /i.exec(value)?.[0] ?? ''}${MASK}`];
      }),
    );
  }

  #addCookie(cookie: string): void {
    const value = cookie.slice(cookie.indexOf('=') + 1).trim();
    if (value.length < SHORTEST_COOKIE || this.#cookies.includes(value)) return;
    this.#cookies = [...this.#cookies.slice(1 - REMEMBERED_COOKIES), value];
  }
}
