import { Button, Center, EmptyState, Skeleton, Stack } from '@mantine/core';
import { IconAlertTriangle, IconRefresh, type Icon } from '@tabler/icons-react';
import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { failureOf } from '../api/call.ts';

export function Loading(): ReactNode {
  return (
    <Stack role="status" aria-label="Loading" p={24} gap={14}>
      {['38%', '86%', '72%', '80%', '54%'].map((width) => (
        <Skeleton key={width} height={16} width={width} />
      ))}
    </Stack>
  );
}

interface EmptyProps {
  icon: Icon;
  title: string;
  description?: string;
  color?: string;
  /** Buttons for the next step. */
  children?: ReactNode;
}

export function Empty({ icon: EmptyIcon, title, description, color, children }: EmptyProps): ReactNode {
  return (
    <Center flex={1} p={32}>
      <EmptyState
        className="wrap"
        maw={520}
        size="sm"
        variant="light"
        color={color}
        icon={<EmptyIcon aria-hidden />}
        title={title}
        description={description}
      >
        {children && <EmptyState.Actions mt={8}>{children}</EmptyState.Actions>}
      </EmptyState>
    </Center>
  );
}

export function Failed({ error, onRetry }: { error: unknown; onRetry(): void }): ReactNode {
  const { problem, remedy } = failureOf(error);
  return (
    <div role="alert" className="fill">
      <Empty icon={IconAlertTriangle} color="red" title={problem} description={remedy}>
        <Button variant="default" leftSection={<IconRefresh size={16} />} onClick={onRetry}>
          Try again
        </Button>
      </Empty>
    </div>
  );
}

interface LoadedProps<Data> {
  query: UseQueryResult<Data>;
  children(data: Data): ReactNode;
}

/** The loading and error states of a query. What has been loaded stays, even if refreshing it fails. */
export function Loaded<Data>({ query, children }: LoadedProps<Data>): ReactNode {
  if (query.data !== undefined) return children(query.data);
  return query.isError ? <Failed error={query.error} onRetry={() => void query.refetch()} /> : <Loading />;
}
