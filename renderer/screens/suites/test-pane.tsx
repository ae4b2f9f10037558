import { Button, Group, Stack, Switch, Text, Title } from '@mantine/core';
import { useState, type ReactNode } from 'react';
import type { SuiteDetail, TestSummary } from '../../../engine/workbench/api/suite-views.ts';
import { call } from '../../api/call.ts';
import { useApi } from '../../api/hooks.ts';
import { Code } from '../../components/code.tsx';
import { ConfirmDialog } from '../../components/prompts.tsx';
import { Loaded } from '../../components/states.tsx';
import { useShell } from '../../shell/shell-context.ts';

interface TestPaneProps {
  suite: SuiteDetail;
  test: TestSummary;
  onToggle(): void;
  onEdit(): void;
}

export function TestPane({ suite, test, onToggle, onEdit }: TestPaneProps): ReactNode {
  const { openDialog } = useShell();
  const address = { suiteId: suite.id, testId: test.id };
  const source = useApi('tests.read', address, { keepPrevious: true });
  const [isRemoving, setRemoving] = useState(false);
  return (
    <>
      <Stack gap={4} px={24} py={14} className="wrap" style={{ borderBottom: '1px solid var(--line)' }}>
        <Title order={2} lineClamp={3}>
          {test.title}
        </Title>
        <div className="aside">{test.id}</div>
        <Group gap={8} mt={6}>
          <Button
            size="xs"
            variant="default"
            disabled={!test.enabled}
            onClick={() => openDialog({ kind: 'new-run', suiteId: suite.id, testIds: [test.id] })}
          >
            Run this test
          </Button>
          {suite.origin === 'generated' ? (
            <>
              <Button size="xs" variant="default" onClick={onEdit}>
                Edit
              </Button>
              {test.authored && (
                <Button size="xs" variant="default" onClick={() => setRemoving(true)}>
                  Discard
                </Button>
              )}
              <Switch ml="auto" label="Switched on" labelPosition="left" checked={test.enabled} onChange={onToggle} />
            </>
          ) : (
            <Text size="xs" c="dimmed" ml="auto">
              {suite.origin === 'bundled'
                ? 'Read-only: copy the suite to edit it'
                : 'Read-only: edit the script’s file'}
            </Text>
          )}
        </Group>
      </Stack>
      <Loaded query={source}>{({ text }) => <Code label="The test" value={text} />}</Loaded>
      {isRemoving && (
        <ConfirmDialog
          title="Discard your version of this test?"
          submitLabel="Discard"
          changes={['suites', 'tests']}
          perform={() => call('tests.remove', address)}
          onClose={() => setRemoving(false)}
        >
          A test that you added is deleted. One that you edited goes back to how it was generated.
        </ConfirmDialog>
      )}
    </>
  );
}
