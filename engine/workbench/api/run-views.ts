import type { EndpointSettings } from '../../client/endpoint-settings.ts';
import type { CreatedResource, Level, TestResult } from '../../results/result.ts';
import type { ProfileTally, RunSummary, Waiver } from '../../results/run-record.ts';
import type { TestHistory } from '../../results/trend.ts';

export interface EndpointView {
  id: number;
  name: string;
  settings: EndpointSettings;
  /** Names of the secrets at hand, such as `token`. Their values never leave the engine. */
  secretsHeld: string[];
  headerNames: string[];
}

export interface ConnectionView {
  ok: boolean;
  /** In order: name, TCP, TLS, token, metadata, FHIR version. Those after a failure are skipped. `id` never changes. */
  steps: { id: string; step: string; status: 'ok' | 'failed' | 'skipped'; detail: string; remedy?: string }[];
  software?: string;
  fhirVersion?: string;
  /** What the server claims beside what the suite's guide requires, where a suite was named. */
  capabilities: { resourceType: string; feature: string; required: Level; claimed: boolean }[];
}

export interface RunDetail {
  run: RunSummary;
  profiles: ProfileTally[];
  waivers: Waiver[];
  leftovers: CreatedResource[];
}

export interface ResultDetail {
  result: TestResult;
  /** One command for each exchange, with secrets masked. */
  curl: string[];
  history: TestHistory;
}

export interface CleanupOutcome {
  deleted: number;
  remaining: (CreatedResource & { reason: string })[];
}

export interface AppInfo {
  version: string;
  dataFolder: string;
  /** False: secrets last until the workbench closes, and the user must be told. */
  hasKeychain: boolean;
  sandboxFaults: { name: string; description: string }[];
}
