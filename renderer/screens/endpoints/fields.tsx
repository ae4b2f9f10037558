import {
  Button,
  Group,
  NumberInput,
  PasswordInput,
  Textarea,
  TextInput,
  type NumberInputProps,
  type TextInputProps,
} from '@mantine/core';
import type { ReactNode } from 'react';
import { pickFiles, readText } from '../../api/files.ts';
import { useAction } from '../../api/hooks.ts';
import type { FormProps, NumberName, SecretName, TextName } from './endpoint-form.ts';

const HELD = 'Held: type to replace it';

export function TextField({ of, name, ...input }: { of: FormProps; name: TextName } & TextInputProps): ReactNode {
  return <TextInput {...input} value={of.form[name]} onChange={(event) => of.change({ [name]: event.target.value })} />;
}

export function NumberField({ of, name, ...input }: { of: FormProps; name: NumberName } & NumberInputProps): ReactNode {
  return (
    <NumberInput
      {...input}
      value={of.form[name] ?? ''}
      onValueChange={({ floatValue }) => of.change({ [name]: floatValue })}
    />
  );
}

interface PemInputProps {
  label: string;
  value: string;
  placeholder?: string;
  isSecret?: boolean;
  onChange(text: string): void;
}

export function PemInput({ label, value, placeholder = 'PEM', isSecret, onChange }: PemInputProps): ReactNode {
  const load = useAction(async () => {
    const [file] = await pickFiles('file');
    if (file) onChange(await readText(file));
  });
  return (
    <Group gap={8} align="flex-end" wrap="nowrap" flex={1}>
      <Textarea
        flex={1}
        rows={value ? 3 : 1}
        spellCheck={false}
        autoComplete="off"
        classNames={{ input: isSecret && value ? 'masked' : undefined }}
        label={label}
        placeholder={placeholder}
        value={value}
        onChange={(event) => onChange(event.target.value)}
      />
      <Button variant="default" px={12} aria-label={`File for: ${label}`} onClick={() => load.mutate()}>
        File…
      </Button>
    </Group>
  );
}

interface SecretFieldProps {
  of: FormProps;
  name: SecretName;
  label: string;
  isPem?: boolean;
}

/** A held secret never comes back to the window: it can only be replaced or forgotten. */
export function SecretField({ of: { form, saved, change }, name, label, isPem }: SecretFieldProps): ReactNode {
  const value = form.secrets[name];
  const isHeld = value === undefined && saved?.secretsHeld.includes(name) === true;
  const set = (text: string): void => change({ secrets: { ...form.secrets, [name]: text } });
  const placeholder = isHeld ? HELD : undefined;
  return (
    <Group gap={8} align="flex-end" wrap="nowrap">
      {isPem ? (
        <PemInput isSecret label={label} placeholder={placeholder} value={value ?? ''} onChange={set} />
      ) : (
        <PasswordInput
          flex={1}
          autoComplete="off"
          label={label}
          placeholder={placeholder}
          value={value ?? ''}
          onChange={(event) => set(event.target.value)}
        />
      )}
      {isHeld && (
        <Button variant="default" px={12} aria-label={`Forget: ${label}`} onClick={() => set('')}>
          Forget
        </Button>
      )}
    </Group>
  );
}
