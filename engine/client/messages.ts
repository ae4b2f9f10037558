import type { Exchange } from '../results/result.ts';

export interface FhirRequest {
  /** What the request is for, such as "Create the valid twin". */
  label: string;
  method: string;
  /** Relative to the base URL (`Patient?name=x`, or empty for the base itself), or a link that the server gave. */
  url: string;
  /** `Accept` defaults to FHIR JSON, as does `Content-Type` when there is a body. An `Authorization` replaces the endpoint's. */
  headers?: Record<string, string>;
  body?: string;
  /** Whether sending it twice is harmless. By default only GET, HEAD and OPTIONS are. */
  repeatable?: boolean;
  /** Leaves out the endpoint's credentials. */
  anonymous?: boolean;
  signal?: AbortSignal;
}

/** As received, so it may hold secrets: what is stored goes through `FhirClient.redact`. */
export interface FhirResponse {
  status: number;
  /** Lower-case names; repeated headers are joined by commas. */
  headers: Record<string, string>;
  /** Decompressed and decoded; empty when there is none. */
  body: string;
  /** Where the answer came from, after redirects. */
  url: string;
}

export type FailureKind =
  | 'name'
  | 'tcp'
  | 'tls'
  | 'proxy'
  | 'token'
  | 'timeout'
  | 'reset'
  | 'too-large'
  | 'unreadable'
  | 'redirect'
  | 'other-origin'
  | 'invalid-request'
  | 'throttled'
  | 'server-down'
  | 'cancelled';

/** Why there is no answer to judge. It says nothing about the server's conformance. */
export interface RequestFailure {
  kind: FailureKind;
  problem: string;
  remedy: string;
}

export type Reply =
  | { exchange: Exchange; response: FhirResponse; failure?: undefined }
  | { exchange: Exchange; failure: RequestFailure; response?: undefined };
