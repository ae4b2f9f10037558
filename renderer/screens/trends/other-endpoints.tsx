import { Anchor } from '@mantine/core';
import type { ReactNode } from 'react';
import type { RunSummary } from '../../../engine/results/run-record.ts';
import { groupBy } from '../../components/format.ts';
import { Section } from '../../components/page.tsx';
import { hrefOf } from '../../shell/route.ts';
import { RunTable } from '../runs/run-table.tsx';

/** `runs` are those of one suite, newest first. */
export function OtherEndpoints({ runs, endpointUrl }: { runs: RunSummary[]; endpointUrl: string }): ReactNode {
  const latest = [...groupBy(runs, ({ endpoint }) => endpoint.url).values()].flatMap(
    (group) => group.find(({ partial }) => partial.length === 0) ?? group.slice(0, 1),
  );
  const here = latest.find(({ endpoint }) => endpoint.url === endpointUrl);
  if (!here || latest.length < 2) return null;
  const link = (run: RunSummary): ReactNode =>
    run === here ? (
      <span className="aside">Shown above</span>
    ) : (
      <Anchor href={hrefOf('compare', { before: here.id, after: run.id })}>Compare</Anchor>
    );
  return (
    <Section title="This suite on each endpoint" hint="The latest run of each, a full one where there is one.">
      <RunTable runs={latest} lastColumn={{ title: 'Side by side', width: 110, cell: link }} />
    </Section>
  );
}
