import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { FhirClient } from '../../engine/client/fhir-client.ts';
import { loadGuide } from '../../engine/guides/load-guide.ts';
import { runSuite } from '../../engine/runner/run-suite.ts';
import { startSandbox } from '../../engine/sandbox/start-sandbox.ts';
import { testSchema } from '../../engine/suites/suite-schema.ts';
import { relayTo } from '../support/relay.ts';

export const core = await loadGuide([], { fhirVersion: '4.0', offline: true });

export const PATIENT = {
  name: 'patient',
  resource: { resourceType: 'Patient', identifier: [{ value: '${unique}' }], gender: 'other' },
};
export const OBSERVATION = {
  name: 'observation',
  resource: { resourceType: 'Observation', status: 'final', code: { text: 'x' }, subject: { reference: '${patient}' } },
};

export function testOf(id: string, steps: object[], more = {}) {
  return testSchema.parse({ id, title: id, kind: 'rest', level: 'SHALL', source: {}, steps, ...more });
}

export function suiteOf(tests: any[], fixtures: any[] = [PATIENT, OBSERVATION], manifest = {}): any {
  const guide = { sources: [], name: 'core', fhirVersion: '4.0' };
  const base = {
    format: 1,
    name: 'made',
    guide,
    options: { rejectionLevel: 'SHALL' },
    requires: [],
    guideFaults: [],
    coverage: [],
  };
  return { manifest: { ...base, ...manifest }, fixtures, tests };
}

export async function sandbox(options = {}, guide = core) {
  const running = await startSandbox(guide, options);
  onTestFinished(() => running.close());
  return running.url;
}

export function clientOf(url: string, settings = {}, secrets = {}) {
  const client = new FhirClient({ url, auth: { mode: 'none' }, allowWrites: true, ...settings }, secrets, {
    environment: {},
  });
  onTestFinished(() => client.close());
  return client;
}

export async function run(url: string, suite: any, { settings, secrets, ...options }: any = {}) {
  const [results, created, deleted]: any[][] = [[], [], []];
  const ending = await runSuite({
    suite,
    guide: core,
    client: clientOf(url, settings, secrets),
    onCreated: (resource) => created.push(resource),
    onDeleted: (resource) => deleted.push(resource),
    ...options,
    onResult(result) {
      results.push(result);
      options.onResult?.(result);
    },
  });
  const statuses = Object.fromEntries(results.map(({ id, status }) => [id, status]));
  return {
    ...ending,
    results,
    created,
    deleted,
    statuses,
    first: results[0],
    byId: (id) => results.find((each) => each.id === id),
  };
}

export const runOne = (url: string, steps: object[], more = {}, options = {}) =>
  run(url, suiteOf([testOf('only', steps, more)]), options);

/** A relay that logs each request, and answers those for which `answer` gives `[status, body?, headers?]`. */
export async function bending(url: string, answer: (method: string, path: string) => any = () => undefined) {
  const requests: string[] = [];
  const relay = await relayTo(url, (request, response) => {
    const path = decodeURIComponent(request.url.replace(/^\/fhir\/?/, ''));
    requests.push(`${request.method} ${path}`);
    const reply = answer(request.method, path);
    if (!reply) return false;
    void text(request).then(() => {
      if (reply === 'hang') return;
      const [status, body, headers] = reply;
      response
        .writeHead(status, { 'content-type': 'application/fhir+json', ...headers })
        .end(body && JSON.stringify(body));
    });
    return true;
  });
  return { ...relay, requests };
}

export async function read(url: string, path: string): Promise<any> {
  return (await fetch(`${url}/${path}`)).json();
}
