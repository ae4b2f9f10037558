import { Anchor, Box, Group, Stack, Tabs, Text, Title } from '@mantine/core';
import { IconChevronRight } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { hrefOf, type Screen } from '../shell/route.ts';
import { count } from './format.ts';

interface PageProps {
  title: string;
  subtitle?: ReactNode;
  parent?: { screen: Screen; label: string };
  actions?: ReactNode;
  /** Tabs or a summary follow, and bring their own rule. */
  isOpenBelow?: boolean;
  children: ReactNode;
}

export function Page({ title, subtitle, parent, actions, isOpenBelow, children }: PageProps): ReactNode {
  return (
    <>
      <Group
        px={24}
        pt={16}
        pb={isOpenBelow ? 8 : 14}
        wrap="nowrap"
        style={{ borderBottom: isOpenBelow ? undefined : '1px solid var(--line)' }}
      >
        <Box flex={1} miw={0}>
          <Group gap={4} wrap="nowrap">
            {parent && (
              <>
                <Anchor href={hrefOf(parent.screen)} c="dimmed" size="xl" lh={1.3}>
                  {parent.label}
                </Anchor>
                <IconChevronRight size={18} color="var(--neutral)" aria-hidden />
              </>
            )}
            <Title order={1} lineClamp={1} className="wrap" title={title}>
              {title}
            </Title>
          </Group>
          <Text c="dimmed" truncate mt={2}>
            {subtitle}
          </Text>
        </Box>
        <Group gap={8} wrap="nowrap">
          {actions}
        </Group>
      </Group>
      {children}
    </>
  );
}

/** The part of a screen that scrolls. It takes the focus, so that it scrolls by keyboard too. */
export function Scroll({ label, children }: { label: string; children: ReactNode }): ReactNode {
  return (
    <section className="scroll" aria-label={label} tabIndex={0}>
      {children}
    </section>
  );
}

interface SectionProps {
  title: string;
  hint?: string;
  action?: ReactNode;
  order?: 2 | 3;
  children: ReactNode;
}

export function Section({ title, hint, action, order = 2, children }: SectionProps): ReactNode {
  return (
    <Stack gap={order === 2 ? 10 : 6} miw={0}>
      <Group justify="space-between" wrap="nowrap">
        <div>
          <Title order={order}>{title}</Title>
          {hint && <Text c="dimmed">{hint}</Text>}
        </div>
        {action}
      </Group>
      {children}
    </Stack>
  );
}

interface PageTabsProps {
  value: string;
  onChange(value: string): void;
  tabs: { value: string; label: string; count?: number; content: ReactNode }[];
}

export function PageTabs({ value, onChange, tabs }: PageTabsProps): ReactNode {
  const shown = tabs.find((tab) => tab.value === value) ?? tabs[0];
  return (
    <Tabs className="fill" value={shown?.value} onChange={(next) => next && onChange(next)}>
      <Tabs.List px={12}>
        {tabs.map((tab) => (
          <Tabs.Tab key={tab.value} value={tab.value} px={12} fw={tab === shown ? 600 : undefined}>
            {tab.label}{' '}
            {tab.count !== undefined && (
              <span className="aside" style={{ marginLeft: 3 }}>
                {count(tab.count)}
              </span>
            )}
          </Tabs.Tab>
        ))}
      </Tabs.List>
      {shown && (
        <Tabs.Panel key={shown.value} value={shown.value} className="fill">
          {shown.content}
        </Tabs.Panel>
      )}
    </Tabs>
  );
}
