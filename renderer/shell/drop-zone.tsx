import { Button, Text } from '@mantine/core';
import { useWindowEvent } from '@mantine/hooks';
import { useState, type ReactNode } from 'react';
import { droppedItems, type Incoming } from '../api/files.ts';
import { useAction } from '../api/hooks.ts';
import { Dialog } from '../components/dialog.tsx';
import { DROP_USES, type DropUse } from './drop-uses.ts';
import type { Screen } from './route.ts';
import { useShell } from './shell-context.ts';
import classes from './shell.module.css';

const carriesFiles = (event: DragEvent): boolean => event.dataTransfer?.types.includes('Files') ?? false;

/** The whole window takes drops. The screen decides what they mean; where it does not, the user is asked. */
export function DropZone({ screen }: { screen: Screen }): ReactNode {
  const shell = useShell();
  const [depth, setDepth] = useState(0);
  const use = DROP_USES.find((candidate) => candidate.screen === screen);
  const receive = useAction(async (items: Incoming[]) =>
    use ? use.apply(items, shell) : shell.openDialog({ kind: 'dropped', items }),
  );

  useWindowEvent('dragenter', (event) => carriesFiles(event) && setDepth((value) => value + 1));
  useWindowEvent('dragleave', (event) => carriesFiles(event) && setDepth((value) => Math.max(0, value - 1)));
  useWindowEvent('dragover', (event) => carriesFiles(event) && event.preventDefault());
  useWindowEvent(
    'drop',
    (event) => {
      if (!event.dataTransfer || !carriesFiles(event)) return;
      event.preventDefault();
      // Or an editor under the pointer would insert the file as well.
      event.stopPropagation();
      setDepth(0);
      receive.mutate(droppedItems(event.dataTransfer));
    },
    { capture: true },
  );

  if (depth === 0 && !receive.isPending) return null;
  return <div className={classes.dropHint}>{receive.isPending ? 'Reading…' : (use?.label ?? 'Drop to open')}</div>;
}

export function DroppedDialog({ items, onClose }: { items: Incoming[]; onClose(): void }): ReactNode {
  const shell = useShell();
  const choose = useAction((use: DropUse) => use.apply(items, shell), { onDone: onClose });
  return (
    <Dialog title="What should be done with it?" size="sm" onClose={onClose}>
      <Text className="wrap">{items.map(({ name }) => name).join(', ')}</Text>
      {DROP_USES.map((use) => (
        <Button
          key={use.screen}
          variant="default"
          loading={choose.isPending && choose.variables === use}
          onClick={() => choose.mutate(use)}
        >
          {use.label}
        </Button>
      ))}
    </Dialog>
  );
}
