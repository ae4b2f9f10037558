import { counted } from '../../engine/base/counted.ts';
import type { HttpMessage } from '../../engine/results/result.ts';
import type { ResultRow, RunSummary } from '../../engine/results/run-record.ts';
import type { CleanupOutcome, ResultDetail } from '../../engine/workbench/api/run-views.ts';
import { describeCounts, percent, TROUBLE, VERDICT_WORDS } from '../../engine/workbench/vocabulary.ts';
import { coloured, oneLine, plain } from './terminal.ts';

const EXAMPLES_PER_CAUSE = 3;
const VERDICT_STATUS = { conforms: 'pass', 'does-not-conform': 'fail', 'not-shown': 'inconclusive' } as const;

/** The trouble grouped by cause, then the verdict. */
export function runLines(run: RunSummary, results: ResultRow[]): string[] {
  const trouble = TROUBLE.flatMap((status) => {
    const groups = Map.groupBy(
      results.filter((result) => result.status === status),
      ({ cause, message }) => cause ?? message,
    );
    return [...groups]
      .sort(([, a], [, b]) => b.length - a.length)
      .flatMap(([cause, rows]) => [
        `${coloured(status)}: ${oneLine(cause)} (${counted(rows.length, 'test')})`,
        ...rows
          .slice(0, EXAMPLES_PER_CAUSE)
          .flatMap(({ id, level, message }) => [
            `  ${level} ${oneLine(id)}`,
            ...(message === cause ? [] : [`    > ${oneLine(message)}`]),
          ]),
        ...(rows.length > EXAMPLES_PER_CAUSE ? [`  and ${rows.length - EXAMPLES_PER_CAUSE} more`] : []),
        '',
      ]);
  });
  const { rejectionLevel } = run.options;
  return [
    ...trouble,
    oneLine(`Run ${run.id}: ${run.suite.name} on ${run.endpoint.name ?? run.endpoint.url}`),
    `${describeCounts(run.counts)}; pass rate ${percent(run.passRate)}${rejectionLevel ? `; rejection tests count as ${rejectionLevel}` : ''}`,
    ...(run.partial.length > 0
      ? [oneLine(`Partial: ${run.partial.join('; ')}. ${run.stopReason ?? ''}`).trimEnd()]
      : []),
    ...(run.suite.reductions ? [oneLine(`Reduced suite: ${run.suite.reductions.join('; ')}.`)] : []),
    coloured(VERDICT_STATUS[run.verdict], VERDICT_WORDS[run.verdict]),
  ];
}

export function remainingLines(remaining: CleanupOutcome['remaining']): string[] {
  return [...Map.groupBy(remaining, ({ baseUrl, reason }) => `${baseUrl} ${reason}`).values()].map((resources) => {
    const [{ baseUrl, reason } = {}] = resources;
    const names = resources.slice(0, 10).map(({ type, id }) => `${type}/${id || '?'}`);
    return oneLine(
      `${counted(resources.length, 'resource')} left on ${baseUrl}: ${names.join(', ')}${resources.length > 10 ? ', …' : ''}. ${reason}`,
    );
  });
}

export function resultLines({ result, curl, history }: ResultDetail): string[] {
  const { source, differences = [], exchanges } = result;
  const facts = {
    Test: result.id,
    Message: result.message,
    Rule: source.rule,
    Demand: source.text,
    Expression: source.expression,
    Source: source.url,
    Change: result.change,
    Expected: result.expected,
    Received: result.received,
    'Failing since': history.failingSinceRun && `run ${history.failingSinceRun}`,
  };
  return [
    `${coloured(result.status)} ${result.level} ${oneLine(result.title)}`,
    ...Object.entries(facts).flatMap(([name, value]) => (value ? [oneLine(`${name}: ${value}`)] : [])),
    ...differences.map(({ path, sent, returned }) =>
      oneLine(`${path}: sent ${sent ?? 'nothing'}, got ${returned ?? 'nothing'}`),
    ),
    ...exchanges.flatMap(({ label, request, response, failure }, index) => [
      '',
      oneLine(label),
      ...messageLines('>', `${request.method} ${request.url}`, request),
      ...messageLines('<', response ? `HTTP ${response.status}` : `No answer: ${failure}`, response),
      ...(index === exchanges.length - 1 ? ['', plain(curl[index] ?? '')] : []),
    ]),
  ];
}

function messageLines(mark: string, first: string, message: HttpMessage = { headers: {} }): string[] {
  const headers = Object.entries(message.headers).map(([name, value]) => `${name}: ${value}`);
  const text = [first, ...headers, ...(message.body ? ['', message.body] : [])].join('\n');
  return plain(text)
    .split('\n')
    .map((line) => `${mark} ${line}`);
}
