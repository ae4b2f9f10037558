import { Button, Group, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { choosePath } from '../api/files.ts';
import { useAction } from '../api/hooks.ts';

interface PathFieldProps {
  label: string;
  placeholder: string;
  takesFolder?: boolean;
  value: string;
  onChange(path: string): void;
}

export function PathField({ label, placeholder, takesFolder, value, onChange }: PathFieldProps): ReactNode {
  const choose = useAction((kind: 'file' | 'folder') => choosePath(label, kind), {
    onDone: (path) => path !== null && onChange(path),
  });
  const button = (kind: 'file' | 'folder', text: string): ReactNode => (
    <Button
      variant="default"
      px={12}
      loading={choose.isPending && choose.variables === kind}
      onClick={() => choose.mutate(kind)}
    >
      {text}
    </Button>
  );
  return (
    <Group gap={8} align="flex-end" wrap="nowrap" role="group" aria-label={`Choose: ${label}`}>
      <TextInput
        data-autofocus
        flex={1}
        label={label}
        placeholder={placeholder}
        value={value}
        onChange={(event) => onChange(event.target.value)}
      />
      {button('file', 'File…')}
      {takesFolder && button('folder', 'Folder…')}
    </Group>
  );
}
