import { messageOf, WorkbenchError } from '../base/workbench-error.ts';
import { isResource, objectsOf, type Resource, stringOf } from '../fhir/json-value.ts';
import { parseJson } from '../fhir/parse-json.ts';
import { parseResource } from '../fhir/parse-resource.ts';
import type { TypeModel } from '../fhir/type-model.ts';
import { type FhirVersion, fhirVersionOf } from '../fhir/versions.ts';
import type { FhirResponse } from './messages.ts';

export type ModelSource = (version: FhirVersion) => TypeModel;

const CHECK_URL = 'Check the base URL: it is the part before /metadata, and often ends in /fhir.';

function isWebPage({ headers, body }: FhirResponse): boolean {
  const start = body.slice(0, 1000);
  if (/<(!doctype html|html)[\s>]/i.test(start)) return !/^\s*\{|hl7\.org\/fhir"/.test(start);
  return /html/i.test(headers['content-type'] ?? '') && !/^\s*\{|hl7\.org\/fhir/.test(start);
}

function parse(body: string, modelOf: ModelSource): Resource | undefined {
  if (body.trimStart().startsWith('<')) {
    const stated = /<(?:\w+:)?fhirVersion\s+value=["']([^"']+)/.exec(body)?.[1] ?? '';
    return parseResource(body, modelOf(fhirVersionOf(stated) ?? '4.0')).resource;
  }
  const value = parseJson(body);
  return isResource(value) ? value : undefined;
}

function explanationIn(outcome: Resource | undefined): string {
  const [issue] = objectsOf(outcome?.issue);
  const text = stringOf(issue?.diagnostics) ?? stringOf(objectsOf(issue?.details)[0]?.text);
  return text ? ` (${text})` : '';
}

function remedyFor(status: number): string {
  if (status === 403) return "Check the endpoint's credentials and what they allow.";
  return status >= 500 ? 'The server or its gateway is in trouble: look in its log, or try again later.' : CHECK_URL;
}

/** The CapabilityStatement in the answer to `GET [base]/metadata`, or an error that says what came instead. */
export function readMetadata(response: FhirResponse, baseUrl: string, modelOf: ModelSource): Resource {
  const { status, body } = response;
  const address = `${baseUrl}/metadata`;
  const isPage = isWebPage(response);
  if (isPage && status < 500 && status !== 404 && /type=["']?password|\b(log|sign)[ -]?(in|on)\b/i.test(body)) {
    throw new WorkbenchError(
      `${address} answered with a login page instead of FHIR.`,
      "Set the endpoint's auth mode, or check that this is the FHIR base URL and not a web portal.",
    );
  }
  let resource: Resource | undefined;
  let unreadable = '';
  try {
    if (!isPage && body.trim() !== '') resource = parse(body, modelOf);
  } catch (error) {
    unreadable = ` ${error instanceof WorkbenchError ? error.problem : messageOf(error)}`;
  }
  if (status !== 200) {
    const what = isPage ? ' with a web page' : explanationIn(resource);
    throw new WorkbenchError(
      `${address} answered ${status}${what} instead of a CapabilityStatement.`,
      remedyFor(status),
    );
  }
  // `Conformance` is its name in DSTU2, which the version check then reports.
  if (resource?.resourceType === 'CapabilityStatement' || resource?.resourceType === 'Conformance') return resource;
  const what = isPage
    ? 'a web page'
    : resource
      ? `a resource of type ${resource.resourceType}`
      : 'something that is not FHIR';
  throw new WorkbenchError(
    `${address} answered with ${what} instead of a CapabilityStatement.${unreadable}`,
    CHECK_URL,
  );
}
