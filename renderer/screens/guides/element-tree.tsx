import { Badge, Group, Stack, Text, Title } from '@mantine/core';
import { useMemo, useState, type ReactNode } from 'react';
import type { Rule } from '../../../engine/validation/finding.ts';
import type { ElementView } from '../../../engine/workbench/api/guide-views.ts';
import { Facts, mono } from '../../components/facts.tsx';
import { plural } from '../../components/format.ts';
import { Scroll, Section } from '../../components/page.tsx';
import { toggled, Twisty } from '../../components/row-parts.tsx';
import { Split } from '../../components/split.tsx';
import { VirtualList, type TreePlace } from '../../components/virtual-list.tsx';

type ElementRow = TreePlace & { element: ElementView };

const idOf = ({ element }: ElementRow): string => element.id;
const isGuideRule = ({ origin }: Rule): boolean => origin === 'guide';

function isConstrained(element: ElementView): boolean {
  return element.mustSupport || element.rules.some(isGuideRule) || element.children.some(isConstrained);
}

/** The root and its children start open; `flipped` holds those that the user has changed. */
function rowsUnder(element: ElementView, level: number, flipped: Set<string>, showsAll: boolean): ElementRow[] {
  const children = showsAll ? element.children : element.children.filter(isConstrained);
  const isOpen = children.length === 0 ? undefined : level <= 2 !== flipped.has(element.id);
  const below = isOpen ? children.flatMap((child) => rowsUnder(child, level + 1, flipped, showsAll)) : [];
  return [{ element, level, isOpen }, ...below];
}

function RuleCard({ rule }: { rule: Rule }): ReactNode {
  return (
    <Stack className="panel wrap" p={12} gap={6}>
      <Group gap={6}>
        <Badge>{rule.key ?? rule.kind}</Badge>
        {rule.severity === 'warning' && <Badge>warning only</Badge>}
        {rule.origin === 'core' && <Badge>base FHIR</Badge>}
      </Group>
      <Text>{rule.description}</Text>
      {mono(rule.expression)}
      <div className="aside mono">{rule.id}</div>
    </Stack>
  );
}

function ElementDetail({ element }: { element: ElementView }): ReactNode {
  const rules = element.rules.toSorted((a, b) => Number(isGuideRule(b)) - Number(isGuideRule(a)));
  return (
    <Stack>
      <Title order={2} className="wrap">
        {element.id}
      </Title>
      <Facts
        labelWidth={96}
        facts={[
          ['Meaning', element.short],
          ['Cardinality', `${element.min}..${element.max}`],
          ['Type', element.types.join(', ')],
          ['Must support', element.mustSupport && 'Yes'],
        ]}
      />
      <Section order={3} title="Rules" hint={rules.length === 0 ? 'The guide adds none to this element.' : undefined}>
        {rules.map((rule) => (
          <RuleCard key={rule.id} rule={rule} />
        ))}
      </Section>
    </Stack>
  );
}

export function ElementTree({ root, showsAll }: { root: ElementView; showsAll: boolean }): ReactNode {
  const [flipped, setFlipped] = useState(new Set<string>());
  const [selected, setSelected] = useState(root);
  const rows = useMemo(() => rowsUnder(root, 1, flipped, showsAll), [root, flipped, showsAll]);
  return (
    <Split
      share={60}
      left={
        <VirtualList
          label="Elements"
          rows={rows}
          rowHeight={32}
          keyOf={idOf}
          selectedKey={selected.id}
          placeOf={(row) => row}
          onSelect={({ element }) => setSelected(element)}
          onToggle={({ element }) => setFlipped(toggled(flipped, element.id))}
        >
          {({ element, level, isOpen }) => (
            <>
              <Group gap={4} wrap="nowrap" flex={1} miw={0} pl={(level - 1) * 16}>
                <Twisty isOpen={isOpen} />
                <Text
                  truncate
                  fw={element.min > 0 ? 600 : undefined}
                  td={element.max === '0' ? 'line-through' : undefined}
                >
                  {element.name}
                </Text>
                {element.mustSupport && (
                  <Badge size="sm" flex="none" title="Must support">
                    MS
                  </Badge>
                )}
              </Group>
              <Text size="xs" w={36}>{`${element.min}..${element.max}`}</Text>
              <Text size="xs" c="dimmed" w={190} truncate>
                {element.types.join(', ')}
              </Text>
              <Text size="xs" c="dimmed" w={54} ta="right">
                {element.rules.length > 0 && plural(element.rules.length, 'rule')}
              </Text>
            </>
          )}
        </VirtualList>
      }
    >
      <Scroll key={selected.id} label="Element">
        <ElementDetail element={selected} />
      </Scroll>
    </Split>
  );
}
