import { WorkbenchError } from '../base/workbench-error.ts';
import { objectsOf, type Resource, stringOf } from '../fhir/json-value.ts';
import { type FhirVersion, fhirVersionOf, RELEASE_NAMES } from '../fhir/versions.ts';
import { usesOAuth } from './endpoint-settings.ts';
import type { FhirClient } from './fhir-client.ts';
import type { FailureKind, FhirResponse, Reply } from './messages.ts';
import { type ModelSource, readMetadata } from './read-metadata.ts';
import { RequestError } from './request-error.ts';

const STEP_NAMES = ['name', 'tcp', 'tls', 'token', 'metadata', 'fhir-version'] as const;
export type ConnectionStepName = (typeof STEP_NAMES)[number];

export interface ConnectionStep {
  step: ConnectionStepName;
  /** `skipped`: it does not apply, or an earlier step failed. */
  status: 'passed' | 'failed' | 'skipped';
  /** What was seen; for a failed step, the problem. */
  detail: string;
  remedy?: string;
}

export interface ConnectionReport {
  /** Always all six, in order. */
  steps: ConnectionStep[];
  failure?: { step: ConnectionStepName; problem: string; remedy: string };
  capabilityStatement?: Resource;
  fhirVersion?: FhirVersion;
}

export interface ConnectionOptions {
  /** Needed to read a CapabilityStatement that comes as XML. */
  modelOf: ModelSource;
  /** The release that the guide or suite is for. */
  expectedVersion?: FhirVersion;
  signal?: AbortSignal;
}

const STEP_OF_FAILURE: Partial<Record<FailureKind, ConnectionStepName>> = {
  name: 'name',
  tcp: 'tcp',
  proxy: 'tcp',
  tls: 'tls',
  token: 'token',
};
const ACCEPT = 'application/fhir+json, application/fhir+xml;q=0.9, application/json;q=0.8, */*;q=0.1';
const TYPES_TO_TRY = 3;

