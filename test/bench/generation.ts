import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { generateSuite } from '../../engine/generation/generate-suite.ts';
import { loadGuide } from '../../engine/guides/load-guide.ts';
import { median } from './timing.ts';

const SOURCE = process.env.FHIR_WORKBENCH_BENCH_GUIDE ?? 'lombardia';
const SCALED_PROFILES = 12;

const seconds = (ms) => `${(ms / 1000).toFixed(1)} s`;

async function timed(sources, options) {
  const start = performance.now();
  const guide = await loadGuide(sources, { offline: true });
  const suite = await generateSuite(guide, options);
  return { guide, suite, ms: performance.now() - start };
}

/** A guide of copies of these profiles under new URLs, with the original guide as its dependency. */
async function timedWithCopies(profiles, copies) {
  const folder = mkdtempSync(join(tmpdir(), 'fhir-workbench-bench-'));
  try {
    for (let copy = 0; copy < copies; copy++) {
      for (const [index, profile] of profiles.entries()) {
        const text = JSON.stringify({ ...profile, id: `p${index}-${copy}`, text: undefined });
        writeFileSync(
          join(folder, `p${index}-${copy}.json`),
          text.replaceAll(`"${profile.url}"`, `"${profile.url}-${copy}"`),
        );
      }
    }
    return await timed([folder, SOURCE]);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export async function measure() {
  const { guide, suite, ms } = await timed([SOURCE]);
  const megabytes = process.resourceUsage().maxRSS / 1024;
  const step = Math.ceil(guide.profiles.length / SCALED_PROFILES);
  const profiles = guide.profiles.filter((_, index) => index % step === 0);
  const singles = [];
  for (let round = 0; round < 3; round++) singles.push((await timedWithCopies(profiles, 1)).ms);
  const single = median(singles);
  const tenfold = (await timedWithCopies(profiles, 10)).ms;
  return [
    {
      name: `Loading ${guide.name} and generating its ${suite.tests.length} tests`,
      measured: `${seconds(ms)}, peak ${Math.round(megabytes)} MB`,
      target: 'under 15 s and 1 GB',
      met: ms < 15_000 && megabytes < 1024,
    },
    {
      name: `Generating for ${profiles.length * 10} profiles`,
      measured: `${seconds(tenfold)} (${(tenfold / single).toFixed(1)} times)`,
      baseline: `${seconds(single)} for ${profiles.length}`,
      target: 'at most 12 times',
      met: tenfold <= 12 * single,
    },
  ];
}
