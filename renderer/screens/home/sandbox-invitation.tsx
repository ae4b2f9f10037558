import { Button, Group, Select, Stack, Text, Title } from '@mantine/core';
import { IconBug, IconPlayerPlay } from '@tabler/icons-react';
import { useState, type ReactNode } from 'react';
import { call } from '../../api/call.ts';
import { useAction, useApi } from '../../api/hooks.ts';
import { plural } from '../../components/format.ts';
import { FailureNotice } from '../../components/notice.tsx';
import { toneStyle } from '../../components/tone.tsx';
import { navigate } from '../../shell/route.ts';

/** Quick to run, and it has tests of most kinds. */
const FIRST_SUITE = 'lmdi';
/** Each is easy to understand from the failures that it causes. */
const TELLING_FAULTS = ['ignore-invariants', 'extensions-dropped', 'stale-if-match-accepted'];

export function SandboxInvitation(): ReactNode {
  const suites = useApi('suites.list', {});
  const bundled = (suites.data ?? []).filter(({ origin, problem }) => origin === 'bundled' && !problem);
  const [chosen, setChosen] = useState<string | null>(null);
  const suiteId = chosen ?? (bundled.find(({ id }) => id === FIRST_SUITE) ?? bundled[0])?.id ?? '';
  const start = useAction((sandboxFaults: string[]) => call('runs.start', { suiteId, target: { sandboxFaults } }), {
    changes: ['runs'],
    showsError: true,
    onDone: ({ id }) => navigate('runs', { id }),
  });
  const isFaulty = start.variables === TELLING_FAULTS;
  return (
    <Stack className="tinted" style={{ ...toneStyle('accent'), borderRadius: 12 }} p={36} gap={12}>
      <Title order={2} fz={26} lts={-0.4}>
        See a whole run, with no server at hand
      </Title>
      <Text size="md" maw={640}>
        The sandbox is a real FHIR server that runs on this computer and enforces the guide. Run a bundled suite on it,
        or give it a few bugs and watch the tests catch them.
      </Text>
      <Group gap={10} mt={10} align="flex-end">
        <Select
          label="Bundled suite"
          w={400}
          data={bundled.map(({ id, name, guideTitle, testCount }) => ({
            value: id,
            label: `${guideTitle ?? name} · ${plural(testCount, 'test')}`,
          }))}
          value={suiteId || null}
          onChange={setChosen}
        />
        <Button
          leftSection={<IconPlayerPlay size={16} />}
          disabled={!suiteId || (start.isPending && isFaulty)}
          loading={start.isPending && !isFaulty}
          onClick={() => start.mutate([])}
        >
          Run on the sandbox
        </Button>
        <Button
          variant="default"
          leftSection={<IconBug size={16} />}
          disabled={!suiteId || (start.isPending && !isFaulty)}
          loading={start.isPending && isFaulty}
          onClick={() => start.mutate(TELLING_FAULTS)}
        >
          Run with bugs
        </Button>
      </Group>
      <FailureNotice error={suites.error ?? start.error} />
    </Stack>
  );
}
