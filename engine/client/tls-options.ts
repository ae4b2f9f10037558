import { X509Certificate } from 'node:crypto';
import { createSecureContext, getCACertificates, type SecureContext } from 'node:tls';
import { messageOf, WorkbenchError } from '../base/workbench-error.ts';
import type { EndpointSecrets, EndpointSettings } from './endpoint-settings.ts';

function checkCertificate(pem: string | undefined, what: string): void {
  if (!pem) return;
  try {
    new X509Certificate(pem);
  } catch {
    throw new WorkbenchError(
      `The ${what} is not a PEM certificate.`,
      'Give the text that starts with -----BEGIN CERTIFICATE-----.',
    );
  }
}

/** Trusts Node's authorities, the operating system's and the endpoint's own, and presents its client certificate. */
export function tlsOptions(
  { caCertificate, clientCertificate }: Pick<EndpointSettings, 'caCertificate' | 'clientCertificate'>,
  { clientKey, clientKeyPassphrase }: EndpointSecrets,
): { secureContext: SecureContext } {
  checkCertificate(caCertificate, 'CA certificate');
  checkCertificate(clientCertificate, 'client certificate');
  if (Boolean(clientCertificate) !== Boolean(clientKey)) {
    throw new WorkbenchError('Mutual TLS needs both a client certificate and its key.', 'Give the endpoint both.');
  }
  const ca = [
    ...getCACertificates('default'),
    ...getCACertificates('system'),
    ...(caCertificate ? [caCertificate] : []),
  ];
  const identity = clientKey ? { cert: clientCertificate, key: clientKey, passphrase: clientKeyPassphrase } : {};
  try {
    return { secureContext: createSecureContext({ ca: [...new Set(ca)], ...identity }) };
  } catch (error) {
    throw new WorkbenchError(
      `The client key cannot be used (${messageOf(error)}).`,
      'Check that it is PEM, that it belongs to the client certificate, and that its passphrase is right.',
    );
  }
}
