import { cpSync } from 'node:fs';
import * as fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { installedPath } from '../../engine/base/installation.ts';
import { generateSuite } from '../../engine/generation/generate-suite.ts';
import { listBundledGuides } from '../../engine/guides/bundled-guides.ts';
import { readSuite } from '../../engine/suites/read-suite.ts';
import { suiteHash } from '../../engine/suites/suite-hash.ts';
import { writeSuite } from '../../engine/suites/write-suite.ts';
import { isError } from '../../engine/validation/finding.ts';
import { Validator } from '../../engine/validation/validator.ts';
import { load } from '../guides/guide-files.ts';
import { scratchFolder } from '../support/scratch.ts';
import { notPassed, runOnSandbox, sentBy } from './harness.ts';

describe.each(listBundledGuides().map(({ name }) => name))('the bundled suite %s', (name) => {
  const folder = installedPath('testsuites', name);
  let guide;
  let suite;
  beforeAll(async () => {
    guide = await load(name);
    suite = readSuite(folder);
  });

  it('is what its guide gives (if not, run scripts/generate-bundled-suites.ts)', async () => {
    const copy = scratchFolder();
    cpSync(folder, copy, { recursive: true });
    writeSuite(copy, await generateSuite(guide, { name, sources: [name] }));
    const remade = readSuite(copy);
    expect(remade.manifest).toEqual(suite.manifest);
    expect(suiteHash(remade)).toBe(suiteHash(suite));
    expect([...remade.origins.values()].filter(({ origin }) => origin === 'edited')).toEqual([]);
  });

  it('misses no rule', () => {
    expect(suite.manifest.coverage.length).toBeGreaterThan(0);
    expect(suite.manifest.coverage.filter(({ status }) => status === 'missed')).toEqual([]);
  });

  it('has mutants that break the rule they name and valid twins, whatever values a run makes up', async () => {
    const validator = new Validator(guide.definitions);
    const tests = suite.tests.filter(({ id, steps }) => id.endsWith('/validate') && steps[0].patch);
    const property = fc.property(
      fc.array(fc.integer({ min: 0, max: 9 }), { minLength: 24, maxLength: 24 }),
      (digits) => {
        for (const { id, profile, source, steps } of tests) {
          const labels = [];
          const draw = (length, label) => {
            if (!labels.includes(label)) labels.push(label);
            return digits.join('').slice(0, length - 1) + (labels.indexOf(label) % 10);
          };
          const { twin, mutant, resolveReference } = sentBy(steps[0], suite, draw);
          const judge = (resource) => validator.validate(resource, { profiles: [profile], resolveReference });
          const findings = judge(mutant).filter(({ unchecked }) => !unchecked);
          expect(judge(twin).filter(isError), `the twin of ${id}`).toEqual([]);
          expect(
            findings.map(({ ruleId }) => ruleId),
            `the mutant of ${id}`,
          ).toContain(source.rule);
          expect(findings.some(isError), `the mutant of ${id}`).toBe(steps[0].do === 'reject');
        }
      },
    );
    await fc.assert(property, { seed: 4, numRuns: 2, endOnFailure: true });
  });

  it('finds no fault with the healthy sandbox', async () => {
    const results = await runOnSandbox(suite, guide);
    expect(results).toHaveLength(suite.tests.length);
    expect(notPassed(results, ['skip'])).toEqual([]);
  });
});
