import { Group, Kbd, SimpleGrid, Text } from '@mantine/core';
import { useOs } from '@mantine/hooks';
import type { ReactNode } from 'react';
import { Dialog } from '../components/dialog.tsx';
import { SHORTCUTS } from './commands.ts';

export function ShortcutsDialog({ onClose }: { onClose(): void }): ReactNode {
  const modifier = useOs() === 'macos' ? '⌘' : 'Ctrl';
  return (
    <Dialog title="Keyboard shortcuts" size={640} onClose={onClose}>
      <SimpleGrid cols={2} spacing="xl" verticalSpacing="xs">
        {SHORTCUTS.map(({ key, label }) => (
          <Group key={key} justify="space-between" wrap="nowrap">
            <Text>{label}</Text>
            <Kbd>{`${modifier}+${key}`}</Kbd>
          </Group>
        ))}
      </SimpleGrid>
      <Text c="dimmed">
        In a list, the arrow keys, Home, End, Page Up and Page Down move the selection. Right and Left open and close a
        group. Space switches a test on or off.
      </Text>
    </Dialog>
  );
}
