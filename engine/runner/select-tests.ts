import { WorkbenchError } from '../base/workbench-error.ts';
import type { Level, TestKind } from '../results/result.ts';
import type { Test } from '../suites/suite-schema.ts';

/** A test must satisfy every list that is given and not empty. */
export interface Selection {
  /** Canonical URLs, or their last segments. */
  profiles?: readonly string[];
  kinds?: readonly TestKind[];
  levels?: readonly Level[];
  /** Whole ids, or patterns in which `*` stands for any text. */
  ids?: readonly string[];
  /** `index` counts from 1. */
  shard?: { index: number; count: number };
}

type Selectable = Pick<Test, 'id' | 'kind' | 'level' | 'profile'>;

function matchesPattern(id: string, [first = '', ...parts]: string[]): boolean {
  const last = parts.pop() ?? '';
  let from = first.length;
  for (const part of parts) {
    const at = id.indexOf(part, from);
    if (at < 0) return false;
    from = at + part.length;
  }
  return id.startsWith(first) && id.endsWith(last) && from <= id.length - last.length;
}

function shardOf<Item>(tests: Item[], { index, count }: NonNullable<Selection['shard']>): Item[] {
  if (!Number.isInteger(index) || !Number.isInteger(count) || index < 1 || index > count) {
    throw new WorkbenchError(`There is no shard ${index}/${count}.`, 'Give i/n, with i from 1 to n.');
  }
  // Neighbours share fixtures, so each shard takes one stretch of the suite.
  return tests.slice(Math.ceil(((index - 1) * tests.length) / count), Math.ceil((index * tests.length) / count));
}

/** The tests that a run will report on, in order. Those switched off are left out. */
export function selectTests<Item extends Selectable>(
  suite: { tests: readonly Item[]; manifest?: { switchedOff?: readonly string[] } },
  { profiles = [], kinds = [], levels = [], ids = [], shard }: Selection = {},
): Item[] {
  const off = new Set(suite.manifest?.switchedOff);
  const wholeIds = new Set(ids);
  const patterns = ids.filter((id) => id.includes('*')).map((id) => id.split('*'));
  const chosen = suite.tests.filter(
    ({ id, kind, level, profile }) =>
      !off.has(id) &&
      (kinds.length === 0 || kinds.includes(kind)) &&
      (levels.length === 0 || levels.includes(level)) &&
      (profiles.length === 0 || profiles.some((name) => profile === name || profile?.endsWith(`/${name}`))) &&
      (ids.length === 0 || wholeIds.has(id) || patterns.some((pattern) => matchesPattern(id, pattern))),
  );
  if (chosen.length === 0) {
    throw new WorkbenchError(
      'No test that is switched on matches the selection.',
      'Check the profiles, kinds, levels and ids against those of the suite.',
    );
  }
  return shard ? shardOf(chosen, shard) : chosen;
}
