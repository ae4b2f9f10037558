import { Anchor, Button } from '@mantine/core';
import { IconPlus, IconServer } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import type { EndpointView } from '../../../engine/workbench/api/run-views.ts';
import { useApi } from '../../api/hooks.ts';
import { DataTable, type Column } from '../../components/data-table.tsx';
import { Page, Scroll } from '../../components/page.tsx';
import { Lines } from '../../components/row-parts.tsx';
import { Empty, Loaded } from '../../components/states.tsx';
import { hrefOf, navigate } from '../../shell/route.ts';
import { useShell } from '../../shell/shell-context.ts';
import { AUTH_NAMES, type AuthMode, type SecretName } from './endpoint-form.ts';

const NEEDED_SECRETS: Partial<Record<AuthMode, SecretName>> = {
  basic: 'password',
  bearer: 'token',
  'client-credentials': 'clientSecret',
  'smart-backend': 'privateKey',
};

const endpointHref = ({ id }: EndpointView): string => hrefOf('endpoints', { id });

function authCell({ settings: { auth }, secretsHeld }: EndpointView): ReactNode {
  const needed = NEEDED_SECRETS[auth.mode];
  return (
    <Lines
      first={AUTH_NAMES[auth.mode]}
      second={needed && !secretsHeld.includes(needed) && 'Its secret must be entered'}
    />
  );
}

export function EndpointsScreen(): ReactNode {
  const { openDialog } = useShell();
  const query = useApi('endpoints.list', {});
  const add = (
    <Button leftSection={<IconPlus size={16} />} onClick={() => navigate('endpoints', { id: 'new' })}>
      Add an endpoint
    </Button>
  );
  const columns: Column<EndpointView>[] = [
    {
      title: 'Endpoint',
      cell: (endpoint) => (
        <Lines
          first={
            <Anchor href={endpointHref(endpoint)} fw={550}>
              {endpoint.name}
            </Anchor>
          }
          second={endpoint.settings.url}
        />
      ),
    },
    { title: 'Authentication', width: 220, cell: authCell },
    { title: 'Writes', width: 120, cell: ({ settings }) => (settings.allowWrites ? 'Allowed' : 'Not allowed') },
    { title: 'Bodies', width: 100, cell: ({ settings }) => (settings.keepBodies === false ? 'Not kept' : 'Kept') },
    {
      title: 'Run',
      width: 90,
      isNumeric: true,
      cell: ({ id, name }) => (
        <Button
          size="xs"
          variant="default"
          aria-label={`Run on ${name}`}
          onClick={() => openDialog({ kind: 'new-run', endpointId: id })}
        >
          Run…
        </Button>
      ),
    },
  ];
  return (
    <Page title="Endpoints" subtitle="The servers that you test." actions={query.data?.length !== 0 && add}>
      <Loaded query={query}>
        {(endpoints) =>
          endpoints.length === 0 ? (
            <Empty
              icon={IconServer}
              title="No endpoints yet"
              description="Add your server’s address and how to sign in. Until then, the sandbox is there to practise on."
            >
              {add}
            </Empty>
          ) : (
            <Scroll label="Endpoints">
              <DataTable label="Endpoints" rows={endpoints} columns={columns} hrefOf={endpointHref} />
            </Scroll>
          )
        }
      </Loaded>
    </Page>
  );
}
