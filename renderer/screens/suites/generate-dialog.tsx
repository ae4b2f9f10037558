import { MultiSelect, Radio, Select, Stack, Text, TextInput } from '@mantine/core';
import { useState, type ReactNode } from 'react';
import type { TestKind } from '../../../engine/results/result.ts';
import type { SuiteSummary } from '../../../engine/workbench/api/suite-views.ts';
import { call } from '../../api/call.ts';
import { useAction, useApi } from '../../api/hooks.ts';
import { useJob } from '../../api/use-job.ts';
import { FormDialog } from '../../components/dialog.tsx';
import { KIND_NAMES, kindChoices, profileChoices, unlessEmpty } from '../../components/format.ts';
import { FailureNotice } from '../../components/notice.tsx';
import { navigate } from '../../shell/route.ts';

const KINDS = kindChoices((Object.keys(KIND_NAMES) as TestKind[]).filter((kind) => kind !== 'testscript'));

interface GenerateDialogProps {
  guideId?: string;
  /** The suite to regenerate. */
  suite?: SuiteSummary;
  onClose(): void;
}

export function GenerateDialog({ onClose, suite, ...initial }: GenerateDialogProps): ReactNode {
  const [guideId, setGuideId] = useState(initial.guideId ?? '');
  const [name, setName] = useState('');
  const [rejectionLevel, setRejectionLevel] = useState(suite?.options?.rejectionLevel ?? 'SHALL');
  const [kinds, setKinds] = useState<TestKind[]>(suite?.options?.kinds ?? []);
  const [profiles, setProfiles] = useState<string[]>(suite?.options?.profiles ?? []);
  const [capabilityStatement, setStatement] = useState(suite?.options?.capabilityStatement);
  const guides = useApi('guides.list', {});
  const guide = useApi('guides.get', guideId ? { guideId } : undefined, { isStable: true }).data;
  const statements = new Map(guide?.capabilityStatements.map(({ id, title }) => [id, title]));
  const job = useJob();
  const action = useAction(
    () =>
      call('suites.generate', {
        guideId,
        name: unlessEmpty(name.trim()),
        suiteId: suite?.id,
        capabilityStatement,
        rejectionLevel,
        kinds: unlessEmpty(kinds),
        profiles: unlessEmpty(profiles),
        jobId: job.id,
      }),
    {
      changes: ['suites', 'tests'],
      showsError: true,
      onDone({ id }) {
        onClose();
        navigate('suites', { id });
      },
    },
  );
  return (
    <FormDialog
      title={suite ? `Regenerate ${suite.name}` : 'Generate a suite'}
      submitLabel={suite ? 'Regenerate' : 'Generate'}
      canSubmit={guideId !== ''}
      action={action}
      job={job}
      onSubmit={action.mutate}
      onClose={onClose}
    >
      <FailureNotice error={guides.error} />
      {suite && <Text c="dimmed">Your own tests and edits are kept.</Text>}
      <Select
        label="Guide"
        description={suite && !suite.guideId && 'The guide that it was made from is not under Guides. Import it first.'}
        placeholder="Choose a guide"
        data={(guides.data ?? []).map(({ id, title, version }) => ({
          value: id,
          label: `${title} ${version ?? ''}`.trim(),
        }))}
        value={guideId || null}
        onChange={(next) => {
          setGuideId(next ?? '');
          if (suite) return;
          setProfiles([]);
          setStatement(undefined);
        }}
      />
      {!suite && (
        <TextInput
          label="Name"
          placeholder="Named after the guide"
          description="A name in use regenerates that suite, and keeps your own tests and edits."
          value={name}
          onChange={(event) => setName(event.target.value)}
        />
      )}
      {statements.size > 1 && (
        <Select
          label="CapabilityStatement"
          description="The guide describes several kinds of server. Choose the one that yours is."
          placeholder={capabilityStatement}
          data={[...statements].map(([value, label]) => ({ value, label }))}
          value={capabilityStatement ?? guide?.capabilityStatements[0]?.id}
          onChange={(id) => setStatement(id ?? undefined)}
        />
      )}
      <MultiSelect
        label="Profiles"
        placeholder={profiles.length === 0 ? 'All' : undefined}
        data={profileChoices(guide?.profiles.map(({ url }) => url) ?? [])}
        value={profiles}
        onChange={setProfiles}
      />
      <MultiSelect
        label="Kinds of test"
        placeholder={kinds.length === 0 ? 'All' : undefined}
        data={KINDS}
        value={kinds}
        onChange={(next) => setKinds(next as TestKind[])}
      />
      <Radio.Group
        label="When a server accepts invalid data"
        value={rejectionLevel}
        onChange={(level) => setRejectionLevel(level as 'SHALL' | 'SHOULD')}
      >
        <Stack gap={8} mt={6}>
          <Radio value="SHALL" label="Fail (SHALL)" description="For certifying against the guide." />
          <Radio
            value="SHOULD"
            label="Warn (SHOULD)"
            description="Base FHIR does not oblige a server to enforce profiles."
          />
        </Stack>
      </Radio.Group>
    </FormDialog>
  );
}
