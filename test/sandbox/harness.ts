import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { parseResource } from '../../engine/fhir/parse-resource.ts';
import { loadGuide } from '../../engine/guides/load-guide.ts';
import { type RunningSandbox, type SandboxOptions, startSandbox } from '../../engine/sandbox/start-sandbox.ts';
import { isError } from '../../engine/validation/finding.ts';
import { Validator } from '../../engine/validation/validator.ts';
import { scratchFolder } from '../support/scratch.ts';

const running: RunningSandbox[] = [];
afterAll(() => Promise.all(running.splice(0).map((sandbox) => sandbox.close())));

export const EXAMPLE = 'https://fhir-workbench.example';

export function profile(id: string, type: string, elements: Record<string, object>) {
  return {
    resourceType: 'StructureDefinition',
    id,
    url: `${EXAMPLE}/${id}`,
    name: id,
    status: 'active',
    kind: 'resource',
    abstract: false,
    type,
    baseDefinition: `http://hl7.org/fhir/StructureDefinition/${type}`,
    derivation: 'constraint',
    differential: { element: Object.entries(elements).map(([path, rest]) => ({ id: path, path, ...rest })) },
  };
}

export function guideOf(resources: object[], fhirVersion: any = '4.0') {
  if (resources.length === 0) return loadGuide([], { fhirVersion, offline: true });
  const folder = scratchFolder();
  resources.forEach((resource, at) => writeFileSync(join(folder, `${at}.json`), JSON.stringify(resource)));
  return loadGuide([folder], { fhirVersion, offline: true });
}

/** A running sandbox with a small client. It is closed when the test file ends. */
export async function openSandbox(guide: any, options?: SandboxOptions) {
  const sandbox = await startSandbox(guide, options);
  running.push(sandbox);
  const validator = new Validator(guide.definitions);

  async function send(method: string, path: string, body?: object | string, headers: Record<string, string> = {}) {
    const response = await fetch(path.startsWith('http') ? path : `${sandbox.url}/${path}`, {
      method,
      headers: { ...(body !== undefined && { 'content-type': 'application/fhir+json' }), ...headers },
      body: typeof body === 'object' ? JSON.stringify(body) : body,
    });
    const text = await response.text();
    const resource: any = text === '' ? undefined : parseResource(text, guide.definitions.model).resource;
    return { status: response.status, headers: Object.fromEntries(response.headers), text, resource };
  }

  return {
    url: sandbox.url,
    send,
    get: (path: string, headers?: Record<string, string>) => send('GET', path, undefined, headers),
    create: async (resource: any) => (await send('POST', resource.resourceType, resource)).resource,
    errorsIn: (resource: any) => validator.validate(resource).filter(isError),
  };
}

export function idsIn(bundle: any, mode = 'match'): string[] {
  return (bundle.entry ?? []).filter((entry: any) => entry.search.mode === mode).map((entry: any) => entry.resource.id);
}
