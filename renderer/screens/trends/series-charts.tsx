import { Group, Paper, SimpleGrid, Stack, Text, Title } from '@mantine/core';
import type { ReactNode } from 'react';
import { CartesianGrid, Line, LineChart, ReferenceLine, Tooltip, XAxis, YAxis } from 'recharts';
import type { TrendPoint, TrendSeries } from '../../../engine/results/trend.ts';
import { duration, moment, percent } from '../../components/format.ts';
import { navigate } from '../../shell/route.ts';

const AXIS = { tick: { fill: 'var(--neutral)', fontSize: 11 }, tickLine: false, axisLine: false };

interface Measure {
  title: string;
  valueOf(point: TrendPoint): number | null;
  format(value: number | null): string;
  /** Without it, the axis goes from zero to what fits. */
  ticksFor?(values: number[]): number[];
}

/** Up to 100%, and no further down than needed: most of the work happens in the last few per cent. */
function passRateTicks(rates: number[]): number[] {
  const step = [1, 2, 5, 10].find((size) => rates.every((rate) => rate > 1 - (4 * size) / 100)) ?? 25;
  return [4, 3, 2, 1, 0].map((steps) => (100 - steps * step) / 100);
}

const PASS_RATE: Measure = {
  title: 'Pass rate',
  valueOf: ({ passRate }) => passRate,
  format: percent,
  ticksFor: passRateTicks,
};
const RESPONSE_TIME: Measure = {
  title: 'Mean response time',
  valueOf: ({ meanResponseMs }) => meanResponseMs,
  format: duration,
};

const isFull = ({ run }: TrendPoint): boolean => run.partial.length === 0;

/** The run's number, as in the heat map, and its label if that is short. */
function tickOf(runId: unknown, label: string | null | undefined): string {
  return [runId, label && label.length <= 12 && label].filter(Boolean).join(' · ');
}

function PointCard({ point, measure }: { point: TrendPoint; measure: Measure }): ReactNode {
  const { id, label, startedAt, partial } = point.run;
  return (
    <Paper withBorder shadow="sm" px={10} py={6} maw={260} className="wrap">
      <Text fw={600}>{[`Run ${id}`, label, measure.format(measure.valueOf(point))].filter(Boolean).join(' · ')}</Text>
      <div className="aside">{moment(startedAt)}</div>
      {partial.length > 0 && <div className="aside">Partial: {partial.join('; ')}</div>}
      {point.suiteChanged && <div className="aside">The suite changed</div>}
    </Paper>
  );
}

/** One line for each version of the suite, so that no slope joins runs that cannot be compared. */
function stretchesOf(points: TrendPoint[]): number[] {
  let stretch = 0;
  return points.map(({ suiteChanged }) => (suiteChanged ? ++stretch : stretch));
}

function Chart({ points, measure, remark }: { points: TrendPoint[]; measure: Measure; remark?: string }): ReactNode {
  const stretches = stretchesOf(points);
  const data = points.map((point, index) => ({ point, id: point.run.id, stretch: stretches[index] }));
  type Datum = (typeof data)[number];
  const ticks = measure.ticksFor?.(points.flatMap((point) => measure.valueOf(point) ?? []));
  const latest = points.findLast(isFull);
  const pointAt = (runId: unknown): TrendPoint | undefined => points.find(({ run }) => run.id === Number(runId));
  return (
    <Stack component="figure" aria-label={measure.title} className="panel" m={0} p={16} pb={8} gap={8}>
      <Group justify="space-between" align="baseline" wrap="nowrap">
        <Title order={2}>{measure.title}</Title>
        <Group gap={8} align="baseline" wrap="nowrap">
          <span className="aside">{latest ? remark : 'No full run yet'}</span>
          {latest && (
            <Text size="xl" fw={620} lh={1}>
              {measure.format(measure.valueOf(latest))}
            </Text>
          )}
        </Group>
      </Group>
      <LineChart
        responsive
        width="100%"
        height={170}
        data={data}
        title={`${measure.title} by run`}
        margin={{ top: 8, right: 12, bottom: 0, left: 0 }}
        style={{ cursor: 'pointer' }}
        onClick={({ activeLabel }) => pointAt(activeLabel) && navigate('runs', { id: activeLabel })}
      >
        <CartesianGrid vertical={false} stroke="var(--line)" />
        <XAxis
          dataKey="id"
          tickFormatter={(id) => tickOf(id, pointAt(id)?.run.label)}
          padding={{ left: 16, right: 16 }}
          {...AXIS}
        />
        <YAxis
          width={56}
          ticks={ticks}
          domain={[ticks?.[0] ?? 0, ticks?.at(-1) ?? 'auto']}
          tickFormatter={measure.format}
          {...AXIS}
        />
        <Tooltip
          filterNull={false}
          isAnimationActive={false}
          cursor={{ stroke: 'var(--neutral)' }}
          content={({ label }) => {
            const point = pointAt(label);
            return point && <PointCard point={point} measure={measure} />;
          }}
        />
        {points
          .filter(({ suiteChanged }) => suiteChanged)
          .map(({ run }) => (
            <ReferenceLine key={run.id} x={run.id} stroke="var(--caution)" strokeDasharray="4 3" />
          ))}
        {[...new Set(stretches)].map((stretch) => (
          <Line
            key={stretch}
            dataKey={(datum: Datum) =>
              datum.stretch === stretch && isFull(datum.point) ? measure.valueOf(datum.point) : null
            }
            connectNulls
            isAnimationActive={false}
            stroke="var(--accent)"
            strokeWidth={2}
            dot={{ r: 3, fill: 'var(--accent)', className: 'full-run' }}
          />
        ))}
        <Line
          dataKey={({ point }: Datum) => (isFull(point) ? null : measure.valueOf(point))}
          isAnimationActive={false}
          stroke="none"
          dot={{
            r: 4,
            fill: 'var(--mantine-color-body)',
            stroke: 'var(--neutral)',
            strokeWidth: 1.5,
            className: 'partial-run',
          }}
        />
      </LineChart>
    </Stack>
  );
}

function describeProgress(progress: number | null | undefined): string | undefined {
  if (progress === null || progress === undefined) return undefined;
  if (progress === 0) return 'No change';
  return `${progress > 0 ? '▲ up' : '▼ down'} ${Math.max(0.1, Math.abs(progress) * 100).toFixed(1)} points`;
}

export function SeriesCharts({ series: { points } }: { series: TrendSeries }): ReactNode {
  return (
    <Stack gap={8}>
      <SimpleGrid cols={2}>
        <Chart points={points} measure={PASS_RATE} remark={describeProgress(points.findLast(isFull)?.progress)} />
        <Chart points={points} measure={RESPONSE_TIME} />
      </SimpleGrid>
      <Group gap={20} className="aside">
        <span>● Full run</span>
        <span>○ Partial run, kept off the line</span>
        <span>┆ The suite changed, and the line starts afresh</span>
      </Group>
    </Stack>
  );
}
