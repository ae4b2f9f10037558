import { Accordion, Button, CloseButton, Group, PasswordInput, Stack, Switch, Text, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import type { FormProps } from './endpoint-form.ts';
import { NumberField, PemInput, SecretField } from './fields.tsx';

function Headers({ of: { form, saved, change } }: { of: FormProps }): ReactNode {
  const held = saved?.headerNames ?? [];
  if (form.headers === undefined && held.length > 0) {
    return (
      <Group justify="space-between" wrap="nowrap">
        <Text className="wrap">Held: {held.join(', ')}</Text>
        <Button
          size="xs"
          variant="default"
          flex="none"
          onClick={() => change({ headers: held.map((name) => ({ name, value: '' })) })}
        >
          Replace them
        </Button>
      </Group>
    );
  }
  const headers = form.headers ?? [];
  return (
    <>
      <Text c="dimmed">Sent with every request, in any mode. Their values are kept as secrets.</Text>
      {headers.map((header, index) => (
        <Group key={index} gap={8} wrap="nowrap">
          <TextInput
            flex={2}
            aria-label={`Name of header ${index + 1}`}
            placeholder="X-Api-Key"
            value={header.name}
            onChange={({ target }) => change({ headers: headers.with(index, { ...header, name: target.value }) })}
          />
          <PasswordInput
            flex={3}
            autoComplete="off"
            aria-label={`Value of header ${index + 1}`}
            value={header.value}
            onChange={({ target }) => change({ headers: headers.with(index, { ...header, value: target.value }) })}
          />
          <CloseButton
            aria-label={`Remove header ${index + 1}`}
            onClick={() => change({ headers: headers.toSpliced(index, 1) })}
          />
        </Group>
      ))}
      <div>
        <Button size="xs" variant="default" onClick={() => change({ headers: [...headers, { name: '', value: '' }] })}>
          Add a header
        </Button>
      </div>
    </>
  );
}

function Fold({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <Accordion.Item value={title.replaceAll(' ', '-')} bg="transparent" style={{ borderColor: 'var(--line)' }}>
      <Accordion.Control fz="sm">{title}</Accordion.Control>
      <Accordion.Panel>
        <Stack gap={12}>{children}</Stack>
      </Accordion.Panel>
    </Accordion.Item>
  );
}

export function AdvancedFields({ of }: { of: FormProps }): ReactNode {
  const { form, change } = of;
  return (
    <Accordion multiple variant="contained" transitionDuration={0}>
      <Fold title="Custom headers">
        <Headers of={of} />
      </Fold>
      <Fold title="Certificates and mutual TLS">
        <PemInput
          label="Certificate authority to trust"
          value={form.caCertificate}
          onChange={(caCertificate) => change({ caCertificate })}
        />
        <PemInput
          label="Client certificate"
          value={form.clientCertificate}
          onChange={(clientCertificate) => change({ clientCertificate })}
        />
        <SecretField of={of} name="clientKey" label="Client key" isPem />
        <SecretField of={of} name="clientKeyPassphrase" label="Passphrase of the key" />
      </Fold>
      <Fold title="Pace and links">
        <Group grow align="flex-start" gap={8}>
          <NumberField
            of={of}
            name="concurrency"
            label="Requests at once"
            placeholder="Default"
            min={1}
            max={64}
            allowDecimal={false}
          />
          <NumberField of={of} name="requestsPerSecond" label="Per second" placeholder="No limit" min={0.1} />
          <NumberField of={of} name="timeoutSeconds" label="Time-out (s)" placeholder="Default" min={0.1} />
        </Group>
        <Switch
          label="Point links back at the base URL"
          description="For a server that reports an internal host name."
          checked={form.rebaseLinks}
          onChange={({ target }) => change({ rebaseLinks: target.checked })}
        />
      </Fold>
    </Accordion>
  );
}
