import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { LIMITS } from '../../engine/base/limits.ts';
import { answer, clientOf, get, localServer, post } from './local-server.ts';

const times = <Value>(count: number, make: (index: number) => Value) =>
  Array.from({ length: count }, (_, index) => make(index));

describe('answers', () => {
  const body = '{"resourceType":"Patient","name":[{"text":"Åse Müller"}]}';

  test.each([
    ['gzip', gzipSync(body)],
    ['deflate', deflateSync(body)],
    ['deflate', deflateRawSync(body)],
    ['br', brotliCompressSync(body)],
    ['deflate, gzip', gzipSync(deflateSync(body))],
  ])('a %s reply is decompressed', async (encoding, bytes) => {
    const server = await localServer((_, response) => answer(response, 200, bytes, { 'content-encoding': encoding }));
    expect((await clientOf(server.url).send(get('Patient/1'))).response?.body).toBe(body);
  });

  test.each([
    ['application/fhir+json; charset=ISO-8859-1', Buffer.from(body, 'latin1')],
    ['application/fhir+json', Buffer.from(`\ufeff${body}`, 'utf16le')],
    ['application/fhir+json', Buffer.from(`\ufeff${body}`)],
    ['application/fhir+json; charset=nonsense', Buffer.from(body)],
  ])('the charset of %s is decoded', async (type, bytes) => {
    const server = await localServer((_, response) => answer(response, 200, bytes, { 'content-type': type }));
    expect((await clientOf(server.url).send(get('Patient/1'))).response?.body).toBe(body);
  });

  test('a body beyond the limit is refused, compressed or not, and a damaged one is named', async () => {
    const huge = Buffer.alloc(LIMITS.responseBytes + 1);
    const packed = gzipSync(huge, { level: 1 });
    const server = await localServer(({ url }, response) => {
      if (url.endsWith('plain')) answer(response, 200, huge);
      else answer(response, 200, url.endsWith('cut') ? packed.subarray(0, 50) : packed, { 'content-encoding': 'gzip' });
    });
    const client = clientOf(server.url);
    expect((await client.send(get('plain'))).failure?.kind).toBe('too-large');
    expect((await client.send(get('packed'))).failure?.kind).toBe('too-large');
    expect((await client.send(get('cut'))).failure?.problem).toContain('does not decompress');
  });

  test('a non-FHIR error page is handed over as it came', async () => {
    const server = await localServer((_, response) =>
      answer(response, 500, '<h1>Oops</h1>', { 'content-type': 'text/html' }),
    );
    expect((await clientOf(server.url).send(get('Patient'))).response).toMatchObject({
      status: 500,
      body: '<h1>Oops</h1>',
    });
    expect(server.seen).toHaveLength(1);
  });

  test('a stalled body times out, and the server is not given up while it still answers', async () => {
    const server = await localServer(({ url }, response) => {
      if (!url.endsWith('stall')) return answer(response, 200);
      response.writeHead(200, { 'content-length': 100 }).write('{"resourceType"');
    });
    const client = clientOf(server.url, { timeoutMs: 1500 });
    await client.send(get('Patient'));
    expect((await client.send(get('stall'))).failure).toMatchObject({
      kind: 'timeout',
      problem: expect.stringContaining('did not finish'),
    });
    expect(client.halted).toBeUndefined();
  });
});

describe('retries', () => {
  test('a reset read is repeated, and a reset write is not', async () => {
    const server = await localServer((_, response, count) =>
      count % 2 === 1 && count < 4 ? response.socket?.resetAndDestroy() : answer(response, 200),
    );
    const client = clientOf(server.url);
    expect((await client.send(get('Patient/1'))).response?.status).toBe(200);
    expect((await client.send(post('Patient'))).failure?.kind).toBe('reset');
    expect(server.seen.filter(({ method }) => method === 'POST')).toHaveLength(1);
    expect(client.halted).toBeUndefined();
  });

  test.each([
    ['seconds', { 'retry-after': '1' }],
    [
      "a date on the server's own clock",
      { date: 'Mon, 01 Jan 2001 00:00:00 GMT', 'retry-after': 'Mon, 01 Jan 2001 00:00:01 GMT' },
    ],
  ])('429 holds back every request for Retry-After given as %s', async (_, headers) => {
    const arrivals: number[] = [];
    const server = await localServer((__, response, count) => {
      arrivals.push(performance.now());
      answer(response, count === 1 ? 429 : 201, {}, count === 1 ? headers : {});
    });
    const client = clientOf(server.url, { concurrency: 1 });
    const replies = await Promise.all([client.send(post('Patient')), client.send(post('Patient'))]);
    expect(replies.map(({ response }) => response?.status)).toEqual([201, 201]);
    expect(arrivals[1]! - arrivals[0]!).toBeGreaterThanOrEqual(990);
  });

  test.each(['0', '86400'])(
    'a server that never relents (Retry-After %s) gives a failure, not a verdict',
    async (wait) => {
      const server = await localServer((_, response) => answer(response, 429, {}, { 'retry-after': wait }));
      const { failure, exchange } = await clientOf(server.url).send(get('Patient'));
      expect(failure?.kind).toBe('throttled');
      expect(exchange.response?.status).toBe(429);
    },
  );

  test('503 repeats a read but not a write', async () => {
    const server = await localServer((_, response, count) => answer(response, count === 1 || count === 3 ? 503 : 200));
    const client = clientOf(server.url);
    expect((await client.send(get('Patient'))).response?.status).toBe(200);
    expect((await client.send(post('Patient'))).response?.status).toBe(503);
    expect(server.seen.filter(({ method }) => method === 'POST')).toHaveLength(1);
  });
});

