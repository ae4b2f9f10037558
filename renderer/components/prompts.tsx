import { Text, TextInput } from '@mantine/core';
import { useState, type ReactNode } from 'react';
import { useAction, type Area } from '../api/hooks.ts';
import { FormDialog } from './dialog.tsx';

interface PromptProps {
  title: string;
  submitLabel: string;
  changes: Area[];
  onClose(): void;
}

interface ConfirmProps extends PromptProps {
  perform(): Promise<unknown>;
  children: ReactNode;
}

/** Asks before something that cannot be undone. */
export function ConfirmDialog({ changes, perform, children, ...dialog }: ConfirmProps): ReactNode {
  const action = useAction(perform, { changes, onDone: dialog.onClose, showsError: true });
  return (
    <FormDialog {...dialog} size={460} isDestructive action={action} onSubmit={action.mutate}>
      <Text component="div" className="wrap">
        {children}
      </Text>
    </FormDialog>
  );
}

interface TextProps extends PromptProps {
  label: string;
  description?: string;
  initial: string;
  isRequired?: boolean;
  perform(text: string): Promise<unknown>;
}

export function TextDialog(props: TextProps): ReactNode {
  const { label, description, initial, isRequired, changes, perform, ...dialog } = props;
  const [text, setText] = useState(initial);
  const action = useAction(perform, { changes, onDone: dialog.onClose, showsError: true });
  return (
    <FormDialog {...dialog} size={460} action={action} onSubmit={() => action.mutate(text.trim())}>
      <TextInput
        data-autofocus
        label={label}
        description={description}
        required={isRequired}
        value={text}
        onChange={(event) => setText(event.target.value)}
      />
    </FormDialog>
  );
}
