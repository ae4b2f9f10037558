import { Button, Stack } from '@mantine/core';
import { IconShieldCheck } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import type { RunSummary } from '../../../engine/results/run-record.ts';
import { useApi } from '../../api/hooks.ts';
import { plural } from '../../components/format.ts';
import { VERDICT_LOOKS } from '../../components/looks.ts';
import { Notice } from '../../components/notice.tsx';
import { Page, Scroll, Section } from '../../components/page.tsx';
import { Split } from '../../components/split.tsx';
import { Loaded } from '../../components/states.tsx';
import { navigate } from '../../shell/route.ts';
import { useShell } from '../../shell/shell-context.ts';
import { ProfileVerdicts } from '../run/profile-verdicts.tsx';
import { RunPicker } from '../runs/run-picker.tsx';
import { NoRuns } from '../runs/runs-screen.tsx';
import { useKnownRuns } from '../runs/use-known-runs.ts';
import { AttestationForm } from './attestation-form.tsx';
import { Waivers } from './waivers.tsx';

function VerdictNotice({ run }: { run: RunSummary }): ReactNode {
  const { tone, label } = VERDICT_LOOKS[run.verdict];
  return (
    <Notice tone={tone} title={`The report will say: ${label}`}>
      {[
        run.blocking > 0 && `${plural(run.blocking, 'SHALL test')} did not pass.`,
        run.partial.length > 0 && `The run is partial: ${run.partial.join('; ')}.`,
        run.suite.reductions?.length && `Reduced suite: ${run.suite.reductions.join('; ')}.`,
        run.options.sandboxFaults && 'It was made on the sandbox, so it says nothing about your product.',
      ]
        .filter(Boolean)
        .join(' ')}
    </Notice>
  );
}

function Certification({ runs, runId }: { runs: RunSummary[]; runId: number }): ReactNode {
  const query = useApi('runs.get', { runId });
  const settings = useApi('settings.get', {});
  const form = (
    <div className="scroll">
      <Stack gap={14}>
        <RunPicker label="Run" runs={runs} value={runId} onChange={(run) => navigate('certify', { run })} />
        {query.data && !settings.isPending && <AttestationForm detail={query.data} last={settings.data?.attestation} />}
      </Stack>
    </div>
  );
  return (
    <Split share={40} left={form}>
      <Loaded query={query}>
        {(detail) => (
          <Scroll label="What the report will say">
            <Stack gap={24}>
              <VerdictNotice run={detail.run} />
              <Section title="Verdict per profile">
                <ProfileVerdicts profiles={detail.profiles} />
              </Section>
              <Waivers detail={detail} />
            </Stack>
          </Scroll>
        )}
      </Loaded>
    </Split>
  );
}

export function CertifyScreen({ runId }: { runId: number | undefined }): ReactNode {
  const { openDialog } = useShell();
  return (
    <Page
      title="Certify"
      subtitle="A self-attested report of one run, with its evidence signed by a key on this computer."
      actions={
        <Button
          variant="default"
          leftSection={<IconShieldCheck size={16} />}
          onClick={() => openDialog({ kind: 'verify' })}
        >
          Verify an archive
        </Button>
      }
    >
      <Loaded query={useKnownRuns()}>
        {(known) => {
          const runs = known.filter(({ state }) => state !== 'running');
          const shown = runId ?? (runs.find(({ partial }) => partial.length === 0) ?? runs[0])?.id;
          if (shown === undefined)
            return <NoRuns description="A self-certification rests on a finished run of a whole suite." />;
          return <Certification key={shown} runs={runs} runId={shown} />;
        }}
      </Loaded>
    </Page>
  );
}
