import type { Level } from '../../results/result.ts';

/** A TestScript of any release, reduced to what decides how it runs. */
export interface Script {
  /** From the folder that was opened, with forward slashes. */
  file: string;
  name: string;
  url?: string;
  /** Made by `exportScripts`: its tests depend on no other test, and its labels carry meaning. */
  isExported: boolean;
  /** Why this is a script for testing a client, which the workbench cannot do. */
  testsClient?: string;
  /** An origin may stand for a client under test, even where the script does not say so. */
  hasOrigin: boolean;
  destinations: number;
  /** The text of each CapabilityStatement that the server must live up to for the script to apply. */
  requires: string[];
  fixtures: ScriptFixture[];
  /** Canonical URLs by the id that `validateProfileId` uses. */
  profiles: Map<string, string>;
  variables: Variable[];
  setup: Action[];
  tests: ScriptTest[];
  teardown: Action[];
}

export interface ScriptFixture {
  id: string;
  autocreate: boolean;
  autodelete: boolean;
  /** JSON or XML, with its placeholders still in it. */
  text: string;
}

/** Where a value is found in a request, a response or a fixture. */
export interface Selector {
  expression?: string;
  path?: string;
  headerField?: string;
}

export interface Variable extends Selector {
  name: string;
  description?: string;
  defaultValue?: string;
  sourceId?: string;
}

export interface ScriptTest {
  id: string;
  title: string;
  kind: 'testscript';
  level: Level;
  description?: string;
  actions: Action[];
}

export interface Operation {
  is: 'operation';
  label?: string;
  description?: string;
  /** Why it cannot be run. */
  unsupported?: string;
  type?: string;
  method?: string;
  resource?: string;
  accept?: string;
  contentType?: string;
  destination: number;
  encodeRequestUrl: boolean;
  params?: string;
  url?: string;
  headers: [name: string, value: string][];
  requestId?: string;
  responseId?: string;
  sourceId?: string;
  targetId?: string;
}

export interface Assert extends Selector {
  is: 'assert';
  label?: string;
  description?: string;
  unsupported?: string;
  direction?: string;
  sourceId?: string;
  operator?: string;
  value?: string;
  compareToSourceId?: string;
  compareToSourceExpression?: string;
  compareToSourcePath?: string;
  contentType?: string;
  minimumId?: string;
  navigationLinks: boolean;
  requestMethod?: string;
  requestURL?: string;
  resource?: string;
  response?: string;
  responseCode?: string;
  validateProfileId?: string;
  subtest?: Subtest;
  warningOnly: boolean;
  stopTestOnFail: boolean;
}

/** The extension of MITRE's engine by which an assert runs another script. */
export interface Subtest {
  scriptName: string;
  bindings: { from: string; to: string }[];
  /** Run it once for each value that the assert selects, given to this variable. */
  eachInto?: string;
  allMustPass: boolean;
}

export type Action = Operation | Assert;

/** How an exported script says what TestScript has no element for. Other engines pass over these. */
export const EXPORT_TAG = { system: 'urn:fhir-workbench:testscript', code: 'export-1' } as const;
export const EXPORT_LABELS = {
  /** If the assert does not hold, the test is inconclusive. */
  prerequisite: 'prerequisite',
  /** If the assert does not hold, the test is skipped. */
  applies: 'applies',
  /** If the assert does not hold, the test ends there, though it only warns. */
  decisive: 'decisive',
  /** If the assert does not hold, the rest of the test does not apply. */
  continues: 'continues',
} as const;