function responseOf({ response, failure, exchange }: Reply): FhirResponse {
  if (response) return response;
  if (failure.kind !== 'other-origin') throw new RequestError(failure.kind, failure.problem, failure.remedy);
  const target = (exchange.response?.headers.location ?? '').replace(/[?#].*/s, '');
  throw new WorkbenchError(
    `${exchange.request.url} redirects to ${target}, which is another origin.`,
    target.endsWith('/metadata')
      ? `If that is the server, use ${target.slice(0, -'/metadata'.length)} as the base URL.`
      : "If that is a login page, set the endpoint's auth mode; otherwise check the base URL.",
  );
}

async function fetchStatement(client: FhirClient, { modelOf, signal }: ConnectionOptions): Promise<Resource> {
  const request = {
    label: 'Read the CapabilityStatement',
    method: 'GET',
    url: 'metadata',
    headers: { accept: ACCEPT },
    signal,
  };
  if (usesOAuth(client.settings.auth)) {
    // First without a token, so that a server that is down is not reported as a failed discovery.
    const { failure: unreached } = await client.send({ ...request, anonymous: true });
    const failure = unreached && unreached.kind in STEP_OF_FAILURE ? unreached : await client.signIn(signal);
    if (failure) throw new RequestError(failure.kind, failure.problem, failure.remedy);
  }
  let response = responseOf(await client.send(request));
  if (response.status === 406 || response.status === 415) {
    response = responseOf(await client.send({ ...request, headers: { accept: 'application/fhir+xml' } }));
  }
  return readMetadata(response, client.baseUrl, modelOf);
}

/** Most servers show their CapabilityStatement to anyone, so only a search tells whether they take the credentials. */
async function tryCredentials(
  client: FhirClient,
  statement: Resource,
  signal: AbortSignal | undefined,
): Promise<string> {
  const types = objectsOf(statement.rest)
    .flatMap((rest) => objectsOf(rest.resource))
    .filter((resource) => objectsOf(resource.interaction).some(({ code }) => code === 'search-type'))
    .flatMap((resource) => stringOf(resource.type) ?? [])
    .sort((a, b) => Number(b === 'Patient') - Number(a === 'Patient'));
  let refused: Reply | undefined;
  for (const type of types.slice(0, TYPES_TO_TRY)) {
    const reply = await client.send({
      label: 'Try the credentials',
      method: 'GET',
      url: `${type}?_id=fhir-workbench-probe`,
      signal,
    });
    if (reply.response) return `A search of ${type} with the credentials was answered with ${reply.response.status}.`;
    if (reply.failure.kind === 'token') refused = reply;
  }
  if (refused) responseOf(refused);
  return 'The credentials were sent for the CapabilityStatement; there was no search to try them on.';
}

function checkVersion(stated: string | undefined, expected: FhirVersion | undefined): void {
  const version = fhirVersionOf(stated ?? '');
  if (stated === undefined) {
    throw new WorkbenchError('The CapabilityStatement states no FHIR version.', 'Have the server fill in fhirVersion.');
  }
  if (expected && version !== expected) {
    throw new WorkbenchError(
      `The server speaks FHIR ${stated}${version ? ` (${RELEASE_NAMES[version]})` : ''}, but the tests are for FHIR ${expected} (${RELEASE_NAMES[expected]}).`,
      `Use the server's ${RELEASE_NAMES[expected]} base URL, or a guide for the server's version.`,
    );
  }
  if (!version) {
    throw new WorkbenchError(
      `The server speaks FHIR ${stated}, which is not supported.`,
      'Use an R4, R4B or R5 base URL.',
    );
  }
}

function networkSteps(client: FhirClient): ConnectionStep[] {
  const { hostname, host, protocol } = new URL(client.baseUrl);
  const proxy = client.proxyHost;
  return [
    proxy
      ? { step: 'name', status: 'skipped', detail: `The proxy ${proxy} looks up the name.` }
      : { step: 'name', status: 'passed', detail: `Found ${hostname}.` },
    { step: 'tcp', status: 'passed', detail: `Connected to ${proxy ? `the proxy ${proxy}` : host}.` },
    protocol === 'https:'
      ? { step: 'tls', status: 'passed', detail: "The server's certificate is trusted." }
      : { step: 'tls', status: 'skipped', detail: 'The URL is plain HTTP, so nothing is encrypted.' },
  ];
}

/** Goes as far as it can towards a usable endpoint, and says which step failed. It only reads. */
export async function testConnection(client: FhirClient, options: ConnectionOptions): Promise<ConnectionReport> {
  const report: Omit<ConnectionReport, 'steps'> = {};
  const seen: ConnectionStep[] = [];
  try {
    const statement = await fetchStatement(client, options);
    const stated = stringOf(statement.fhirVersion);
    report.capabilityStatement = statement;
    report.fhirVersion = fhirVersionOf(stated ?? '');
    seen.push({ step: 'metadata', status: 'passed', detail: 'Read the CapabilityStatement.' });
    seen.push(
      client.settings.auth.mode === 'none'
        ? { step: 'token', status: 'skipped', detail: 'The endpoint has no auth mode.' }
        : { step: 'token', status: 'passed', detail: await tryCredentials(client, statement, options.signal) },
    );
    checkVersion(stated, options.expectedVersion);
    seen.push({ step: 'fhir-version', status: 'passed', detail: `The server speaks FHIR ${stated}.` });
  } catch (error) {
    if (!(error instanceof WorkbenchError)) throw error;
    const reached = report.capabilityStatement ? 'fhir-version' : 'metadata';
    const step = (error instanceof RequestError && STEP_OF_FAILURE[error.kind]) || reached;
    report.failure = { step, problem: client.redact(error.problem), remedy: client.redact(error.remedy) };
  }
  const { failure } = report;
  const before = networkSteps(client).slice(0, failure && STEP_NAMES.indexOf(failure.step));
  const steps = STEP_NAMES.map((step): ConnectionStep => {
    if (step === failure?.step) return { step, status: 'failed', detail: failure.problem, remedy: failure.remedy };
    return [...before, ...seen].find((done) => done.step === step) ?? { step, status: 'skipped', detail: 'Not tried.' };
  });
  return { steps, ...report };
}
