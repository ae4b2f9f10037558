import { Box, Group, Stack, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Difference } from '../../../engine/results/result.ts';
import { mono } from '../../components/facts.tsx';
import { toneStyle, type Tone } from '../../components/tone.tsx';

function Side({ label, tone, value }: { label: string; tone: Tone; value: string | undefined }): ReactNode {
  return (
    <Group className="tinted" style={toneStyle(tone)} px={10} py={4} mt={3} gap={0} wrap="nowrap" align="baseline">
      <Text size="xs" fw={550} w={78} flex="none">
        {label}
      </Text>
      {mono(value) ?? <span className="aside">absent</span>}
    </Group>
  );
}

export function Differences({ differences }: { differences: Difference[] }): ReactNode {
  return (
    <Stack component="ul" aria-label="Differences" gap={10} p={0} m={0}>
      {differences.map(({ path, sent, returned }, index) => (
        <Box component="li" key={index} display="block">
          {mono(path)}
          <Side label="Sent" tone="neutral" value={sent} />
          <Side label="Returned" tone="bad" value={returned} />
        </Box>
      ))}
    </Stack>
  );
}
