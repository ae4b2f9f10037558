import { Anchor, Button, Stack } from '@mantine/core';
import type { ReactNode } from 'react';
import type { SuiteSummary } from '../../../engine/workbench/api/suite-views.ts';
import { DataTable, type Column } from '../../components/data-table.tsx';
import { count, RELEASES } from '../../components/format.ts';
import { Lines } from '../../components/row-parts.tsx';
import { ShareBar } from '../../components/share-bar.tsx';
import { hrefOf } from '../../shell/route.ts';
import { useShell } from '../../shell/shell-context.ts';
import { coverageParts } from './coverage.ts';

const ORIGINS = { bundled: 'Bundled', generated: 'Yours', testscript: 'TestScript' };

function coverageCell({ coverage }: SuiteSummary): ReactNode {
  if (!coverage) return null;
  return (
    <Stack gap={4}>
      <span className="aside">
        {`${count(coverage.covered)} of ${count(coverage.total)}`}
        {coverage.untestable > 0 && `, ${count(coverage.untestable)} untestable`}
      </span>
      <ShareBar parts={coverageParts(coverage)} />
    </Stack>
  );
}

export function SuiteTable({ suites, tab }: { suites: SuiteSummary[]; tab?: string }): ReactNode {
  const { openDialog } = useShell();
  const suiteHref = ({ id }: SuiteSummary): string => hrefOf('suites', { id, tab });
  const columns: Column<SuiteSummary>[] = [
    {
      title: 'Suite',
      cell: (suite) => (
        <Lines
          first={
            <Anchor href={suiteHref(suite)} fw={550}>
              {suite.name}
            </Anchor>
          }
          second={suite.problem ? `Cannot be opened: ${suite.problem}` : suite.guideTitle}
        />
      ),
    },
    { title: 'Origin', width: 100, cell: ({ origin }) => ORIGINS[origin] },
    { title: 'FHIR', width: 60, cell: ({ fhirVersion }) => fhirVersion && RELEASES[fhirVersion] },
    { title: 'Tests', width: 80, isNumeric: true, cell: ({ testCount }) => count(testCount) },
    { title: 'Rules covered', width: 210, cell: coverageCell },
    {
      title: 'Run',
      width: 90,
      isNumeric: true,
      cell: ({ id, name, problem }) => (
        <Button
          size="xs"
          variant="default"
          aria-label={`Run ${name}`}
          disabled={problem !== undefined}
          onClick={() => openDialog({ kind: 'new-run', suiteId: id })}
        >
          Run…
        </Button>
      ),
    },
  ];
  return <DataTable label="Suites" rows={suites} columns={columns} hrefOf={suiteHref} />;
}
