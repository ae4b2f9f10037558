// Remakes the generated part of each suite in testsuites/ from its guide in igs/. Authored tests stay as they are.
// Usage: node scripts/generate-bundled-suites.ts [NAME]...
import { installedPath } from '../engine/base/installation.ts';
import { generateSuite } from '../engine/generation/generate-suite.ts';
import { listBundledGuides } from '../engine/guides/bundled-guides.ts';
import { loadGuide } from '../engine/guides/load-guide.ts';
import { writeSuite } from '../engine/suites/write-suite.ts';

const wanted = process.argv.slice(2);
for (const name of wanted.length > 0 ? wanted : listBundledGuides().map((guide) => guide.name)) {
  const suite = await generateSuite(await loadGuide([name], { offline: true }), { name, sources: [name] });
  writeSuite(installedPath('testsuites', name), suite);
  console.log(`${name}: ${suite.tests.length} tests`);
}
