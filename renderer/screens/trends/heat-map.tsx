import { Anchor, Badge, Box, Button, Group, Switch } from '@mantine/core';
import { useState, type ReactNode } from 'react';
import type { HeatRow, TrendPoint, TrendSeries } from '../../../engine/results/trend.ts';
import { count, plural, profileName } from '../../components/format.ts';
import { STATUS_LOOKS, STATUSES } from '../../components/looks.ts';
import { Notice } from '../../components/notice.tsx';
import { Section } from '../../components/page.tsx';
import { StatusCell } from '../../components/status-cell.tsx';
import { Mark } from '../../components/tone.tsx';
import { hrefOf } from '../../shell/route.ts';
import classes from './heat-map.module.css';

const BATCH = 25;

function RunHeading({ point: { run, suiteChanged } }: { point: TrendPoint }): ReactNode {
  const isPartial = run.partial.length > 0;
  const name = [`Run ${run.id}`, run.label, isPartial && 'partial', suiteChanged && 'suite changed']
    .filter(Boolean)
    .join(', ');
  return (
    <th scope="col" className={classes.run} title={name} aria-label={name}>
      {suiteChanged && '┆'}
      {run.id}
      {isPartial && '○'}
    </th>
  );
}

function TestRow({ row, points }: { row: HeatRow; points: TrendPoint[] }): ReactNode {
  const latest = points.findLast((_, index) => row.statuses[index])?.run.id;
  const resultIn = (runId: number | undefined): string => hrefOf('runs', { id: runId, test: row.id });
  return (
    <tr>
      <th scope="row" className={classes.test} title={row.id}>
        <Anchor c="inherit" href={resultIn(latest)}>
          {row.title}
        </Anchor>{' '}
        {row.profile && <span className="aside">· {profileName(row.profile)}</span>}
      </th>
      {points.map(({ run }, index) => {
        const status = row.statuses[index];
        return (
          <td key={run.id} className={classes.run}>
            {status && <StatusCell runId={run.id} testId={row.id} status={status} isTabStop={false} />}
          </td>
        );
      })}
      <td className={classes.remark}>
        <Group gap={8} wrap="nowrap">
          {row.firstFailedRun !== null && <Anchor href={resultIn(row.firstFailedRun)}>Run {row.firstFailedRun}</Anchor>}
          {row.flaky && <Badge miw={52}>Flaky</Badge>}
        </Group>
      </td>
    </tr>
  );
}

export function HeatMap({ series: { heatMap, points, troubledTests } }: { series: TrendSeries }): ReactNode {
  const [wantsFlaky, setWantsFlaky] = useState(false);
  const [limit, setLimit] = useState(BATCH);
  if (heatMap.length === 0) return <Notice tone="good" title="No test had trouble in these runs" />;
  const flaky = heatMap.filter((row) => row.flaky);
  const rows = wantsFlaky && flaky.length > 0 ? flaky : heatMap;
  const bound = troubledTests > heatMap.length ? ` These are the ${count(heatMap.length)} least steady.` : '';
  return (
    <Section
      title="Tests by run"
      hint={`${plural(troubledTests, 'test')} had trouble.${bound} A flaky test passed and failed by turns while the suite stayed the same.`}
      action={
        flaky.length > 0 && (
          <Switch
            size="xs"
            flex="none"
            label={`Only flaky (${count(flaky.length)})`}
            checked={wantsFlaky}
            onChange={() => setWantsFlaky(!wantsFlaky)}
          />
        )
      }
    >
      <Box className="panel" p={12}>
        <Box style={{ overflowX: 'auto' }}>
          <table className={classes.map} aria-label="Tests by run">
            <thead>
              <tr>
                <th scope="col" className={classes.test}>
                  Test
                </th>
                {points.map((point) => (
                  <RunHeading key={point.run.id} point={point} />
                ))}
                <th scope="col" className={classes.remark}>
                  First failed
                </th>
              </tr>
            </thead>
            <tbody>
              {rows.slice(0, limit).map((row) => (
                <TestRow key={row.id} row={row} points={points} />
              ))}
            </tbody>
          </table>
        </Box>
      </Box>
      <Group gap={16} fz="xs">
        {STATUSES.map((status) => (
          <Mark key={status} look={STATUS_LOOKS[status]} />
        ))}
        {rows.length > limit && (
          <Button size="xs" variant="default" ml="auto" onClick={() => setLimit(limit + 4 * BATCH)}>
            Show more tests
          </Button>
        )}
      </Group>
    </Section>
  );
}
