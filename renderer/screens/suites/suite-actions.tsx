import { Button, Group, List, Menu, Text } from '@mantine/core';
import { IconPlayerPlay } from '@tabler/icons-react';
import { useState, type ReactNode } from 'react';
import type { ScriptExport, SuiteSummary } from '../../../engine/workbench/api/suite-views.ts';
import { call } from '../../api/call.ts';
import { saveFile } from '../../api/files.ts';
import { useAction, useApi } from '../../api/hooks.ts';
import { MoreMenu } from '../../components/buttons.tsx';
import { Dialog } from '../../components/dialog.tsx';
import { distinct, groupBy, plural } from '../../components/format.ts';
import { Notice } from '../../components/notice.tsx';
import { ConfirmDialog, TextDialog } from '../../components/prompts.tsx';
import { Loaded } from '../../components/states.tsx';
import { navigate } from '../../shell/route.ts';
import { useShell } from '../../shell/shell-context.ts';

function ExportSummary({ exported }: { exported: ScriptExport }): ReactNode {
  const { scripts, notExpressed, file } = exported;
  const save = useAction(() => saveFile(file));
  return (
    <>
      <Text>The archive holds {plural(scripts, 'TestScript')} with their fixtures.</Text>
      {notExpressed.length > 0 && (
        <Notice
          tone="caution"
          title={`What TestScript cannot express, in ${plural(distinct(notExpressed.map(({ id }) => id)).length, 'test')}`}
        >
          <List size="sm" mah={260} tabIndex={0} aria-label="Not expressed" style={{ overflow: 'auto' }}>
            {[...groupBy(notExpressed, ({ reason }) => reason)].map(([reason, tests]) => (
              <List.Item key={reason}>
                {reason}{' '}
                <span className="aside" style={{ display: 'inline-block' }}>
                  ({tests.length === 1 ? tests[0]?.id : plural(tests.length, 'test')})
                </span>
              </List.Item>
            ))}
          </List>
        </Notice>
      )}
      <Group justify="flex-end">
        <Button loading={save.isPending} onClick={() => save.mutate()}>
          Save the archive
        </Button>
      </Group>
    </>
  );
}

function ExportDialog({ suiteId, onClose }: { suiteId: string; onClose(): void }): ReactNode {
  return (
    <Dialog title="Export as TestScripts" size={620} onClose={onClose}>
      <Loaded query={useApi('suites.exportScripts', { suiteId }, { isFresh: true })}>
        {(exported) => <ExportSummary exported={exported} />}
      </Loaded>
    </Dialog>
  );
}

export function SuiteActions({ suite }: { suite: SuiteSummary }): ReactNode {
  const { id: suiteId, name, origin, guideId, problem } = suite;
  const { openDialog } = useShell();
  const [dialog, setDialog] = useState<'copy' | 'export' | 'remove'>();
  const close = (): void => setDialog(undefined);
  return (
    <>
      {origin === 'bundled' && (
        <Button variant="default" onClick={() => setDialog('copy')}>
          Copy to edit
        </Button>
      )}
      <Button
        leftSection={<IconPlayerPlay size={16} />}
        disabled={problem !== undefined}
        onClick={() => openDialog({ kind: 'new-run', suiteId })}
      >
        Run this suite
      </Button>
      <MoreMenu>
        {origin === 'generated' && (
          <>
            <Menu.Item onClick={() => openDialog({ kind: 'generate', guideId, suite })}>Regenerate…</Menu.Item>
            <Menu.Item onClick={() => setDialog('copy')}>Make a copy…</Menu.Item>
          </>
        )}
        {origin !== 'testscript' && <Menu.Item onClick={() => setDialog('export')}>Export as TestScripts…</Menu.Item>}
        {origin !== 'bundled' && (
          <Menu.Item c="var(--bad)" onClick={() => setDialog('remove')}>
            Remove the suite…
          </Menu.Item>
        )}
      </MoreMenu>
      {dialog === 'export' && <ExportDialog suiteId={suiteId} onClose={close} />}
      {dialog === 'copy' && (
        <TextDialog
          title="Copy this suite"
          label="Name of the copy"
          initial={`${name}-copy`}
          isRequired
          submitLabel="Copy"
          changes={['suites']}
          perform={async (copy) => navigate('suites', { id: (await call('suites.copy', { suiteId, name: copy })).id })}
          onClose={close}
        />
      )}
      {dialog === 'remove' && (
        <ConfirmDialog
          title="Remove this suite?"
          submitLabel="Remove"
          changes={['suites']}
          perform={() => call('suites.remove', { suiteId }).then(() => navigate('suites'))}
          onClose={close}
        >
          A suite made in the workbench is deleted, with your edits. One imported from a folder of yours only leaves
          this list. Its runs stay in the history.
        </ConfirmDialog>
      )}
    </>
  );
}
