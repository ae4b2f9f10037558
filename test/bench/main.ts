// Usage: npm run bench [-- NAME...]. Each benchmark has a process to itself, so that none warms or fills another's.
import { execFileSync } from 'node:child_process';
import { availableParallelism, cpus } from 'node:os';
import { buildAll } from '../../scripts/launch/build-all.ts';

const BENCHMARKS = ['validation', 'start', 'run', 'generation', 'history', 'window'];

const chosen = process.argv.slice(2);
const unknown = chosen.find((name) => !BENCHMARKS.includes(name));
if (unknown) {
  console.error(`There is no benchmark "${unknown}". Choose among: ${BENCHMARKS.join(', ')}.`);
  process.exit(2);
}

await buildAll();
console.log(`${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.versions.node}\n`);
console.log('| What | Measured | Baseline | Target | Met |\n| --- | --- | --- | --- | --- |');
for (const name of chosen.length > 0 ? chosen : BENCHMARKS) {
  const url = new URL(`${name}.ts`, import.meta.url).href;
  const script = `import('${url}').then(({ measure }) => measure()).then((rows) => console.log(JSON.stringify(rows)))`;
  const output = execFileSync(process.execPath, ['--input-type=module', '--eval', script], {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  for (const row of JSON.parse(output.trim().split('\n').at(-1))) {
    console.log(`| ${[row.name, row.measured, row.baseline ?? '', row.target, row.met ? 'yes' : 'no'].join(' | ')} |`);
  }
}
