import { WorkbenchError } from '../../base/workbench-error.ts';
import { type AuthSettings, usesOAuth } from '../endpoint-settings.ts';
import type { FhirResponse } from '../messages.ts';
import { RequestError } from '../request-error.ts';
import type { OAuthContext } from './oauth-context.ts';
import { TokenKeeper } from './token-keeper.ts';

type Headers = Readonly<Record<string, string>>;

type AuthContext = Omit<OAuthContext, 'auth' | 'customHeaders'> & { auth: AuthSettings };

function required(secret: string | undefined, what: string): string {
  if (secret?.trim()) return secret;
  throw new WorkbenchError(`The endpoint's ${what} is missing.`, 'Supply it, or choose another auth mode.');
}

function basic(username: string, password: string): string {
  return `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}`;
}

function fixedAuthorization({ auth, secrets, base }: AuthContext): string | undefined {
  if (auth.mode === 'basic')
    return basic(auth.username, secrets.password ?? required(base.login?.password, 'password'));
  if (auth.mode === 'bearer')
    return `Bearer ${required(secrets.token, 'bearer token')
      .trim()
      .replace(/^Bearer +/i, '')}`;
  if (auth.mode === 'client-credentials') required(secrets.clientSecret, 'client secret');
  if (auth.mode === 'smart-backend') required(secrets.privateKey, 'private key');
  return auth.mode === 'none' && base.login ? basic(base.login.username, base.login.password) : undefined;
}

function checkedHeader([name, value]: [string, string]): [string, string] {
  // The name is not quoted when it is the faulty part, since it may be a misplaced secret.
  if (!/^[\w!#$%&'*+.^`|~-]+$/.test(name.trim())) {
    throw new WorkbenchError("A custom header's name is not a valid header name.", 'Use letters, digits and hyphens.');
  }
  if (/[^\t -~\u0080-\u00ff]/.test(value.trim())) {
    throw new WorkbenchError(
      `The value for the ${name} header holds a line break or another character that HTTP cannot carry.`,
      'Copy it again, on one line.',
    );
  }
  return [name.trim().toLowerCase(), value.trim()];
}

/** The headers that prove who the client is, in any auth mode. */
export class Credentials {
  readonly customHeaders: Headers;
  readonly #fixed: Headers;
  readonly #tokens: TokenKeeper | undefined;

  constructor(context: AuthContext) {
    const { auth, secrets, redactor, base } = context;
    const { headers = {}, ...values } = secrets;
    const authorization = fixedAuthorization(context);
    this.customHeaders = Object.fromEntries(Object.entries(headers).map(checkedHeader));
    this.#fixed = {
      ...this.customHeaders,
      ...(authorization && Object.fromEntries([checkedHeader(['Authorization', authorization])])),
    };
    // A login with no password is an API key in the user name's place.
    for (const secret of [...Object.values(values), base.login?.password || base.login?.username])
      redactor.add(secret?.trim());
    for (const [name, value] of Object.entries(this.#fixed)) redactor.addHeader(name, value);
    if (!usesOAuth(auth)) return;
    this.#tokens = new TokenKeeper(async (previous) => {
      const { obtainToken } = await import('./obtain-token.ts');
      return obtainToken({ ...context, auth, customHeaders: this.customHeaders }, previous);
    });
  }

  /** Why no token can be had, once that is so. */
  get failure(): RequestError | undefined {
    return this.#tokens?.failure;
  }

  async headers(): Promise<Headers> {
    return this.#tokens ? { ...this.#fixed, authorization: await this.#tokens.authorization() } : this.#fixed;
  }

  accepted(sent: Headers): void {
    this.#tokens?.accepted(sent.authorization);
  }

  /** Whether the next `headers()` will differ from those that were refused. */
  renewAfterRefusal(sent: Headers): boolean {
    return this.#tokens?.renewAfterRefusal(sent.authorization) ?? false;
  }

  refusal({ headers }: FhirResponse): RequestError {
    const challenge = headers['www-authenticate'] ? `, ${headers['www-authenticate']}` : '';
    if (!this.#tokens && Object.keys(this.#fixed).length === 0) {
      const problem = `The server asks for credentials (401${challenge}).`;
      return new RequestError('token', problem, "Set the endpoint's auth mode and its secret.");
    }
    const remedy = this.#tokens
      ? 'Check the scopes, and that the token is meant for this server.'
      : 'Check that they are right and have not expired.';
    return new RequestError('token', `The server refused the endpoint's credentials (401${challenge}).`, remedy);
  }
}
