import type { CoverageCounts, SuiteGaps } from '../../results/run-record.ts';
import { profileName } from '../../results/wording.ts';
import type { StoredSuite } from '../../suites/read-suite.ts';
import type { Manifest, Suite } from '../../suites/suite-schema.ts';

export function coverageCounts({ coverage }: Pick<Manifest, 'coverage'>): CoverageCounts {
  const count = (status: string): number => coverage.filter((rule) => rule.status === status).length;
  return {
    total: coverage.length,
    covered: count('covered'),
    untestable: count('untestable'),
    missed: count('missed'),
  };
}

/** As the suite stands now: a rule whose tests are all switched off is not covered. */
export function currentCoverage({ coverage, switchedOff }: Manifest): Manifest['coverage'] {
  const off = new Set(switchedOff);
  return coverage.map((each) => {
    if (each.status !== 'covered' || each.tests.some((id) => !off.has(id))) return each;
    const { rule, profile, description } = each;
    return { rule, profile, description, status: 'missed', reason: 'Its tests are switched off.' };
  });
}

export function guideFaultsOf({ guideFaults }: Manifest): string[] {
  return guideFaults.map(({ file, message }) => (file ? `${file}: ${message}` : message));
}

export function gapsOfSuite({ manifest, tests }: Suite): SuiteGaps {
  const coverage = currentCoverage(manifest);
  const titles = new Map(tests.map(({ id, title }) => [id, title]));
  return {
    coverage: coverageCounts({ coverage }),
    uncoveredRules: coverage.flatMap((each) =>
      each.status === 'covered'
        ? []
        : [{ rule: each.rule, status: each.status, reason: each.reason ?? 'No test was made.' }],
    ),
    switchedOff: (manifest.switchedOff ?? []).map((id) => ({ id, title: titles.get(id) ?? 'Removed from the suite' })),
    guideFaults: guideFaultsOf(manifest),
  };
}

/** What a reader of the verdict must know: the suite asks less than the guide does. */
export function reductionsOf({ manifest: { options, switchedOff = [] }, origins }: StoredSuite): string[] | undefined {
  const edited = [...origins.values()].filter(({ origin }) => origin === 'edited').length;
  const reductions = [
    options.profiles && `generated only for ${options.profiles.map(profileName).join(', ')}`,
    options.kinds && `generated only with ${options.kinds.join(', ')} tests`,
    switchedOff.length > 0 && `${switchedOff.length} of its tests switched off`,
    edited > 0 && `${edited} of its generated tests edited`,
  ].filter((reduction) => typeof reduction === 'string');
  return reductions.length > 0 ? reductions : undefined;
}
