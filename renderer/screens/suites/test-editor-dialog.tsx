import { Box, Button, Group } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { useMemo, useState, type ReactNode } from 'react';
import { call } from '../../api/call.ts';
import { useAction, useApi } from '../../api/hooks.ts';
import { Code } from '../../components/code.tsx';
import { Dialog } from '../../components/dialog.tsx';
import { plural } from '../../components/format.ts';
import { FailureNotice, Notice } from '../../components/notice.tsx';
import { Loaded } from '../../components/states.tsx';

const SHOWN_PROBLEMS = 3;

interface TestEditorProps {
  suiteId: string;
  /** Without it, a new test. */
  testId?: string;
  onSaved(testId: string): void;
  onClose(): void;
}

function Editor({ suiteId, initial, onSaved, onClose }: TestEditorProps & { initial: string }): ReactNode {
  const [text, setText] = useState(initial);
  const [settled] = useDebouncedValue(text, 250);
  const check = useApi('tests.check', { suiteId, text: settled }, { keepPrevious: true, isFresh: true });
  const problems = check.data;
  const notes = useMemo(
    () => (problems ?? []).map((problem) => ({ ...problem, severity: 'error' as const })),
    [problems],
  );
  const save = useAction(() => call('tests.save', { suiteId, text }), {
    changes: ['suites', 'tests'],
    showsError: true,
    onDone: ({ testId }) => onSaved(testId),
  });
  return (
    <>
      <Box className="panel fill" flex="none" h="max(200px, 100vh - 400px)" style={{ overflow: 'hidden' }}>
        <Code label="Test source" value={text} notes={notes} onChange={setText} />
      </Box>
      <div role="status">
        {problems?.length === 0 && <Notice tone="good" title="No problems" />}
        {notes.length > 0 && (
          <Notice tone="bad" title={plural(notes.length, 'problem')}>
            {notes.slice(0, SHOWN_PROBLEMS).map(({ message, position }, index) => (
              <div key={index}>{position ? `Line ${position.line}: ${message}` : message}</div>
            ))}
          </Notice>
        )}
      </div>
      <FailureNotice error={check.error ?? save.error} />
      <Group justify="flex-end" gap={8}>
        <Button variant="default" onClick={onClose}>
          Cancel
        </Button>
        <Button disabled={notes.length > 0} loading={save.isPending} onClick={() => save.mutate()}>
          Save the test
        </Button>
      </Group>
    </>
  );
}

export function TestEditorDialog(props: TestEditorProps): ReactNode {
  const { suiteId, testId, onClose } = props;
  return (
    <Dialog title={testId ? 'Edit the test' : 'Add a test'} size={880} keepsOnEscape onClose={onClose}>
      <Loaded query={useApi('tests.read', { suiteId, testId })}>
        {({ text }) => <Editor {...props} initial={text} />}
      </Loaded>
    </Dialog>
  );
}
