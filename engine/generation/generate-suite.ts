import { setImmediate } from 'node:timers/promises';
import { compareText } from '../guides/canonical.ts';
import type { Guide } from '../guides/guide.ts';
import { fixturesUsedBy } from '../suites/dependencies.ts';
import { SUITE_FORMAT } from '../suites/suite-schema.ts';
import type { GuideFault, Manifest, Suite, Test } from '../suites/suite-schema.ts';
import type { GenerationOptions } from './context.ts';
import { requirementsOf } from './families/capability-tests.ts';
import { FAMILIES } from './family-list.ts';
import { openWorkshop } from './workshop.ts';
import type { Workshop } from './workshop.ts';

/** How long the generator works before it lets other events in, such as a request to cancel. */
const STINT_MS = 50;

function manifestOf(workshop: Workshop, options: GenerationOptions): Manifest {
  const { guide, subjects, selectsAll, rejectionLevel, expectations, faults, coverage } = workshop;
  const { name, version, hash, fhirVersion } = guide;
  const { families, capabilityStatement } = options;
  const loadFaults = guide.problems.map(({ severity, message, file }): GuideFault => ({
    severity,
    message,
    ...(file && { file }),
  }));
  return {
    format: SUITE_FORMAT,
    name: options.name ?? name,
    title: guide.title,
    guide: { sources: [...(options.sources ?? [name])], name, ...(version && { version }), hash, fhirVersion },
    options: {
      rejectionLevel,
      ...(!selectsAll && { profiles: subjects.map(({ key }) => key) }),
      ...(families?.length && { kinds: [...families] }),
      ...(capabilityStatement && { capabilityStatement }),
    },
    requires: requirementsOf(expectations),
    guideFaults: [...loadFaults, ...faults],
    coverage,
  };
}

/** The same guide and options always give the same suite. Nothing is fetched. */
export async function generateSuite(guide: Guide, options: GenerationOptions = {}): Promise<Suite> {
  const { signal, onProgress, families: kinds } = options;
  signal?.throwIfAborted();
  const families = FAMILIES.filter(({ kind }) => !kinds?.length || kinds.includes(kind));
  onProgress?.({ step: 'Checking the examples', done: 0, total: families.length });
  const workshop = openWorkshop(guide, options);
  const tests: Test[] = [];
  let stintStart = performance.now();
  for (const [done, family] of families.entries()) {
    onProgress?.({ step: `Making ${family.kind} tests`, done, total: families.length });
    for (const test of family.tests(workshop)) {
      tests.push(test);
      if (performance.now() - stintStart < STINT_MS) continue;
      await setImmediate();
      signal?.throwIfAborted();
      onProgress?.({
        step: `Making ${family.kind} tests (${tests.length} in all so far)`,
        done,
        total: families.length,
      });
      stintStart = performance.now();
    }
    signal?.throwIfAborted();
  }
  const fixtures = fixturesUsedBy(tests, workshop.fixtures.all).sort((first, second) =>
    compareText(first.name, second.name),
  );
  return { manifest: manifestOf(workshop, options), fixtures, tests };
}
