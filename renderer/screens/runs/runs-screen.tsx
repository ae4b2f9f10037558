import { Button, Checkbox, Group } from '@mantine/core';
import { IconHistory } from '@tabler/icons-react';
import { useState, type ReactNode } from 'react';
import type { RunSummary } from '../../../engine/results/run-record.ts';
import type { RunFilter } from '../../../engine/results/trend.ts';
import { useApi } from '../../api/hooks.ts';
import { FilterSelect, NoMatches } from '../../components/filters.tsx';
import { Page, Scroll } from '../../components/page.tsx';
import { toggled } from '../../components/row-parts.tsx';
import { Empty, Loaded } from '../../components/states.tsx';
import { navigate } from '../../shell/route.ts';
import { useShell } from '../../shell/shell-context.ts';
import { DeleteRunsDialog } from './delete-runs-dialog.tsx';
import { RunTable } from './run-table.tsx';
import { endpointChoices, labelChoices, suiteChoices, useKnownRuns } from './use-known-runs.ts';

const PAGE = 50;

function History({ known }: { known: RunSummary[] }): ReactNode {
  const [filter, setFilter] = useState<RunFilter>({});
  const [limit, setLimit] = useState(PAGE);
  const [ticked, setTicked] = useState(new Set<number>());
  const [isDeleting, setDeleting] = useState(false);
  const query = useApi(
    'runs.list',
    { ...filter, limit },
    { keepPrevious: true, pollWhile: (runs) => runs.some(({ state }) => state === 'running') },
  );
  const chosen = (query.data ?? []).filter(({ id }) => ticked.has(id));
  const tickBox = ({ id }: RunSummary): ReactNode => (
    <Checkbox
      size="xs"
      aria-label={`Select run ${id}`}
      checked={ticked.has(id)}
      onChange={() => setTicked(toggled(ticked, id))}
    />
  );
  return (
    <>
      <div className="toolbar">
        <FilterSelect
          label="Suite"
          all="Any suite"
          width={170}
          choices={suiteChoices(known)}
          value={filter.suite}
          onChange={(suite) => setFilter({ ...filter, suite })}
        />
        <FilterSelect
          label="Endpoint"
          all="Any endpoint"
          width={170}
          choices={endpointChoices(known)}
          value={filter.endpointUrl}
          onChange={(endpointUrl) => setFilter({ ...filter, endpointUrl })}
        />
        <FilterSelect
          label="Label"
          all="Any label"
          choices={labelChoices(known)}
          value={filter.label}
          onChange={(label) => setFilter({ ...filter, label })}
        />
        <Group gap={8} ml="auto" wrap="nowrap">
          <Button
            size="xs"
            variant="default"
            disabled={chosen.length !== 2}
            onClick={() => navigate('compare', { before: chosen[1]?.id, after: chosen[0]?.id })}
          >
            Compare two
          </Button>
          <Button size="xs" variant="default" disabled={chosen.length === 0} onClick={() => setDeleting(true)}>
            Delete selected
          </Button>
        </Group>
      </div>
      <Loaded query={query}>
        {(runs) =>
          runs.length === 0 ? (
            <NoMatches onClear={() => setFilter({})} />
          ) : (
            <Scroll label="Runs">
              <RunTable runs={runs} lastColumn={{ title: 'Select', width: 60, cell: tickBox }} />
              {runs.length >= limit && (
                <Button variant="default" mt="md" onClick={() => setLimit(limit + PAGE)}>
                  Show older runs
                </Button>
              )}
            </Scroll>
          )
        }
      </Loaded>
      {isDeleting && (
        <DeleteRunsDialog runs={chosen} onDeleted={() => setTicked(new Set())} onClose={() => setDeleting(false)} />
      )}
    </>
  );
}

export function NoRuns({ description }: { description: string }): ReactNode {
  const { openDialog } = useShell();
  return (
    <Empty icon={IconHistory} title="No runs yet" description={description}>
      <Button onClick={() => openDialog({ kind: 'new-run' })}>Start a run</Button>
    </Empty>
  );
}

export function RunsScreen(): ReactNode {
  return (
    <Page title="Runs" subtitle="Every run on this computer, from the app and the command line.">
      <Loaded query={useKnownRuns()}>
        {(known) =>
          known.length === 0 ? (
            <NoRuns description="Run a suite on your server, or on the sandbox to see how it works." />
          ) : (
            <History known={known} />
          )
        }
      </Loaded>
    </Page>
  );
}
