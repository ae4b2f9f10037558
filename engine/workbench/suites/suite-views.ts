import { basename } from 'node:path';
import { readSuite } from '../../suites/read-suite.ts';
import type { GuideSummary } from '../api/guide-views.ts';
import type { SuiteDetail, SuiteSummary } from '../api/suite-views.ts';
import { failureOf } from '../failure.ts';
import { coverageCounts, currentCoverage, guideFaultsOf } from './coverage.ts';
import type { SuiteLocation } from './locate-suite.ts';
import { scriptsDetail } from './scripts.ts';

export function suiteDetail(location: SuiteLocation, guides: GuideSummary[] = []): SuiteDetail {
  if (location.origin === 'testscript') return scriptsDetail(location);
  const { manifest, tests, origins } = readSuite(location.path);
  const off = new Set(manifest.switchedOff);
  const coverage = currentCoverage(manifest);
  return {
    id: location.id,
    name: manifest.name,
    origin: location.origin,
    guideTitle: manifest.title ?? manifest.guide.name,
    guideId: guides.findLast(({ sources }) => sources[0] === manifest.guide.sources[0])?.id,
    options: manifest.options,
    fhirVersion: manifest.guide.fhirVersion,
    testCount: tests.length,
    coverage: coverageCounts({ coverage }),
    tests: tests.map(({ id, title, kind, level, profile }) => ({
      id,
      title,
      kind,
      level,
      profile,
      enabled: !off.has(id),
      authored: origins.get(id)?.origin !== 'generated',
    })),
    rules: coverage.map((rule) => ({ tests: [], ...rule })),
    guideFaults: guideFaultsOf(manifest),
    variables: [],
    destinations: 1,
  };
}

export function summaryOf(detail: SuiteDetail): SuiteSummary {
  const { id, name, origin, guideTitle, guideId, options, fhirVersion, testCount, coverage } = detail;
  return { id, name, origin, guideTitle, guideId, options, fhirVersion, testCount, coverage };
}

/** One suite that cannot be read must not empty the list. */
export function listedSuite(location: SuiteLocation, guides?: GuideSummary[]): SuiteSummary {
  try {
    return summaryOf(suiteDetail(location, guides));
  } catch (error) {
    const { problem, remedy } = failureOf(error);
    return {
      id: location.id,
      name: basename(location.path),
      origin: location.origin,
      testCount: 0,
      problem: `${problem} ${remedy}`,
    };
  }
}
