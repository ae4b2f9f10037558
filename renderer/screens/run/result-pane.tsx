import { Button, Group, Stack, Text, Title } from '@mantine/core';
import { IconRefresh } from '@tabler/icons-react';
import { useState, type ReactNode } from 'react';
import type { ResultDetail, RunDetail } from '../../../engine/workbench/api/run-views.ts';
import { useApi } from '../../api/hooks.ts';
import { ExternalLink } from '../../components/external-link.tsx';
import { Facts, mono } from '../../components/facts.tsx';
import { count, describeTest, duration } from '../../components/format.ts';
import { STATUS_LOOKS, TROUBLE } from '../../components/looks.ts';
import { Scroll, Section } from '../../components/page.tsx';
import { Loaded } from '../../components/states.tsx';
import { Mark, toneStyle } from '../../components/tone.tsx';
import type { Cause } from './causes.ts';
import { Differences } from './differences.tsx';
import { Exchanges } from './exchanges.tsx';
import { HistoryStrip } from './history-strip.tsx';
import { useRepeat } from './use-repeat.ts';
import { WaiverDialog, waiverOf } from './waiver-dialog.tsx';

interface ResultPaneProps {
  detail: RunDetail;
  testId: string;
  cause?: Cause;
}

function Actions({ detail, testId, cause, canWaive }: ResultPaneProps & { canWaive: boolean }): ReactNode {
  const repeat = useRepeat(detail.run.id);
  const [isWaiving, setWaiving] = useState(false);
  const isBusy = repeat.isPending || detail.run.state === 'running';
  const fellows = cause?.results.map(({ id }) => id) ?? [];
  return (
    <Group gap={8}>
      <Button
        size="xs"
        variant="default"
        leftSection={<IconRefresh size={14} />}
        disabled={isBusy}
        onClick={() => repeat.mutate({ ids: [testId] })}
      >
        Run this test again
      </Button>
      {fellows.length > 1 && (
        <Button size="xs" variant="default" disabled={isBusy} onClick={() => repeat.mutate({ ids: fellows })}>
          Run all {count(fellows.length)} with this cause
        </Button>
      )}
      {repeat.isPending && (
        <Button size="xs" variant="subtle" onClick={repeat.cancel}>
          Stop waiting
        </Button>
      )}
      {canWaive && (
        <Button size="xs" variant="default" onClick={() => setWaiving(true)}>
          {waiverOf(detail, testId) === undefined ? 'Waive…' : 'Edit the waiver…'}
        </Button>
      )}
      {isWaiving && <WaiverDialog detail={detail} testIds={[testId]} onClose={() => setWaiving(false)} />}
    </Group>
  );
}

function Evidence({ result, curl, history, ...pane }: ResultDetail & ResultPaneProps): ReactNode {
  const { source, differences = [] } = result;
  const look = STATUS_LOOKS[result.status];
  // The rule has its own line below.
  const message = result.message.replace(` (rule ${source.rule})`, '');
  const waiver = waiverOf(pane.detail, result.id);
  return (
    <Stack gap={16} className="wrap">
      <div>
        <Title order={2}>{result.title}</Title>
        <div className="aside">{`${describeTest(result)} · ${duration(result.durationMs)}`}</div>
      </div>
      <Group className="tinted" style={toneStyle(look.tone)} px={12} py={10} gap={12} wrap="nowrap" align="flex-start">
        <Mark look={look} />
        <Text style={{ whiteSpace: 'pre-wrap' }}>{message || look.meaning}</Text>
      </Group>
      <Facts
        facts={[
          ['Expected', result.expected],
          ['Received', result.received],
          ['Change', result.change],
          ['Requirement', source.text],
          ['Expression', mono(source.expression)],
          ['Rule', mono(source.rule)],
          ['Source', source.url && <ExternalLink url={source.url} />],
          ['Waiver', waiver],
        ]}
      />
      <Actions {...pane} testId={result.id} canWaive={TROUBLE.includes(result.status) || waiver !== undefined} />
      {differences.length > 0 && (
        <Section order={3} title="Sent and returned">
          <Differences differences={differences} />
        </Section>
      )}
      {result.exchanges.length > 0 && (
        <Section
          order={3}
          title="Requests and responses"
          hint={pane.detail.run.options.keepBodies ? undefined : 'This endpoint keeps no bodies.'}
        >
          <Exchanges exchanges={result.exchanges} curl={curl} />
        </Section>
      )}
      <HistoryStrip history={history} testId={result.id} runId={pane.detail.run.id} />
      <div className="aside">Test id: {result.id}</div>
    </Stack>
  );
}

export function ResultPane(props: ResultPaneProps): ReactNode {
  const query = useApi(
    'runs.result',
    { runId: props.detail.run.id, testId: props.testId },
    { keepPrevious: true, isFresh: true },
  );
  return (
    <Loaded query={query}>
      {(loaded) => (
        <Scroll key={loaded.result.id} label="Result">
          <Evidence {...loaded} {...props} />
        </Scroll>
      )}
    </Loaded>
  );
}
