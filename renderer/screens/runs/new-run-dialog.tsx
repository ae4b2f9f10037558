import { MultiSelect, Select, Text, TextInput } from '@mantine/core';
import { useState, type ReactNode } from 'react';
import type { RunSummary } from '../../../engine/results/run-record.ts';
import type { EndpointView } from '../../../engine/workbench/api/run-views.ts';
import type { SuiteSummary } from '../../../engine/workbench/api/suite-views.ts';
import { call } from '../../api/call.ts';
import { useAction, useApi } from '../../api/hooks.ts';
import { useJob } from '../../api/use-job.ts';
import { FormDialog } from '../../components/dialog.tsx';
import { plural, unlessEmpty } from '../../components/format.ts';
import { FailureNotice, Notice } from '../../components/notice.tsx';
import { navigate } from '../../shell/route.ts';
import { countSelected, RunOptionFields, type RunOptions } from './run-option-fields.tsx';

const SANDBOX = 'sandbox';

interface NewRunDialogProps {
  suiteId?: string;
  endpointId?: number;
  testIds?: string[];
  onClose(): void;
}

/** The next run is most often the last one again. */
function likelyChoices(
  suites: SuiteSummary[],
  endpoints: EndpointView[],
  last: RunSummary | undefined,
): [string, string] {
  const suite =
    suites.find(({ name }) => name === last?.suite.name) ??
    suites.find(({ origin }) => origin !== 'bundled') ??
    suites[0];
  const endpoint = last ? endpoints.find(({ settings }) => settings.url === last.endpoint.url) : endpoints[0];
  return [suite?.id ?? '', String(endpoint?.id ?? SANDBOX)];
}

function FaultPicker({ value, onChange }: { value: string[]; onChange(faults: string[]): void }): ReactNode {
  const faults = new Map(
    useApi('app.info', {}).data?.sandboxFaults.map(({ name, description }) => [name, description]),
  );
  return (
    <MultiSelect
      label="Faults"
      placeholder={value.length === 0 ? 'None: a healthy server' : undefined}
      data={[...faults.keys()]}
      renderOption={({ option }) => (
        <div>
          {option.value}
          <div className="aside">{faults.get(option.value)}</div>
        </div>
      )}
      hidePickedOptions
      value={value}
      onChange={onChange}
    />
  );
}

export function NewRunDialog({ onClose, testIds, ...initial }: NewRunDialogProps): ReactNode {
  const suitesQuery = useApi('suites.list', {});
  const suites = (suitesQuery.data ?? []).filter(({ problem }) => !problem);
  const endpointsQuery = useApi('endpoints.list', {});
  const endpoints = endpointsQuery.data ?? [];
  const recent = useApi('runs.list', { limit: 1 }, { isFresh: true });
  // Until these are in, the likely server could still change under the user's finger.
  const isSettled = !recent.isPending && !endpointsQuery.isFetching;
  const [likelySuite, likelyTarget] = likelyChoices(suites, endpoints, recent.data?.[0]);
  const [chosenSuite, setSuite] = useState(initial.suiteId);
  const [chosenTarget, setTarget] = useState(initial.endpointId?.toString());
  const suiteId = chosenSuite ?? likelySuite;
  const target = chosenTarget ?? likelyTarget;
  const endpoint = endpoints.find(({ id }) => String(id) === target);
  const [sandboxFaults, setFaults] = useState<string[]>([]);
  const [label, setLabel] = useState('');
  const [options, setOptions] = useState<RunOptions>({ selection: { ids: testIds } });
  const detail = useApi('suites.get', suiteId ? { suiteId } : undefined);
  const planned = detail.data && countSelected(detail.data, options.selection ?? {});

  const job = useJob();
  const action = useAction(
    () =>
      call('runs.start', {
        suiteId,
        target: target === SANDBOX ? { sandboxFaults } : { endpointId: Number(target) },
        label: unlessEmpty(label.trim()),
        ...options,
        jobId: job.id,
      }),
    {
      changes: ['runs'],
      showsError: true,
      onDone({ id }) {
        onClose();
        navigate('runs', { id });
      },
    },
  );

  return (
    <FormDialog
      title="New run"
      size={560}
      submitLabel={planned === undefined ? 'Run' : `Run ${plural(planned, 'test')}`}
      canSubmit={isSettled && suiteId !== '' && planned !== 0}
      action={action}
      job={job}
      onSubmit={action.mutate}
      onClose={onClose}
    >
      <FailureNotice error={suitesQuery.error ?? detail.error} />
      <Select
        label="Suite"
        data={suites.map(({ id, name, origin }) => ({
          value: id,
          label: origin === 'bundled' ? `${name} (bundled)` : name,
        }))}
        value={suiteId || null}
        onChange={(next) => {
          setSuite(next ?? undefined);
          setOptions({});
        }}
      />
      <Select
        label="Server"
        data={[
          { value: SANDBOX, label: 'Sandbox' },
          ...endpoints.map(({ id, name }) => ({ value: String(id), label: name })),
        ]}
        description={endpoint?.settings.url ?? 'A practice server on this computer that enforces the suite’s guide.'}
        value={target}
        onChange={(next) => setTarget(next ?? undefined)}
      />
      {target === SANDBOX && <FaultPicker value={sandboxFaults} onChange={setFaults} />}
      {endpoint?.settings.allowWrites === false && (
        <Notice tone="caution" title="This endpoint does not allow writes">
          Tests that need them are skipped, so the run cannot show conformance. You can allow writes under Endpoints.
        </Notice>
      )}
      {endpoint?.settings.allowWrites && (
        <Text c="dimmed">The run creates resources there, and deletes them afterwards.</Text>
      )}
      <TextInput
        data-autofocus
        label="Label"
        placeholder="Optional, such as a build number"
        value={label}
        onChange={(event) => setLabel(event.target.value)}
      />
      {detail.data && (
        <RunOptionFields suite={detail.data} endpoints={endpoints} options={options} onChange={setOptions} />
      )}
    </FormDialog>
  );
}
