import type { Status, TestResult } from '../../results/result.ts';
import { markup, type Content, type Markup } from '../markup.ts';
import { evidenceOf } from './evidence.ts';
import { code, statusBadge, table } from './parts.ts';

/** Evidence for a few results of each cause keeps the file small enough to mail. */
const EVIDENCE_PER_CAUSE = 5;

export interface CauseGroup {
  status: Status;
  cause: string;
  rows: Content[][];
}

/** The largest group first. Goes through the results once, and keeps only their markup. */
export function groupByCause(results: Iterable<TestResult>, { withEvidence }: { withEvidence: boolean }): CauseGroup[] {
  const groups = new Map<string, CauseGroup>();
  for (const result of results) {
    const { id, title, level, status, message } = result;
    const cause = status === 'pass' ? 'Passed' : (result.cause ?? message);
    const group = groups.get(status + cause) ?? { status, cause, rows: [] };
    groups.set(status + cause, group);
    const showsEvidence =
      withEvidence && status !== 'pass' && status !== 'skip' && group.rows.length < EVIDENCE_PER_CAUSE;
    group.rows.push([
      markup`<span class="level">${level}</span>`,
      markup`${title}<br><span class="soft">${code(id)}</span>${message !== cause && markup`<p>${message}</p>`}${showsEvidence && evidenceOf(result, group.rows.length === 0)}`,
    ]);
  }
  return [...groups.values()].sort((a, b) => b.rows.length - a.rows.length);
}

/** A folded group prints as its heading and count alone. */
export function resultSection(heading: string, groups: CauseGroup[], statuses: Status[], isOpen = true): Markup {
  const shown = statuses.flatMap((status) => groups.filter((group) => group.status === status));
  const sections = shown.map(
    ({ status, cause, rows }) => markup`<details${isOpen && markup` open`}>
<summary>${statusBadge(status)} <b>${cause}</b> (${rows.length})</summary>${table(['Level', 'Test'], rows)}</details>\n`,
  );
  return markup`<h2>${heading}</h2>${sections.length > 0 ? sections : markup`<p>None.</p>`}`;
}
