import { Button, Group, Stack, Text, TextInput } from '@mantine/core';
import { IconSignature } from '@tabler/icons-react';
import { useState, type ReactNode } from 'react';
import type { ApiResult } from '../../../engine/workbench/api/api.ts';
import type { ApiParams } from '../../../engine/workbench/api/params.ts';
import type { RunDetail } from '../../../engine/workbench/api/run-views.ts';
import { call } from '../../api/call.ts';
import { saveFile, savePdf } from '../../api/files.ts';
import { useAction } from '../../api/hooks.ts';
import { CopyButton } from '../../components/buttons.tsx';
import { mono } from '../../components/facts.tsx';
import { FailureNotice, Notice } from '../../components/notice.tsx';
import { desktop } from '../../host/host.ts';

type Attestation = ApiParams<'reports.certify'>['attestation'];

const FIELDS: [keyof Attestation, string][] = [
  ['vendor', 'Vendor'],
  ['product', 'Product'],
  ['productVersion', 'Version'],
];

function Signed({ report, archive, fingerprint }: ApiResult<'reports.certify'>): ReactNode {
  const save = useAction((perform: () => Promise<void>) => perform());
  const button = (label: string, perform: () => Promise<void>): ReactNode => (
    <Button size="xs" variant="default" disabled={save.isPending} onClick={() => save.mutate(perform)}>
      {label}
    </Button>
  );
  return (
    <div role="status">
      <Notice tone="good" title="Signed">
        <Stack gap={8} align="flex-start">
          <Group gap={8} mt={6}>
            {button('Save the report', () => saveFile(report))}
            {desktop && button('Save as PDF', () => savePdf(report))}
            {button('Save the evidence', () => saveFile(archive))}
          </Group>
          Give your key’s fingerprint, by another route, to whoever will verify the evidence:
          {mono(fingerprint)}
          <CopyButton label="Copy the fingerprint" text={fingerprint} />
        </Stack>
      </Notice>
    </div>
  );
}

export function AttestationForm({ detail, last }: { detail: RunDetail; last: Attestation | undefined }): ReactNode {
  const [attestation, setAttestation] = useState(last ?? { vendor: '', product: '', productVersion: '' });
  const statement = JSON.stringify([attestation, detail.waivers]);
  const certify = useAction<ApiResult<'reports.certify'>, string>(
    () => call('reports.certify', { runId: detail.run.id, attestation }),
    { changes: ['settings'], showsError: true },
  );
  // What was signed no longer holds once the form or a waiver has changed.
  const signed = certify.variables === statement ? certify.data : undefined;
  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        certify.mutate(statement);
      }}
    >
      <Stack gap={14}>
        {FIELDS.map(([name, label]) => (
          <TextInput
            key={name}
            required
            label={label}
            value={attestation[name]}
            onChange={(event) => setAttestation({ ...attestation, [name]: event.target.value })}
          />
        ))}
        <FailureNotice error={certify.error} />
        {signed ? (
          <Signed {...signed} />
        ) : (
          <>
            <Text c="dimmed">
              The report says that it is self-attested. It states the verdict as it stands, with what was not shown,
              switched off or waived. The evidence holds the run’s requests and responses.
            </Text>
            <Button type="submit" leftSection={<IconSignature size={16} />} loading={certify.isPending}>
              Create and sign
            </Button>
          </>
        )}
      </Stack>
    </form>
  );
}
