import { Text } from '@mantine/core';
import { useState, type ReactNode } from 'react';
import { call } from '../../api/call.ts';
import { useAction } from '../../api/hooks.ts';
import { FormDialog } from '../../components/dialog.tsx';
import { PathField } from '../../components/path-field.tsx';
import { navigate } from '../../shell/route.ts';

export function ImportSuiteDialog({ path: dropped = '', onClose }: { path?: string; onClose(): void }): ReactNode {
  const [path, setPath] = useState(dropped);
  const action = useAction(() => call('suites.import', { path: path.trim() }), {
    changes: ['suites', 'tests'],
    showsError: true,
    onDone({ id }) {
      onClose();
      navigate('suites', { id });
    },
  });
  return (
    <FormDialog
      title="Import a suite or TestScript"
      size={600}
      submitLabel="Import"
      canSubmit={path.trim() !== ''}
      action={action}
      onSubmit={action.mutate}
      onClose={onClose}
    >
      <Text c="dimmed">
        A suite’s folder, a TestScript in JSON or XML, or a folder of TestScripts. Choose the folder when the scripts
        have fixtures.
      </Text>
      <PathField takesFolder label="Suite or TestScript" placeholder="A path" value={path} onChange={setPath} />
    </FormDialog>
  );
}
