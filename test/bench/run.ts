import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { Pool } from 'undici';
import { installedPath } from '../../engine/base/installation.ts';
import { FhirClient } from '../../engine/client/fhir-client.ts';
import { loadGuide } from '../../engine/guides/load-guide.ts';
import { inParallel } from '../../engine/runner/in-parallel.ts';
import { runSuite } from '../../engine/runner/run-suite.ts';
import { readSuite } from '../../engine/suites/read-suite.ts';
import { writeSuite } from '../../engine/suites/write-suite.ts';
import { median } from './timing.ts';

const GUIDE = 'lombardia';
const LATENCY_MS = 20;
const CONCURRENCY = 8;

/** The sandbox in a process of its own. No answer leaves sooner than `latency` after its request came. */
async function startServer(latency) {
  const script = `
    import { subscribe } from 'node:diagnostics_channel';
    import { loadGuide } from './engine/guides/load-guide.ts';
    import { startSandbox } from './engine/sandbox/start-sandbox.ts';
    if (${latency} > 0) subscribe('http.server.request.start', ({ response }) => {
      const [due, end] = [performance.now() + ${latency}, response.end.bind(response)];
      response.end = (...args) => void setTimeout(end, Math.max(0, due - performance.now()), ...args);
    });
    console.log((await startSandbox(await loadGuide(['${GUIDE}'], { offline: true }))).url);`;
  const options = { cwd: installedPath(), stdio: ['ignore', 'pipe', 'inherit'] };
  const child = spawn(process.execPath, ['--input-type=module', '--eval', script], options);
  const [line] = await once(child.stdout, 'data');
  return { url: String(line).trim(), [Symbol.dispose]: () => void child.kill() };
}

/** From the first request to the end of the clean-up. */
async function timedRun(url, suite, guide) {
  const settings = { url, auth: { mode: 'none' }, allowWrites: true, concurrency: CONCURRENCY };
  const client = new FhirClient(settings, {}, { environment: {} });
  const requests = [];
  const send = client.send.bind(client);
  client.send = (request) => (requests.push(request), send(request));
  const start = performance.now();
  await runSuite({ suite, guide, client, onResult: () => {} });
  const ms = performance.now() - start;
  await client.close();
  return { ms, requests };
}

/** The baseline waits for no earlier answer and reads none. */
async function timedReplay(url, requests) {
  const { origin, pathname } = new URL(url);
  const pool = new Pool(origin, { connections: CONCURRENCY });
  const start = performance.now();
  await inParallel(requests, CONCURRENCY, async ({ method, url: link, headers, body }) => {
    const target = new URL(link, `${origin}${pathname}/`);
    await (await pool.request({ method, path: target.pathname + target.search, headers, body })).body.text();
  });
  const ms = performance.now() - start;
  await pool.close();
  return ms;
}

async function latencyRow(suite) {
  const guide = await loadGuide([GUIDE], { offline: true });
  using server = await startServer(LATENCY_MS);
  // The sandbox compiles its profiles on first use, which the run would pay for and the replay would not.
  await timedRun(server.url, suite, guide);
  const rounds = [];
  for (let round = 0; round < 3; round++) {
    const { ms, requests } = await timedRun(server.url, suite, guide);
    rounds.push({ ms, count: requests.length, bare: await timedReplay(server.url, requests) });
  }
  const ratio = median(rounds.map(({ ms, bare }) => ms / bare));
  const seconds = (key) => `${(median(rounds.map((round) => round[key])) / 1000).toFixed(1)} s`;
  return {
    name: `A run of ${suite.tests.length} tests (${rounds[0].count} requests) at ${LATENCY_MS} ms of latency`,
    measured: `${seconds('ms')} (${ratio.toFixed(2)} times)`,
    baseline: `${seconds('bare')} for a bare replay`,
    target: 'at most 1.3 times',
    met: ratio <= 1.3,
  };
}

/** The built command line, so with the suite read from files and every result stored. */
async function peakMegabytes(suite, copies) {
  const home = mkdtempSync(join(tmpdir(), 'fhir-workbench-bench-'));
  using server = await startServer(0);
  try {
    const tests = Array.from({ length: copies }, (_, copy) =>
      suite.tests.map((test) => ({ ...test, id: `${test.id}/${copy}` })),
    );
    writeSuite(join(home, 'suite'), { ...suite, tests: tests.flat() });
    const reporter = "data:text/javascript,process.on('exit',()=>console.log(process.resourceUsage().maxRSS))";
    const args = [
      '--import',
      reporter,
      installedPath('dist', 'cli.js'),
      'run',
      join(home, 'suite'),
      '--url',
      server.url,
      '--allow-writes',
    ];
    const env = { ...process.env, FHIR_WORKBENCH_HOME: home, FHIR_WORKBENCH_OFFLINE: '1', NO_PROXY: '*' };
    const child = spawn(process.execPath, args, { env, stdio: ['ignore', 'pipe', 'ignore'] });
    const [output, [code]] = await Promise.all([text(child.stdout), once(child, 'exit')]);
    if (code !== 0) throw new Error(`The run did not conform:\n${output}`);
    return Number(output.trim().split('\n').at(-1)) / 1024;
  } finally {
    rmSync(home, { recursive: true });
  }
}

async function memoryRow(suite) {
  const [usual, large] = [await peakMegabytes(suite, 1), await peakMegabytes(suite, 10)];
  return {
    name: `Peak memory of a run of ${suite.tests.length * 10} tests`,
    measured: `${large.toFixed(0)} MB (${(large / usual).toFixed(2)} times)`,
    baseline: `${usual.toFixed(0)} MB at ${suite.tests.length} tests`,
    target: 'at most twice',
    met: large <= 2 * usual,
  };
}

export async function measure() {
  const suite = readSuite(installedPath('testsuites', GUIDE));
  return [await latencyRow(suite), await memoryRow(suite)];
}
