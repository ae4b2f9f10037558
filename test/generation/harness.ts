import { FhirClient } from '../../engine/client/fhir-client.ts';
import { generateSuite } from '../../engine/generation/generate-suite.ts';
import { openWorkshop } from '../../engine/generation/workshop.ts';
import { runSuite } from '../../engine/runner/run-suite.ts';
import { startSandbox } from '../../engine/sandbox/start-sandbox.ts';
import { applyPatch } from '../../engine/suites/patch.ts';
import { fillPlaceholders } from '../../engine/suites/placeholders.ts';
import { isError } from '../../engine/validation/finding.ts';
import { BASE, loadResources, profile } from '../guides/guide-files.ts';

export { BASE, loadResources, profile };

export function invariant(key, expression, severity = 'error') {
  return { constraint: [{ key, severity, human: key, expression }] };
}

export function refersTo(...names) {
  return { type: [{ code: 'Reference', targetProfile: names.map((name) => BASE + name) }] };
}

export function slicedBy(type, path, more = {}) {
  return { slicing: { discriminator: [{ type, path }], rules: 'open', ...more } };
}

export async function workshopOf(resources, options?) {
  return openWorkshop(await loadResources(resources), options);
}

export function errorsOf({ validator, instances }, instance) {
  const options = {
    profiles: instance.profile ? [instance.profile] : [],
    resolveReference: (reference) => instances.resolveSample(reference),
  };
  return validator.validate(instances.sample(instance), options).filter(isError);
}

export async function ruleSuiteOf(resources, options = {}) {
  const guide = await loadResources(resources);
  const suite = await generateSuite(guide, { families: ['example', 'rule'], ...options });
  const coverageOf = (ending) => suite.manifest.coverage.find(({ rule }) => rule.endsWith(ending));
  const testsOf = (ending) => suite.tests.filter(({ id }) => coverageOf(ending)?.tests?.includes(id));
  return { guide, suite, coverageOf, testsOf };
}

/** What a step sends, with each made-up value from `draw` and each fixture at an id that is its name. */
export function sentBy(step, suite, draw = (length) => '7'.repeat(length)) {
  const fixtures = new Map(suite.fixtures.map(({ name, resource }) => [name, resource]));
  const ids = [...fixtures.keys()];
  const uuids = new Map();
  const fill = (value) =>
    fillPlaceholders(value, ({ name, text }) => {
      if (fixtures.has(name)) return `${fixtures.get(name).resourceType}/${ids.indexOf(name)}`;
      if (name === 'uuid') {
        uuids.set(text, uuids.get(text) ?? `00000000-0000-4000-8000-${String(uuids.size).padStart(12, '0')}`);
        return uuids.get(text);
      }
      const digits = draw(Number(text.split(':')[1]) || 12, text);
      return name === 'letters' ? digits.replaceAll(/\d/g, (digit) => 'AHMQZBKPTX'[digit]) : digits;
    });
  const twin = applyPatch(fill(fixtures.get(step.twin)), fill(step.twinPatch));
  const resolveReference = (reference) => {
    const resource = fixtures.get(ids[reference.split('/')[1]]);
    return resource && fill(resource);
  };
  return { twin, mutant: applyPatch(twin, fill(step.patch)), resolveReference };
}

export async function runAgainst(url, suite, guide) {
  const client = new FhirClient({ url, auth: { mode: 'none' }, allowWrites: true }, {}, { environment: {} });
  const results = [];
  try {
    await runSuite({ suite, guide, client, onResult: (result) => results.push(result) });
  } finally {
    await client.close();
  }
  return results;
}

export async function runOnSandbox(suite, guide, faults = []) {
  const sandbox = await startSandbox(guide, { faults });
  try {
    return await runAgainst(sandbox.url, suite, guide);
  } finally {
    await sandbox.close();
  }
}

export function notPassed(results, allowed = []) {
  return results
    .filter(({ status }) => status !== 'pass' && !allowed.includes(status))
    .map(({ id, status, message }) => `${id} ${status}: ${message}`);
}
