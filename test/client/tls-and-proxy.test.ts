import { connect } from 'node:net';
import type { TLSSocket } from 'node:tls';
import { describe, expect, onTestFinished, test } from 'vitest';
import { proxiedFetch } from '../../engine/client/proxy.ts';
import { makeCertificates, PASSPHRASE } from './certificates.ts';
import { answer, clientOf, get, localServer } from './local-server.ts';

const certificates = makeCertificates();
const trusting = { caCertificate: certificates.ca };
const mutual = { ...certificates.server, ca: certificates.ca, requestCert: true };
const identified = { ...trusting, clientCertificate: certificates.client.cert };
const key = { clientKey: certificates.client.key, clientKeyPassphrase: PASSPHRASE };

const whoIsIt = () =>
  localServer(
    (_, response) => answer(response, 200, (response.socket as TLSSocket).getPeerCertificate().subject.CN),
    mutual,
  );

describe('TLS', () => {
  test('a private CA is trusted only when it is given', async () => {
    const server = await localServer((_, response) => answer(response, 200), certificates.server);
    expect((await clientOf(server.url).send(get(''))).failure).toMatchObject({
      kind: 'tls',
      remedy: expect.stringContaining('CA'),
    });
    expect((await clientOf(server.url, trusting).send(get(''))).response?.status).toBe(200);
  });

  test('a certificate for another name, and a port without TLS, are each named', async () => {
    const secure = await localServer((_, response) => answer(response, 200), {
      ...certificates.client,
      passphrase: PASSPHRASE,
    });
    const plain = await localServer((_, response) => answer(response, 200));
    expect((await clientOf(secure.url, trusting).send(get(''))).failure?.problem).toContain('another host name');
    expect((await clientOf(plain.url.replace('http', 'https')).send(get(''))).failure?.problem).toContain(
      'does not speak TLS',
    );
  });

  test('mutual TLS presents the client certificate, and its absence is explained', async () => {
    const server = await whoIsIt();
    expect((await clientOf(server.url, identified, key).send(get(''))).response?.body).toBe('client');
    expect((await clientOf(server.url, trusting).send(get(''))).failure?.remedy).toContain('client certificate');
  });

  test('unusable certificates and keys are refused before any request', () => {
    const url = 'https://127.0.0.1';
    expect(() => clientOf(url, { caCertificate: 'ca.pem' })).toThrow('not a PEM certificate');
    expect(() => clientOf(url, identified)).toThrow('both a client certificate and its key');
    expect(() => clientOf(url, identified, { ...key, clientKeyPassphrase: 'wrong' })).toThrow('passphrase');
    expect(() => clientOf(url, identified, { clientKey: certificates.server.key })).toThrow('belongs to');
  });
});

describe('proxies', () => {
  /** Answers plain requests itself, and tunnels to the one server it is given. */
  async function localProxy(target?: string) {
    const proxy = await localServer((_, response) => answer(response, 200, 'from the proxy'));
    const tunnels: (string | undefined)[] = [];
    proxy.server.on('connect', (request, socket) => {
      tunnels.push(request.headers['proxy-authorization']);
      if (!target) return void socket.end('HTTP/1.1 407 Proxy Authentication Required\r\n\r\n');
      const onward = connect(Number(new URL(target).port), '127.0.0.1', () => socket.write('HTTP/1.1 200 OK\r\n\r\n'));
      for (const end of [socket, onward]) end.on('error', () => end.destroy());
      socket.pipe(onward).pipe(socket);
      onTestFinished(() => void onward.destroy());
    });
    return { ...proxy, tunnels };
  }

  test('HTTP_PROXY is used unless NO_PROXY names the host, by the client and by the fetch for other traffic', async () => {
    const server = await localServer((_, response) => answer(response, 200, 'direct'));
    const proxy = await localProxy();
    const HTTP_PROXY = new URL(proxy.origin).host;
    for (const [environment, body, via] of [
      [{ HTTP_PROXY }, 'from the proxy', HTTP_PROXY],
      [{ HTTP_PROXY, no_proxy: 'a.test, 127.0.0.1' }, 'direct', undefined],
    ] as const) {
      const client = clientOf(server.url, {}, {}, { environment });
      expect((await client.send(get('Patient'))).response?.body).toBe(body);
      expect(client.proxyHost).toBe(via);
      expect(await (await proxiedFetch(environment)(server.url)).text()).toBe(body);
    }
    expect(proxy.seen[0]?.url).toBe(`${server.url}/Patient`);
  });

  test("HTTPS_PROXY tunnels with its own login, and the endpoint's CA and certificate still apply", async () => {
    const server = await whoIsIt();
    const proxy = await localProxy(server.url);
    const environment = { HTTPS_PROXY: proxy.origin.replace('//', '//me:word@') };
    expect((await clientOf(server.url, identified, key, { environment }).send(get(''))).response?.body).toBe('client');
    expect(proxy.tunnels).toEqual([`Basic ${btoa('me:word')}`]);
  });

  test('a proxy that refuses or is down is blamed, not the server', async () => {
    const server = await whoIsIt();
    const proxy = await localProxy();
    const send = () => clientOf(server.url, {}, {}, { environment: { HTTPS_PROXY: proxy.origin } }).send(get(''));
    expect((await send()).failure).toMatchObject({ kind: 'proxy', problem: expect.stringContaining('407') });
    proxy.stop();
    expect((await send()).failure).toMatchObject({ kind: 'proxy', remedy: expect.stringContaining('NO_PROXY') });
  });
});
