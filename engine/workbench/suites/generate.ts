import type { GenerationOptions } from '../../generation/context.ts';
import { generateSuite } from '../../generation/generate-suite.ts';
import type { CoverageCounts } from '../../results/run-record.ts';
import { readSuite } from '../../suites/read-suite.ts';
import { writeSuite } from '../../suites/write-suite.ts';
import { bundledGuides } from '../guides/guide-library.ts';
import type { OpenGuide } from '../guides/open-guide.ts';
import { coverageCounts, guideFaultsOf } from './coverage.ts';

export interface Generated {
  tests: number;
  rules: CoverageCounts;
  guideFaults: string[];
}

export async function generateInto(folder: string, open: OpenGuide, options: GenerationOptions): Promise<Generated> {
  const suite = await generateSuite(open.guide, {
    ...options,
    name: options.name ?? bundledName(open),
    sources: open.sources,
  });
  const { manifest } = suite;
  writeSuite(folder, suite);
  // Read back, so that the count takes in the user's own tests.
  return {
    tests: readSuite(folder).tests.length,
    rules: coverageCounts(manifest),
    guideFaults: guideFaultsOf(manifest),
  };
}

function bundledName({ sources }: OpenGuide): string | undefined {
  return bundledGuides().find(({ name }) => name === sources[0])?.name;
}
