import { Box, Group, Text } from '@mantine/core';
import { IconAlertTriangle, IconCircleCheck, IconCircleX, IconInfoCircle, type Icon } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { failureOf } from '../api/call.ts';
import { toneStyle, type Tone } from './tone.tsx';

const ICONS: Partial<Record<Tone, Icon>> = { good: IconCircleCheck, bad: IconCircleX, caution: IconAlertTriangle };

interface NoticeProps {
  tone: Tone;
  title?: string;
  action?: ReactNode;
  children?: ReactNode;
}

export function Notice({ tone, title, action, children }: NoticeProps): ReactNode {
  const ToneIcon = ICONS[tone] ?? IconInfoCircle;
  return (
    <Group className="tinted wrap" style={toneStyle(tone)} px={12} py={9} gap={10} wrap="nowrap" align="flex-start">
      <ToneIcon size={18} color="var(--tone)" aria-hidden />
      <Box flex={1} miw={0}>
        {title && <Text fw={600}>{title}</Text>}
        {children && <Text component="div">{children}</Text>}
      </Box>
      {action && <Box style={{ alignSelf: 'center' }}>{action}</Box>}
    </Group>
  );
}

/** Shows nothing until there is an error. */
export function FailureNotice({ error }: { error: unknown }): ReactNode {
  if (!error) return null;
  const { problem, remedy } = failureOf(error);
  return (
    <div role="alert">
      <Notice tone="bad" title={problem}>
        {remedy}
      </Notice>
    </div>
  );
}
