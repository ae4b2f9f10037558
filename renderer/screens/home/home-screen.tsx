import { Anchor, Button, Group, SimpleGrid, Stack, Text, ThemeIcon } from '@mantine/core';
import { IconCheck } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { useApi } from '../../api/hooks.ts';
import { Page, Scroll, Section } from '../../components/page.tsx';
import { Loaded } from '../../components/states.tsx';
import { hrefOf, navigate } from '../../shell/route.ts';
import { useShell } from '../../shell/shell-context.ts';
import { RunTable } from '../runs/run-table.tsx';
import { SandboxInvitation } from './sandbox-invitation.tsx';

interface StepProps {
  number: number;
  title: string;
  text: string;
  isDone?: boolean;
  children: ReactNode;
}

function Step({ number, title, text, isDone, children }: StepProps): ReactNode {
  return (
    <Stack className="panel" p={16} gap={8}>
      <Group gap={8}>
        <ThemeIcon size={22} radius="xl" variant="light" fz="xs" fw={600}>
          {isDone ? <IconCheck size={14} role="img" aria-label="Done" /> : number}
        </ThemeIcon>
        <Text fw={600}>{title}</Text>
      </Group>
      <Text c="dimmed" flex={1}>
        {text}
      </Text>
      <Group gap={8}>{children}</Group>
    </Stack>
  );
}

function OwnServerSteps({ hasRun }: { hasRun: boolean }): ReactNode {
  const { openDialog } = useShell();
  const endpoints = useApi('endpoints.list', {}).data ?? [];
  const suites = useApi('suites.list', {}).data ?? [];
  const button = (label: string, onClick: () => void): ReactNode => (
    <Button size="xs" variant="default" onClick={onClick}>
      {label}
    </Button>
  );
  return (
    <SimpleGrid cols={3}>
      <Step
        number={1}
        title="Add your server"
        text="Its address, how to sign in, and whether tests may write to it."
        isDone={endpoints.length > 0}
      >
        {button('Add an endpoint', () => navigate('endpoints', { id: 'new' }))}
      </Step>
      <Step
        number={2}
        title="Make a suite from a guide"
        text="Each rule becomes a test. The bundled guides already have suites."
        isDone={suites.some(({ origin }) => origin !== 'bundled')}
      >
        {button('Import a guide', () => openDialog({ kind: 'import-guide' }))}
        {button('Generate', () => openDialog({ kind: 'generate' }))}
      </Step>
      <Step
        number={3}
        title="Run it"
        text="Results are kept on this computer. What the run creates, it deletes again."
        isDone={hasRun}
      >
        {button('Start a run', () => openDialog({ kind: 'new-run' }))}
      </Step>
    </SimpleGrid>
  );
}

export function HomeScreen(): ReactNode {
  const runs = useApi('runs.list', { limit: 5 });
  return (
    <Page title="Home" subtitle="Test a FHIR server against every rule of an Implementation Guide.">
      <Loaded query={runs}>
        {(recent) => (
          <Scroll label="Home">
            <Stack gap={28}>
              {recent.length === 0 ? (
                <SandboxInvitation />
              ) : (
                <Section title="Recent runs" action={<Anchor href={hrefOf('runs')}>All runs</Anchor>}>
                  <RunTable runs={recent} />
                </Section>
              )}
              <Section title="Test my server">
                <OwnServerSteps hasRun={recent.some(({ options }) => !options.sandboxFaults)} />
              </Section>
              {recent.length > 0 && recent.every(({ options }) => options.sandboxFaults) && <SandboxInvitation />}
            </Stack>
          </Scroll>
        )}
      </Loaded>
    </Page>
  );
}
