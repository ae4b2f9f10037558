import { codeOf, messageOf, WorkbenchError } from '../base/workbench-error.ts';
import type { FailureKind, RequestFailure } from './messages.ts';

/** How a failure travels inside the client; `FhirClient.send` hands it out as a value. */
export class RequestError extends WorkbenchError implements RequestFailure {
  readonly kind: FailureKind;

  constructor(kind: FailureKind, problem: string, remedy: string) {
    super(problem, remedy);
    this.kind = kind;
  }
}

export function cancellation(): RequestError {
  return new RequestError('cancelled', 'The request was cancelled.', 'Run the test again.');
}

const UNREACHABLE = /^(ECONNREFUSED|EHOSTUNREACH|ENETUNREACH|EADDRNOTAVAIL|EHOSTDOWN|UND_ERR_CONNECT_TIMEOUT)$/;
const BROKEN = /^(ECONNRESET|EPIPE|ECONNABORTED|ETIMEDOUT|UND_ERR_SOCKET|UND_ERR_RES_CONTENT_LENGTH_MISMATCH)$/;
const UNTRUSTED = /SELF_SIGNED|UNABLE_TO_(GET|VERIFY)|CERT_UNTRUSTED|CERT_SIGNATURE|INVALID_CA/;

function causesOf(error: unknown): unknown[] {
  if (!(error instanceof Error)) return [];
  const inner: unknown[] = error instanceof AggregateError ? error.errors : [error.cause];
  return [error, ...inner.flatMap(causesOf)];
}

function tlsError(code: string, detail: string, host: string): RequestError | undefined {
  const failed = (problem: string, remedy: string): RequestError => new RequestError('tls', problem, remedy);
  if (UNTRUSTED.test(code)) {
    return failed(
      `The certificate of ${host} is not signed by a trusted authority (${code}).`,
      "Give the endpoint the certificate of the server's CA.",
    );
  }
  if (code === 'ERR_TLS_CERT_ALTNAME_INVALID') {
    return failed(`The certificate of ${host} is for another host name.`, 'Use the name that the certificate states.');
  }
  if (/^CERT_(HAS_EXPIRED|NOT_YET_VALID)$/.test(code)) {
    return failed(
      `The certificate of ${host} is out of date (${code}).`,
      "Check this computer's clock, or have the certificate renewed.",
    );
  }
  if (/WRONG_VERSION_NUMBER|PACKET_LENGTH_TOO_LONG/.test(code)) {
    return failed(`${host} does not speak TLS.`, 'Try http:// in place of https://, or check the port.');
  }
  if (/ALERT_.*(CERTIFICATE|UNKNOWN_CA|HANDSHAKE_FAILURE)/.test(code)) {
    return failed(
      `${host} refused the TLS handshake (${code}).`,
      'It probably wants a client certificate: give the endpoint one that the server trusts, with its key.',
    );
  }
  if (!/^ERR_(SSL|TLS)_|CERT/.test(code)) return undefined;
  return failed(`The TLS handshake with ${host} failed: ${detail}.`, "Check the endpoint's certificates.");
}

/** Turns what Node or undici threw into the step that failed and what to do about it. */
export function explainNetworkError(error: unknown, url: URL, proxy: URL | undefined): RequestError {
  if (error instanceof RequestError) return error;
  const causes = causesOf(error);
  const code = causes.map(codeOf).findLast((found) => found !== undefined) ?? '';
  const detail = messageOf(causes.at(-1) ?? error).trim();
  const unknownName = code === 'ENOTFOUND' || code.startsWith('EAI_');
  const unreachable = UNREACHABLE.test(code) || detail.startsWith('connect ');

  // Behind a proxy, the only name looked up and the only connection opened are the proxy's.
  if (proxy && (unknownName || unreachable || causes.some((cause) => messageOf(cause).startsWith('Proxy ')))) {
    return new RequestError(
      'proxy',
      `The proxy ${proxy.host} did not connect to ${url.host}: ${detail}.`,
      `Check HTTP_PROXY and HTTPS_PROXY, or add ${url.hostname} to NO_PROXY.`,
    );
  }
  if (unknownName) {
    return new RequestError(
      'name',
      `The host name ${url.hostname} was not found.`,
      'Check its spelling, and your network or VPN.',
    );
  }
  if (unreachable) {
    return new RequestError(
      'tcp',
      `Nothing accepts connections at ${url.host} (${code}).`,
      'Check that the server is running and that the port is right.',
    );
  }
  const tls = tlsError(code, detail, url.host);
  if (tls) return tls;
  if (BROKEN.test(code)) {
    const guess = url.protocol === 'https:' ? 'wants a client certificate' : 'expects https://';
    return new RequestError(
      'reset',
      `${url.host} closed the connection before its answer was complete.`,
      `Look in the server's log. If it always does so, check whether it ${guess}.`,
    );
  }
  if (/^(UND_ERR_(INVALID_ARG|NOT_SUPPORTED|REQ_CONTENT_LENGTH_MISMATCH)|ERR_INVALID_)/.test(code)) {
    return new RequestError('invalid-request', `The request cannot be sent: ${detail}.`, 'Check its URL and headers.');
  }
  return new RequestError(
    'unreadable',
    `The answer from ${url.host} is not readable HTTP: ${detail}.`,
    'Check the scheme and the port in the URL.',
  );
}
