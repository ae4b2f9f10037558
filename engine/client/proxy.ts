import { WorkbenchError } from '../base/workbench-error.ts';

export type Environment = Readonly<Record<string, string | undefined>>;

export interface ProxySettings {
  httpProxy: string;
  httpsProxy: string;
  noProxy: string;
}

function proxyNamed(name: string, environment: Environment): string {
  const text = (environment[name.toLowerCase()] || environment[name] || '').trim();
  if (text === '') return '';
  // Most tools take a bare `host:port`, so people set one.
  const url = URL.parse(text.includes('://') ? text : `http://${text}`);
  if (url && /^(https?|socks5?):$/.test(url.protocol)) return url.href;
  throw new WorkbenchError(`${name} is not a proxy URL.`, 'Set it to one such as http://proxy:3128, or unset it.');
}

export function proxySettings(environment: Environment): ProxySettings {
  return {
    httpProxy: proxyNamed('HTTP_PROXY', environment),
    httpsProxy: proxyNamed('HTTPS_PROXY', environment),
    noProxy: environment.no_proxy || environment.NO_PROXY || '',
  };
}

/** A `fetch` that obeys HTTP_PROXY, HTTPS_PROXY and NO_PROXY, for package registries and terminology servers. */
export function proxiedFetch(environment: Environment = process.env): typeof fetch {
  let connected: Promise<typeof fetch> | undefined;
  const connect = async (): Promise<typeof fetch> => {
    const [undici, { tlsOptions }] = await Promise.all([import('undici'), import('./tls-options.ts')]);
    const dispatcher = new undici.EnvHttpProxyAgent({ ...proxySettings(environment), requestTls: tlsOptions({}, {}) });
    // The same standard as the global function, declared by other typings.
    const send = undici.fetch as unknown as (input: unknown, init: object) => Promise<Response>;
    return (input, init) => send(input, { ...init, dispatcher });
  };
  return async (input, init) => (await (connected ??= connect()))(input, init);
}
