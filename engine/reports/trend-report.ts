import type { Trend, TrendPoint, TrendSeries } from '../results/trend.ts';
import {
  describeCounts,
  describeProgress,
  describeTime,
  percent,
  profileName,
  trendMarks,
} from '../results/wording.ts';
import { lineChart, type ChartPoint } from './html/line-chart.ts';
import { page } from './html/page.ts';
import { code, STATUS_MARKS, table } from './html/parts.ts';
import { markup, type Content, type Markup } from './markup.ts';

export function trendReport({ profile, series }: Trend): string {
  return page(profile ? `Trend: ${profileName(profile)}` : 'Trend', [
    markup`<p class="soft">A hollow point is a partial run, and a dashed line marks a change of suite. Neither counts as progress.</p>`,
    series.length > 0 ? series.map(seriesSection) : markup`<p>No run matches.</p>`,
  ]);
}

function seriesSection(series: TrendSeries): Markup {
  const { suite, endpoint, points } = series;
  const chartPoints = (valueOf: (point: TrendPoint) => number | null): ChartPoint[] =>
    points.map((point) => ({
      label: `#${point.run.id}`,
      value: valueOf(point),
      isPartial: point.run.partial.length > 0,
      startsAnew: point.suiteChanged,
    }));
  const slowest = Math.max(1, ...points.map(({ meanResponseMs }) => meanResponseMs ?? 0));
  const rows = points.map((point) => [
    [`#${point.run.id} ${point.run.label ?? ''}`, markup` <span class="soft">${trendMarks(point)}</span>`],
    describeTime(point.run.startedAt),
    percent(point.passRate),
    describeProgress(point.progress),
    describeCounts(point.counts),
    point.meanResponseMs !== null && `${point.meanResponseMs} ms`,
  ]);
  return markup`<h2>${suite} on ${endpoint.name ?? endpoint.url}</h2>
${lineChart(
  'Pass rate',
  chartPoints(({ passRate }) => (passRate === null ? null : passRate * 100)),
  100,
  '%',
)}
${lineChart(
  'Mean response time',
  chartPoints(({ meanResponseMs }) => meanResponseMs),
  Math.ceil(slowest / 10) * 10,
  ' ms',
)}
${table(['Run', 'Started', 'Pass rate', 'Change', 'Results', 'Response'], rows, 'numbers')}
${heatMapSection(series)}`;
}

function heatMapSection({ heatMap, troubledTests }: TrendSeries): Content {
  const rows = heatMap.map(({ id, title, statuses, flaky, firstFailedRun }) => [
    markup`${title}${flaky && markup` <b class="warn">flaky</b>`}<br><span class="soft">${code(id)}</span>`,
    markup`<div class="cells">${statuses.map((status) => markup`<span class="${status}" title="${status ?? 'not run'}">${status ? STATUS_MARKS[status] : '·'}</span>`)}</div>`,
    firstFailedRun !== null && `#${firstFailedRun}`,
  ]);
  const legend = Object.entries(STATUS_MARKS).map(([status, mark]) => `${mark} ${status}`);
  return (
    rows.length > 0 &&
    markup`<h3>Tests with trouble (${rows.length} of ${troubledTests})</h3><p class="soft">${legend.join(', ')}, · not run</p>
${table(['Test', 'Oldest run to newest', 'First failed'], rows)}`
  );
}
