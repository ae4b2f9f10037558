import { DataList } from '@mantine/core';
import type { ReactNode } from 'react';

type Fact = [label: string, value: ReactNode];

/** Facts without a value are left out. */
export function Facts({ facts, labelWidth = 88 }: { facts: Fact[]; labelWidth?: number }): ReactNode {
  return (
    <DataList gap={6} labelWidth={labelWidth}>
      {facts
        .filter(([, value]) => value)
        .map(([label, value]) => (
          <DataList.Item key={label} style={{ alignItems: 'baseline' }}>
            <DataList.ItemLabel>{label}</DataList.ItemLabel>
            <DataList.ItemValue className="wrap" miw={0}>
              {value}
            </DataList.ItemValue>
          </DataList.Item>
        ))}
    </DataList>
  );
}

export function mono(text: string | null | undefined): ReactNode {
  return text && <span className="mono">{text}</span>;
}