describe('pace', () => {
  test('concurrency is bounded and connections are kept alive', async () => {
    let open = 0;
    let most = 0;
    const server = await localServer((_, response) => {
      most = Math.max(most, (open += 1));
      setTimeout(() => ((open -= 1), answer(response, 200)), 10);
    });
    const client = clientOf(server.url, { concurrency: 3 });
    const replies = await Promise.all(times(40, () => client.send(get('Patient'))));
    expect(replies.every(({ response }) => response?.status === 200)).toBe(true);
    expect(most).toBeLessThanOrEqual(3);
    expect(server.connections()).toBeLessThanOrEqual(6);
  });

  test('the rate limit spaces requests out', async () => {
    const server = await localServer((_, response) => answer(response, 200));
    const client = clientOf(server.url, { requestsPerSecond: 20 });
    const start = performance.now();
    await Promise.all(times(6, () => client.send(get('Patient'))));
    expect(performance.now() - start).toBeGreaterThanOrEqual(250);
  });

  test('cancelling ends requests in flight and in the queue, and leaves the client usable', async () => {
    const cancel = new AbortController();
    const server = await localServer(({ url }, response) =>
      url.endsWith('hang') ? cancel.abort() : answer(response, 200),
    );
    const client = clientOf(server.url, { concurrency: 1, timeoutMs: 3_000_000 });
    const replies = await Promise.all(times(5, () => client.send({ ...get('hang'), signal: cancel.signal })));
    expect(replies.map(({ failure }) => failure?.kind)).toEqual(times(5, () => 'cancelled'));
    expect(server.seen).toHaveLength(1);
    expect((await client.send(get('Patient'))).response?.status).toBe(200);
  });
});

describe('a server that dies', () => {
  test.each(['closes', 'hangs', 'leaves its gateway answering 502'])('and %s is given up early', async (how) => {
    const server = await localServer((_, response, count) => {
      if (count === 1) answer(response, 200);
      else if (how === 'closes') server.stop();
      else if (how !== 'hangs') answer(response, 502, 'Bad gateway');
    });
    const client = clientOf(server.url, { timeoutMs: 1000, concurrency: 4 });
    await client.send(get('Patient'));
    const replies = await Promise.all(times(1000, () => client.send(get('Patient'))));
    expect(new Set(replies.map(({ failure }) => failure?.kind))).toEqual(new Set(['server-down']));
    expect(client.halted?.problem).toContain('stopped answering');
    expect(server.seen.length).toBeLessThan(20);
  });

  test('is not given up for dropping, once, all the requests under way', async () => {
    const server = await localServer(({ method }, response) =>
      method === 'POST' ? response.destroy() : answer(response, 200),
    );
    const client = clientOf(server.url, { concurrency: 20 });
    await client.send(get('Patient'));
    await Promise.all(times(20, () => client.send(post('Patient'))));
    expect((await client.send(get('Patient'))).response?.status).toBe(200);
  });

  test('is given up even though it still serves its CapabilityStatement', async () => {
    const server = await localServer(({ url }, response) =>
      url.includes('metadata') ? answer(response, 200) : response.destroy(),
    );
    const client = clientOf(server.url);
    await client.send(get('metadata'));
    await Promise.all(times(200, () => client.send(post('Patient'))));
    expect(client.halted?.kind).toBe('server-down');
    expect(server.seen.length).toBeLessThan(50);
  });
});
