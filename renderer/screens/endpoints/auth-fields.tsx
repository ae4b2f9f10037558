import { Button, Group, Select, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { call } from '../../api/call.ts';
import { useAction, useApi } from '../../api/hooks.ts';
import { CopyButton } from '../../components/buttons.tsx';
import { Code } from '../../components/code.tsx';
import { Notice } from '../../components/notice.tsx';
import { AUTH_NAMES, type AuthMode, type FormProps } from './endpoint-form.ts';
import { NumberField, SecretField, TextField } from './fields.tsx';

const DISCOVERED = 'Discovered from the server';

function SigningKey({ of }: { of: FormProps }): ReactNode {
  const generate = useAction((algorithm: 'RS384' | 'ES384') => call('endpoints.generateKey', { algorithm }), {
    onDone: ({ privateKey, keyId }) => of.change({ keyId, secrets: { ...of.form.secrets, privateKey } }),
  });
  const jwks = generate.data?.jwks;
  return (
    <>
      <SecretField of={of} name="privateKey" label="Private key (PEM or JWK)" isPem />
      <TextField of={of} name="keyId" label="Key id" />
      <Group gap={8}>
        <Text c="dimmed">No key yet?</Text>
        {(['RS384', 'ES384'] as const).map((algorithm) => (
          <Button
            key={algorithm}
            size="xs"
            variant="default"
            loading={generate.isPending && generate.variables === algorithm}
            onClick={() => generate.mutate(algorithm)}
          >
            Generate {algorithm}
          </Button>
        ))}
      </Group>
      {jwks && (
        <>
          <Notice
            tone="accent"
            title="Give this public key set to the server’s operator"
            action={<CopyButton label="Copy the JWKS" text={jwks} />}
          >
            It is shown only now.
          </Notice>
          <Code label="JWKS" value={jwks} maxHeight={180} />
        </>
      )}
    </>
  );
}

function ModeFields({ of }: { of: FormProps }): ReactNode {
  const { mode } = of.form;
  if (mode === 'none') return null;
  if (mode === 'bearer') return <SecretField of={of} name="token" label="Token" />;
  if (mode === 'basic') {
    return (
      <>
        <TextField of={of} name="username" label="User name" required />
        <SecretField of={of} name="password" label="Password" />
      </>
    );
  }
  return (
    <>
      <Group grow align="flex-start">
        <TextField of={of} name="clientId" label="Client id" required />
        <TextField of={of} name="scope" label="Scope" />
      </Group>
      <TextField of={of} name="tokenUrl" label="Token URL" placeholder={DISCOVERED} />
      {mode === 'client-credentials' && <SecretField of={of} name="clientSecret" label="Client secret" />}
      {mode === 'smart-backend' && <SigningKey of={of} />}
      {mode === 'smart-launch' && (
        <>
          <TextField of={of} name="authorizeUrl" label="Authorisation URL" placeholder={DISCOVERED} />
          <SecretField of={of} name="clientSecret" label="Client secret, for a confidential client" />
          <NumberField
            of={of}
            name="redirectPort"
            label="Redirect port"
            placeholder="Any free port"
            description="You sign in with your own browser, which then returns to this port on this computer."
            allowDecimal={false}
            max={65_535}
          />
        </>
      )}
    </>
  );
}

export function AuthFields({ of }: { of: FormProps }): ReactNode {
  const { form, change } = of;
  const hasKeychain = useApi('app.info', {}).data?.hasKeychain ?? true;
  const hasSecrets = form.mode !== 'none' || form.headers !== undefined || Object.keys(form.secrets).length > 0;
  return (
    <>
      <Select
        label="Authentication"
        data={Object.entries(AUTH_NAMES).map(([value, label]) => ({ value, label }))}
        value={form.mode}
        onChange={(mode) => change({ mode: mode as AuthMode })}
      />
      <ModeFields of={of} />
      {hasSecrets && !hasKeychain && (
        <Notice tone="caution" title="No keychain is available">
          Secrets are kept only until the workbench closes. You will have to enter them again.
        </Notice>
      )}
    </>
  );
}
