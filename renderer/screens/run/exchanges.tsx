import { Accordion, Group, SegmentedControl, Stack, Text } from '@mantine/core';
import { useMemo, useState, type ReactNode } from 'react';
import type { Exchange, HttpMessage } from '../../../engine/results/result.ts';
import { CopyButton } from '../../components/buttons.tsx';
import { Code } from '../../components/code.tsx';
import { mono } from '../../components/facts.tsx';
import { duration } from '../../components/format.ts';
import { indentJson } from '../../components/indent-json.ts';
import { Notice } from '../../components/notice.tsx';

function Message({ label, firstLine, message }: { label: string; firstLine: string; message: HttpMessage }): ReactNode {
  const body = useMemo(() => message.body && indentJson(message.body), [message.body]);
  const headers = Object.entries(message.headers).map(([name, value]) => `${name}: ${value}`);
  return (
    <>
      <div>
        <div>
          <b>{mono(firstLine)}</b>
        </div>
        <div className="aside">{mono(headers.join('\n'))}</div>
      </div>
      {body && <Code label={`${label} body`} value={body} maxHeight={340} />}
    </>
  );
}

function ExchangeBody({
  exchange: { request, response, failure },
  curl,
}: {
  exchange: Exchange;
  curl?: string;
}): ReactNode {
  const [side, setSide] = useState('Request');
  return (
    <Stack gap={10}>
      <Group justify="space-between">
        <SegmentedControl size="xs" aria-label="Show" data={['Request', 'Response']} value={side} onChange={setSide} />
        {curl && <CopyButton label="Copy as curl" text={curl} />}
      </Group>
      {side === 'Request' && <Message label={side} firstLine={`${request.method} ${request.url}`} message={request} />}
      {side === 'Response' && response && (
        <Message label={side} firstLine={`HTTP ${response.status}`} message={response} />
      )}
      {failure && (
        <Notice tone="bad" title="No response">
          {failure}
        </Notice>
      )}
    </Stack>
  );
}

export function Exchanges({ exchanges, curl }: { exchanges: Exchange[]; curl: string[] }): ReactNode {
  // The last request is most often the one that decided.
  const [open, setOpen] = useState([String(exchanges.length - 1)]);
  return (
    <Accordion
      multiple
      variant="contained"
      chevronPosition="left"
      transitionDuration={0}
      value={open}
      onChange={setOpen}
    >
      {exchanges.map((exchange, index) => (
        <Accordion.Item key={index} value={String(index)} bg="transparent" style={{ borderColor: 'var(--line)' }}>
          <Accordion.Control styles={{ label: { paddingBlock: 8 } }}>
            <Group component="span" gap={10} wrap="nowrap">
              <Text span truncate flex={1} fw={500}>
                {exchange.label}
              </Text>
              <Text span size="xs" ff="monospace" flex="none">
                {`${exchange.request.method} → ${exchange.response?.status ?? 'no response'}`}
              </Text>
              <Text span size="xs" c="dimmed" w={48} ta="right" flex="none">
                {duration(exchange.durationMs)}
              </Text>
            </Group>
          </Accordion.Control>
          <Accordion.Panel>
            {open.includes(String(index)) && <ExchangeBody exchange={exchange} curl={curl[index]} />}
          </Accordion.Panel>
        </Accordion.Item>
      ))}
    </Accordion>
  );
}
