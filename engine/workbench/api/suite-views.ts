import type { FhirVersion } from '../../fhir/versions.ts';
import type { Level, TestKind } from '../../results/result.ts';
import type { CoverageCounts } from '../../results/run-record.ts';
import type { Manifest } from '../../suites/suite-schema.ts';

export interface SuiteSummary {
  /** A bundled suite's name, or the path of a folder or TestScript. */
  id: string;
  name: string;
  /** A bundled suite is read-only: `suites.copy` makes one that can be edited. So are TestScripts. */
  origin: 'bundled' | 'generated' | 'testscript';
  guideTitle?: string;
  /** Absent unless the guide that it was made from is bundled or imported. */
  guideId?: string;
  /** What it was generated with. */
  options?: Manifest['options'];
  fhirVersion?: FhirVersion;
  testCount: number;
  coverage?: CoverageCounts;
  /** Why it cannot be opened, such as a folder that has been moved. */
  problem?: string;
}

export interface TestSummary {
  id: string;
  title: string;
  kind: TestKind;
  level: Level;
  profile?: string;
  enabled: boolean;
  /** Written or edited by the user. */
  authored: boolean;
}

export interface RuleCoverageView {
  rule: string;
  profile: string;
  description: string;
  status: 'covered' | 'untestable' | 'missed';
  reason?: string;
  tests: string[];
}

export interface SuiteDetail extends SuiteSummary {
  tests: TestSummary[];
  rules: RuleCoverageView[];
  guideFaults: string[];
  /** What a TestScript asks the user for. */
  variables: { name: string; description?: string; defaultValue?: string }[];
  /** How many servers a TestScript talks to. */
  destinations: number;
}

export interface ScriptExport {
  /** A zip archive of the scripts and their fixtures. */
  file: FileContent;
  scripts: number;
  notExpressed: { id: string; reason: string }[];
}

export interface FileContent {
  name: string;
  mediaType: string;
  base64: string;
}
