import { Box } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Tally } from '../../engine/results/run-record.ts';
import { count } from './format.ts';
import { STATUS_LOOKS, STATUSES } from './looks.ts';
import { toneStyle, type Look } from './tone.tsx';

interface ShareBarProps {
  parts: { look: Look; amount: number }[];
  /** What the parts will add up to. The rest of the bar stays empty. */
  whole?: number;
  width?: number;
}

export function ShareBar({ parts, whole = 0, width }: ShareBarProps): ReactNode {
  const present = parts.filter(({ amount }) => amount > 0);
  const rest = whole - present.reduce((sum, { amount }) => sum + amount, 0);
  const label = present.map(({ look, amount }) => `${look.label}: ${count(amount)}`).join(', ') || 'Nothing yet';
  return (
    <Box
      role="img"
      aria-label={label}
      title={label}
      w={width}
      h={6}
      bg="var(--line)"
      style={{ display: 'flex', flex: 'none', gap: 1, borderRadius: 3, overflow: 'hidden' }}
    >
      {present.map(({ look, amount }) => (
        <Box
          key={look.label}
          flex={amount}
          miw={3}
          bg="var(--fill)"
          style={toneStyle(look.tone)}
          opacity={look.tone === 'neutral' ? 0.4 : 0.85}
        />
      ))}
      {rest > 0 && <Box flex={rest} />}
    </Box>
  );
}

export function TallyBar({ tally, ...bar }: { tally: Tally } & Omit<ShareBarProps, 'parts'>): ReactNode {
  const parts = STATUSES.map((status) => ({ look: STATUS_LOOKS[status], amount: tally.counts[status] }));
  return <ShareBar parts={parts} {...bar} />;
}
