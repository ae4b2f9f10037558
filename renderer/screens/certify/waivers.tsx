import { Anchor, Button } from '@mantine/core';
import { useMemo, useState, type ReactNode } from 'react';
import type { RunDetail } from '../../../engine/workbench/api/run-views.ts';
import { DataTable, type Column } from '../../components/data-table.tsx';
import { count, distinct, plural } from '../../components/format.ts';
import { STATUS_LOOKS } from '../../components/looks.ts';
import { Section } from '../../components/page.tsx';
import { Lines } from '../../components/row-parts.tsx';
import { Mark } from '../../components/tone.tsx';
import { hrefOf } from '../../shell/route.ts';
import { causesOf, type Cause } from '../run/causes.ts';
import { useResults } from '../run/use-results.ts';
import { WaiverDialog } from '../run/waiver-dialog.tsx';

export function Waivers({ detail }: { detail: RunDetail }): ReactNode {
  const rows = useResults(detail.run).data;
  const causes = useMemo(() => causesOf(rows ?? []), [rows]);
  const [waiving, setWaiving] = useState<Cause>();
  const reasons = new Map(detail.waivers.map(({ testId, reason }) => [testId, reason]));
  if (causes.length === 0) return null;

  function causeCell({ text, results }: Cause): ReactNode {
    const waived = results.flatMap(({ id }) => reasons.get(id) ?? []);
    const remark = waived.length === 0 ? '' : `, ${count(waived.length)} waived: ${distinct(waived).join('; ')}`;
    const link = (
      <Anchor c="inherit" href={hrefOf('runs', { id: detail.run.id, test: results[0]?.id })}>
        {text}
      </Anchor>
    );
    return <Lines first={link} second={plural(results.length, 'test') + remark} />;
  }
  const columns: Column<Cause>[] = [
    { title: 'Cause', cell: causeCell },
    { title: 'Status', cell: ({ status }) => <Mark look={STATUS_LOOKS[status]} /> },
    {
      title: 'Waiver',
      width: 96,
      isNumeric: true,
      cell: (cause) => (
        <Button size="xs" variant="default" aria-label={`Waive: ${cause.text}`} onClick={() => setWaiving(cause)}>
          Waive…
        </Button>
      ),
    },
  ];
  return (
    <Section title="Open points" hint="A waiver puts your reason in the report. It never changes a verdict.">
      <DataTable label="Open points" rows={causes} columns={columns} />
      {waiving && (
        <WaiverDialog
          detail={detail}
          testIds={waiving.results.map(({ id }) => id)}
          onClose={() => setWaiving(undefined)}
        />
      )}
    </Section>
  );
}
