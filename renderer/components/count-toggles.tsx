import { Group, UnstyledButton } from '@mantine/core';
import type { ReactNode } from 'react';
import { count } from './format.ts';
import { toggled } from './row-parts.tsx';
import { Mark, toneStyle, type Look } from './tone.tsx';

interface CountTogglesProps<Value> {
  label: string;
  parts: { value: Value; look: Look & { meaning?: string }; amount: number }[];
  /** Empty lets everything through. */
  chosen: ReadonlySet<Value>;
  onChange(chosen: Set<Value>): void;
}

/** Counts that double as filters. */
export function CountToggles<Value>({ label, parts, chosen, onChange }: CountTogglesProps<Value>): ReactNode {
  return (
    <Group gap={6} role="group" aria-label={label}>
      {parts.map(({ value, look, amount }) => (
        <UnstyledButton
          key={look.label}
          className="count-toggle"
          style={toneStyle(look.tone)}
          title={look.meaning}
          aria-pressed={chosen.has(value)}
          onClick={() => onChange(toggled(chosen, value))}
        >
          <Mark look={amount === 0 ? { ...look, tone: 'neutral' } : look} /> <b>{count(amount)}</b>
        </UnstyledButton>
      ))}
    </Group>
  );
}
