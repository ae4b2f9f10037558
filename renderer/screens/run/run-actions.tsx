import { Button, Menu } from '@mantine/core';
import { IconDownload, IconPlayerStop, IconRefresh } from '@tabler/icons-react';
import { useState, type ReactNode } from 'react';
import type { RunSummary } from '../../../engine/results/run-record.ts';
import type { ReportFormat } from '../../../engine/workbench/api/params.ts';
import { call } from '../../api/call.ts';
import { saveFile, savePdf } from '../../api/files.ts';
import { useAction, useApi } from '../../api/hooks.ts';
import { MenuButton, MoreMenu } from '../../components/buttons.tsx';
import { TROUBLE } from '../../components/looks.ts';
import { TextDialog } from '../../components/prompts.tsx';
import { desktop } from '../../host/host.ts';
import { navigate } from '../../shell/route.ts';
import { DeleteRunsDialog } from '../runs/delete-runs-dialog.tsx';
import { useRepeat } from './use-repeat.ts';

const FORMATS: [format: ReportFormat | 'pdf', label: string][] = [
  ['html', 'HTML'],
  ['pdf', 'PDF'],
  ['junit', 'JUnit XML'],
  ['testreport', 'FHIR TestReport'],
  ['csv', 'CSV'],
  ['json', 'JSON'],
];

function ExportMenu({ runId }: { runId: number }): ReactNode {
  const save = useAction(async (format: ReportFormat | 'pdf') =>
    format === 'pdf'
      ? savePdf(await call('reports.run', { runId, format: 'html' }))
      : saveFile(await call('reports.run', { runId, format })),
  );
  return (
    <MenuButton label="Export" icon={IconDownload} isBusy={save.isPending}>
      {FORMATS.filter(([format]) => desktop || format !== 'pdf').map(([format, label]) => (
        <Menu.Item key={format} onClick={() => save.mutate(format)}>
          {label}
        </Menu.Item>
      ))}
    </MenuButton>
  );
}

function CancelButton({ runId }: { runId: number }): ReactNode {
  const cancel = useAction(() => call('runs.cancel', { runId }), { changes: ['runs'] });
  return (
    <Button
      variant="default"
      leftSection={<IconPlayerStop size={16} />}
      disabled={cancel.isPending || cancel.isSuccess}
      onClick={() => cancel.mutate()}
    >
      {cancel.isPending || cancel.isSuccess ? 'Cleaning up…' : 'Cancel the run'}
    </Button>
  );
}

export function RunActions({ run }: { run: RunSummary }): ReactNode {
  const runId = run.id;
  const repeat = useRepeat(runId);
  const earlier = { suite: run.suite.name, endpointUrl: run.endpoint.url, before: runId, limit: 1 };
  const previous = useApi('runs.list', earlier).data?.[0];
  const [dialog, setDialog] = useState<'label' | 'delete'>();
  const close = (): void => setDialog(undefined);
  if (run.state === 'running') return <CancelButton runId={runId} />;
  return (
    <>
      {repeat.isPending && (
        <Button variant="subtle" onClick={repeat.cancel}>
          Stop waiting
        </Button>
      )}
      <MenuButton label="Run again" icon={IconRefresh} isBusy={repeat.isPending}>
        <Menu.Item onClick={() => repeat.mutate(undefined)}>The whole suite</Menu.Item>
        <Menu.Item
          disabled={TROUBLE.every((status) => run.counts[status] === 0)}
          onClick={() => repeat.mutate({ failedIn: runId })}
        >
          Only what needs fixing
        </Menu.Item>
      </MenuButton>
      <ExportMenu runId={runId} />
      <MoreMenu>
        <Menu.Item onClick={() => setDialog('label')}>Label…</Menu.Item>
        <Menu.Item disabled={!previous} onClick={() => navigate('compare', { before: previous?.id, after: runId })}>
          Compare with the previous run
        </Menu.Item>
        <Menu.Item onClick={() => navigate('trends', { run: runId })}>Show the trend</Menu.Item>
        <Menu.Item onClick={() => navigate('certify', { run: runId })}>Self-certify</Menu.Item>
        <Menu.Divider />
        <Menu.Item c="var(--bad)" onClick={() => setDialog('delete')}>
          Delete for good…
        </Menu.Item>
      </MoreMenu>
      {dialog === 'label' && (
        <TextDialog
          title={`Label run ${runId}`}
          label="Label"
          description="Such as a build number. Trends and reports show it."
          initial={run.label ?? ''}
          submitLabel="Save"
          changes={['runs', 'trends']}
          perform={(label) => call('runs.label', { runId, label })}
          onClose={close}
        />
      )}
      {dialog === 'delete' && <DeleteRunsDialog runs={[run]} onDeleted={() => navigate('runs')} onClose={close} />}
    </>
  );
}
