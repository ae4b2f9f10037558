import { Badge, Group, Stack, Text, TextInput } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import type { ReactNode } from 'react';
import type { ExpressionView } from '../../../engine/workbench/api/guide-views.ts';
import type { ApiParams } from '../../../engine/workbench/api/params.ts';
import { useApi } from '../../api/hooks.ts';
import { mono } from '../../components/facts.tsx';
import { count } from '../../components/format.ts';
import { FailureNotice, Notice } from '../../components/notice.tsx';
import { useShell } from '../../shell/shell-context.ts';

const SHOWN_VALUES = 200;

function Values({ view }: { view: ExpressionView }): ReactNode {
  if ('error' in view) return <Notice tone="bad">{view.error}</Notice>;
  const { values } = view;
  if (values.length === 0) return <Text c="dimmed">The result is empty.</Text>;
  return (
    <>
      {values.slice(0, SHOWN_VALUES).map(({ type, text }, index) => (
        <Group key={index} gap={8} wrap="nowrap" align="flex-start">
          <Badge flex="none">{type}</Badge>
          {mono(text)}
        </Group>
      ))}
      {values.length > SHOWN_VALUES && <Text c="dimmed">And {count(values.length - SHOWN_VALUES)} more.</Text>}
    </>
  );
}

export function ExpressionPanel({ pasted }: { pasted: ApiParams<'validate.resource'> | undefined }): ReactNode {
  const { draft, changeDraft } = useShell();
  const [expression] = useDebouncedValue(draft.expression.trim(), 250);
  const params = pasted && expression ? { ...pasted, expression } : undefined;
  const query = useApi('validate.expression', params, { keepPrevious: true, isFresh: true });
  return (
    <Stack gap={10} px={24} pt={12} pb={16} bg="var(--sunken)" style={{ borderTop: '1px solid var(--line)' }}>
      <TextInput
        label="Try a FHIRPath expression"
        placeholder="name.where(use = 'official').given"
        spellCheck={false}
        styles={{ input: { fontFamily: 'var(--mantine-font-family-monospace)' } }}
        value={draft.expression}
        onChange={(event) => changeDraft({ expression: event.target.value })}
      />
      {params && (
        <Stack gap={6} mah="28vh" role="status" aria-label="Values" tabIndex={0} style={{ overflow: 'auto' }}>
          <FailureNotice error={query.error} />
          {query.data && <Values view={query.data} />}
        </Stack>
      )}
    </Stack>
  );
}
