import { Select } from '@mantine/core';
import type { ReactNode } from 'react';
import type { RunSummary } from '../../../engine/results/run-record.ts';
import { describeRun } from '../../components/format.ts';

interface RunPickerProps {
  label: string;
  runs: RunSummary[];
  value: number | undefined;
  onChange(runId: number): void;
}

export function RunPicker({ label, runs, value, onChange }: RunPickerProps): ReactNode {
  const choices = runs.map((run) => ({
    value: String(run.id),
    label: describeRun(run) + (run.partial.length > 0 ? ' (partial)' : ''),
  }));
  // A link may name a run that is older than those listed.
  if (value !== undefined && !runs.some(({ id }) => id === value))
    choices.push({ value: String(value), label: `Run ${value}` });
  return (
    <Select
      searchable
      label={label}
      placeholder="Choose a run"
      limit={100}
      data={choices}
      value={value === undefined ? null : String(value)}
      onChange={(next) => onChange(Number(next))}
    />
  );
}
