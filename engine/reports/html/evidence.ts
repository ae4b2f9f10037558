import type { Exchange, HttpMessage, TestResult } from '../../results/result.ts';
import { markup, type Markup } from '../markup.ts';
import { code, facts, table } from './parts.ts';

const LONGEST_BODY = 8000;

/** It is printed only if it is open. */
export function evidenceOf(result: TestResult, isOpen: boolean): Markup {
  const { source, differences = [] } = result;
  const differenceRows = differences.map(({ path, sent, returned }) => [
    code(path),
    code(sent ?? 'absent'),
    code(returned ?? 'absent'),
  ]);
  return markup`<details class="evidence"${isOpen && markup` open`}><summary>Evidence</summary>
${facts({
  Rule: code(source.rule),
  Demand: source.text,
  Expression: code(source.expression),
  Source: source.url,
  Change: result.change,
  Expected: result.expected,
  Received: result.received,
})}
${differenceRows.length > 0 && table(['Element', 'Sent', 'Returned'], differenceRows)}
${result.exchanges.map(exchangeOf)}</details>`;
}

function exchangeOf({ label, request, response, failure }: Exchange): Markup {
  return markup`<details><summary>${label}: ${response?.status ?? 'no answer'}</summary>
<pre>${messageText(`${request.method} ${request.url}`, request)}</pre>
<pre>${response ? messageText(`HTTP ${response.status}`, response) : failure}</pre></details>`;
}

function messageText(firstLine: string, { headers, body = '' }: HttpMessage): string {
  const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}`);
  const shown = body.length > LONGEST_BODY ? `${body.slice(0, LONGEST_BODY)}\n… (the JSON report has the rest)` : body;
  return [firstLine, ...lines, '', shown].join('\n').trimEnd();
}
