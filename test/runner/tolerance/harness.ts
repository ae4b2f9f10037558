import { onTestFinished } from 'vitest';
import { loadGuide } from '../../../engine/guides/load-guide.ts';
import { readSuite } from '../../../engine/suites/read-suite.ts';
import { countOf } from '../../support/relay.ts';
import { core, run, sandbox } from '../harness.ts';
import { disguise, together, type Habit } from './disguise.ts';

const guide = await loadGuide(['lmdi'], { offline: true });
const whole = readSuite('testsuites/lmdi');
/** Rule tests all take the same few routes, so a sample will do. */
const tests = whole.tests.filter(({ kind }, index) => kind !== 'read-only' && (kind !== 'rule' || index % 9 === 0));
const types = new Set(whole.fixtures.map(({ resource }) => resource.resourceType));

export async function serverWith(habits: Habit[], options = {}, served = core) {
  const behind = await sandbox(options, served);
  const { url, close } = await disguise(behind, served.definitions.model, together(habits));
  onTestFinished(close);
  return { url, behind };
}

/** Runs the LMDI suite on a server that already holds the guide's examples. `left` is how many more it holds after. */
export async function runLmdi(habits: Habit[], ids?: string[]) {
  const preload = guide.examples.map(({ resource }) => resource);
  const { url, behind } = await serverWith(habits, { preload }, guide);
  const held = async () => (await Promise.all([...types].map((type) => countOf(behind, type)))).reduce((a, b) => a + b);
  const before = await held();
  const ending = await run(url, { ...whole, tests }, { guide, selection: { ids } });
  const having = (...statuses: string[]) => ending.results.filter(({ status }) => statuses.includes(status));
  return { ...ending, having, left: (await held()) - before };
}
