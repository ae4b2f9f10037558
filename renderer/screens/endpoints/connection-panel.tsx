import { Button, Group, Select, Stack, Switch, Text } from '@mantine/core';
import { IconCircleCheck, IconCircleMinus, IconCircleX, IconPlugConnected } from '@tabler/icons-react';
import { useState, type ReactNode } from 'react';
import type { ApiParams } from '../../../engine/workbench/api/params.ts';
import type { ConnectionView } from '../../../engine/workbench/api/run-views.ts';
import { call } from '../../api/call.ts';
import { useAction, useApi } from '../../api/hooks.ts';
import { useJob } from '../../api/use-job.ts';
import { DataTable, type Column } from '../../components/data-table.tsx';
import { count } from '../../components/format.ts';
import { FailureNotice, Notice } from '../../components/notice.tsx';
import { Section } from '../../components/page.tsx';
import { Empty } from '../../components/states.tsx';
import { Mark, type Look } from '../../components/tone.tsx';

type Capability = ConnectionView['capabilities'][number];

const STEP_LOOKS: Record<ConnectionView['steps'][number]['status'], Look> = {
  ok: { label: 'OK', tone: 'good', icon: IconCircleCheck },
  failed: { label: 'Failed', tone: 'bad', icon: IconCircleX },
  skipped: { label: 'Skipped', tone: 'neutral', icon: IconCircleMinus },
};

function claimLook({ claimed, required }: Capability): Look {
  if (claimed) return { label: 'Claimed', tone: 'good', icon: IconCircleCheck };
  const tone = ({ SHALL: 'bad', SHOULD: 'caution', MAY: 'neutral' } as const)[required];
  return { label: 'Not claimed', tone, icon: IconCircleX };
}

const COLUMNS: Column<Capability>[] = [
  { title: 'Feature', cell: ({ resourceType, feature }) => `${resourceType} ${feature}` },
  { title: 'Guide', width: 84, cell: ({ required }) => required },
  { title: 'Server', width: 124, cell: (capability) => <Mark look={claimLook(capability)} /> },
];

function Capabilities({ capabilities }: { capabilities: Capability[] }): ReactNode {
  const gaps = capabilities.filter(({ claimed }) => !claimed);
  const [showsGaps, setShowsGaps] = useState(false);
  return (
    <Section
      order={3}
      title="What the guide requires, and the server claims"
      hint={`The server claims ${count(capabilities.length - gaps.length)} of ${count(capabilities.length)} features.`}
      action={
        gaps.length > 0 && (
          <Switch size="xs" label="Only gaps" checked={showsGaps} onChange={() => setShowsGaps(!showsGaps)} />
        )
      }
    >
      <DataTable label="Capabilities" rows={showsGaps ? gaps : capabilities} columns={COLUMNS} />
    </Section>
  );
}

function Outcome({ connection }: { connection: ConnectionView }): ReactNode {
  const { ok, steps, software, fhirVersion, capabilities } = connection;
  const failed = steps.find(({ status }) => status === 'failed');
  return (
    <>
      <div role="status">
        <Notice tone={ok ? 'good' : 'bad'} title={ok ? 'Connected' : (failed?.detail ?? 'Not connected')}>
          {ok ? [software, fhirVersion && `FHIR ${fhirVersion}`].filter(Boolean).join(' · ') : failed?.remedy}
        </Notice>
      </div>
      <Stack component="ol" aria-label="Steps" gap={8} p={0} m={0}>
        {steps.map(({ step, status, detail }) => (
          <Group component="li" key={step} gap={0} wrap="nowrap" align="flex-start">
            <Mark look={STEP_LOOKS[status]} width={90} />
            <Text w={100} flex="none" fw={550}>
              {step}
            </Text>
            <Text c="dimmed" className="wrap">
              {detail}
            </Text>
          </Group>
        ))}
      </Stack>
      {capabilities.length > 0 && <Capabilities capabilities={capabilities} />}
    </>
  );
}

export function ConnectionPanel({ endpoint }: { endpoint: ApiParams<'endpoints.save'> }): ReactNode {
  const suites = (useApi('suites.list', {}).data ?? []).filter(
    ({ origin, problem }) => origin !== 'testscript' && !problem,
  );
  const [suiteId, setSuiteId] = useState('');
  const job = useJob();
  const test = useAction(
    (params: ApiParams<'endpoints.test'>) => call('endpoints.test', { ...params, jobId: job.id }),
    { showsError: true },
  );
  const params = { ...endpoint, suiteId: suiteId || undefined };
  const isOutdated = JSON.stringify({ ...test.variables, name: '' }) !== JSON.stringify({ ...params, name: '' });
  return (
    <Stack mih="100%">
      <Group gap={8} align="flex-end" wrap="nowrap">
        <Select
          flex={1}
          label="Compare with the guide of"
          data={[{ value: '', label: 'No suite' }, ...suites.map(({ id, name }) => ({ value: id, label: name }))]}
          value={suiteId}
          onChange={(next) => setSuiteId(next ?? '')}
        />
        <Button
          variant="default"
          leftSection={<IconPlugConnected size={16} />}
          disabled={endpoint.settings.url === ''}
          loading={test.isPending}
          onClick={() => test.mutate(params)}
        >
          Test connection
        </Button>
      </Group>
      <FailureNotice error={test.error} />
      {test.data && isOutdated && <Text c="dimmed">The form has changed since this test.</Text>}
      {test.data && <Outcome connection={test.data} />}
      {(test.isIdle || test.isPending) && (
        <Empty
          icon={IconPlugConnected}
          color="gray"
          title={test.isPending ? 'Testing the connection…' : 'Not tested yet'}
          description="The test goes from the host’s name to the FHIR version, and says which step fails. It writes nothing."
        >
          {test.isPending && (
            <Button variant="default" onClick={job.cancel}>
              Stop
            </Button>
          )}
        </Empty>
      )}
    </Stack>
  );
}
