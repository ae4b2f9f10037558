import type { Status } from '../../results/result.ts';
import type { Verdict } from '../../results/run-record.ts';
import { VERDICT_WORDS } from '../../results/wording.ts';
import { markup, type Content, type Markup } from '../markup.ts';

/** Status never rests on colour alone. */
export const STATUS_MARKS: Record<Status, string> = {
  pass: '✓',
  fail: '✕',
  warn: '!',
  skip: '–',
  inconclusive: '?',
  error: 'E',
};

export function statusBadge(status: Status): Markup {
  return markup`<span class="status ${status}">${STATUS_MARKS[status]} ${status}</span>`;
}

export function verdictBadge(verdict: Verdict): Markup {
  return markup`<span class="status ${verdict}">${VERDICT_WORDS[verdict]}</span>`;
}

export function table(headings: string[], rows: Content[][], className = ''): Markup {
  return markup`<table class="${className}"><thead><tr>${headings.map((heading) => markup`<th>${heading}</th>`)}</tr></thead>
<tbody>${rows.map((row) => markup`<tr>${row.map((cell) => markup`<td>${cell}</td>`)}</tr>\n`)}</tbody></table>`;
}

/** Leaves out the facts that have no value. */
export function facts(values: Record<string, Content>): Markup {
  const rows = Object.entries(values).filter(([, value]) => value || value === 0);
  return markup`<table><tbody>${rows.map(([name, value]) => markup`<tr><th scope="row">${name}</th><td>${value}</td></tr>\n`)}</tbody></table>`;
}

export function code(text: string | undefined): Content {
  return text && markup`<code>${text}</code>`;
}
