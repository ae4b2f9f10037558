import { Button, Menu, Stack, Switch } from '@mantine/core';
import { IconServerOff } from '@tabler/icons-react';
import { useId, useState, type ReactNode } from 'react';
import type { EndpointView } from '../../../engine/workbench/api/run-views.ts';
import { call } from '../../api/call.ts';
import { useAction, useApi } from '../../api/hooks.ts';
import { MoreMenu } from '../../components/buttons.tsx';
import { FailureNotice } from '../../components/notice.tsx';
import { notifyDone } from '../../components/notify.tsx';
import { Page, Scroll } from '../../components/page.tsx';
import { ConfirmDialog } from '../../components/prompts.tsx';
import { Split } from '../../components/split.tsx';
import { Empty, Loaded } from '../../components/states.tsx';
import { navigate } from '../../shell/route.ts';
import { AdvancedFields } from './advanced-fields.tsx';
import { AuthFields } from './auth-fields.tsx';
import { ConnectionPanel } from './connection-panel.tsx';
import { formOf, paramsOf, type FormProps } from './endpoint-form.ts';
import { TextField } from './fields.tsx';

function Fields({ of }: { of: FormProps }): ReactNode {
  const { form, change } = of;
  return (
    <>
      <TextField of={of} name="url" label="Base URL" placeholder="https://fhir.example.org/r4" required />
      <TextField of={of} name="name" label="Name" placeholder="Staging" />
      <AuthFields of={of} />
      <Switch
        mt={4}
        label="Allow tests to write"
        description="Tests create resources and delete them afterwards; they never touch others’ data. Without this, most tests are skipped."
        checked={form.allowWrites}
        onChange={({ target }) => change({ allowWrites: target.checked })}
      />
      <Switch
        mb={4}
        label="Keep request and response bodies"
        description="Switch this off where responses may hold real patient data."
        checked={form.keepBodies}
        onChange={({ target }) => change({ keepBodies: target.checked })}
      />
      <AdvancedFields of={of} />
    </>
  );
}

function EndpointEditor({ saved }: { saved: EndpointView | undefined }): ReactNode {
  const formId = useId();
  const [form, setForm] = useState(() => formOf(saved));
  const [isRemoving, setRemoving] = useState(false);
  const params = paramsOf(form, saved?.id);
  const save = useAction(() => call('endpoints.save', params), {
    changes: ['endpoints'],
    showsError: true,
    onDone({ name }) {
      notifyDone(`Saved ${name}`);
      navigate('endpoints');
    },
  });
  return (
    <Page
      title={saved?.name ?? 'New endpoint'}
      parent={{ screen: 'endpoints', label: 'Endpoints' }}
      subtitle="Secrets never reach the history, a report or a suite."
      actions={
        <>
          <Button type="submit" form={formId} loading={save.isPending}>
            Save the endpoint
          </Button>
          {saved && (
            <MoreMenu>
              <Menu.Item c="var(--bad)" onClick={() => setRemoving(true)}>
                Remove the endpoint…
              </Menu.Item>
            </MoreMenu>
          )}
        </>
      }
    >
      <Split
        share={50}
        left={
          <form
            id={formId}
            className="scroll"
            onSubmit={(event) => {
              event.preventDefault();
              save.mutate();
            }}
          >
            <Stack gap={14}>
              <FailureNotice error={save.error} />
              <Fields of={{ form, saved, change: (change) => setForm((current) => ({ ...current, ...change })) }} />
            </Stack>
          </form>
        }
      >
        <Scroll label="Connection">
          <ConnectionPanel endpoint={params} />
        </Scroll>
      </Split>
      {isRemoving && saved && (
        <ConfirmDialog
          title="Remove this endpoint?"
          submitLabel="Remove"
          changes={['endpoints']}
          perform={() => call('endpoints.remove', { id: saved.id }).then(() => navigate('endpoints'))}
          onClose={() => setRemoving(false)}
        >
          Its settings and secrets are deleted. Its runs stay in the history.
        </ConfirmDialog>
      )}
    </Page>
  );
}

/** Without an id, a new endpoint. */
export function EndpointScreen({ endpointId }: { endpointId: number | undefined }): ReactNode {
  const query = useApi('endpoints.list', {});
  const saved = query.data?.find(({ id }) => id === endpointId);
  if (saved || (query.data && endpointId === undefined))
    return <EndpointEditor key={JSON.stringify(saved?.settings)} saved={saved} />;
  return (
    <Page title="Endpoint" parent={{ screen: 'endpoints', label: 'Endpoints' }}>
      <Loaded query={query}>{() => <Empty icon={IconServerOff} title="This endpoint has been removed" />}</Loaded>
    </Page>
  );
}
