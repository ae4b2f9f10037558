import { Badge, Button, Group, Menu } from '@mantine/core';
import { IconChevronDown, IconPlus } from '@tabler/icons-react';
import { useMemo, useState, type ReactNode } from 'react';
import type { SuiteDetail, TestSummary } from '../../../engine/workbench/api/suite-views.ts';
import { call } from '../../api/call.ts';
import { useAction } from '../../api/hooks.ts';
import { filterTests, NoMatches, TestFilters, type TestFilter } from '../../components/filters.tsx';
import { describeTest, plural } from '../../components/format.ts';
import { Lines, TWO_LINES } from '../../components/row-parts.tsx';
import { Split } from '../../components/split.tsx';
import { VirtualList } from '../../components/virtual-list.tsx';
import { useShell } from '../../shell/shell-context.ts';
import { TestEditorDialog } from './test-editor-dialog.tsx';
import { TestPane } from './test-pane.tsx';

const idOf = ({ id }: TestSummary): string => id;

export function TestBrowser({ suite, testId }: { suite: SuiteDetail; testId?: string }): ReactNode {
  const { openDialog } = useShell();
  const suiteId = suite.id;
  const isEditable = suite.origin === 'generated';
  const [filter, setFilter] = useState<TestFilter>({ search: '' });
  const [chosen, setChosen] = useState(testId);
  const [editing, setEditing] = useState<{ testId?: string }>();
  const tests = useMemo(() => filterTests(suite.tests, filter), [suite.tests, filter]);
  const selected = tests.find(({ id }) => id === chosen) ?? tests[0];
  const switchTests = useAction(
    (change: { testIds: string[]; enabled: boolean }) => call('tests.switch', { suiteId, ...change }),
    { changes: ['suites', 'tests'] },
  );
  const toggle = ({ id, enabled }: TestSummary): void => switchTests.mutate({ testIds: [id], enabled: !enabled });
  const switchShown = (enabled: boolean): void => switchTests.mutate({ testIds: tests.map(idOf), enabled });

  return (
    <>
      <div className="toolbar">
        <TestFilters tests={suite.tests} filter={filter} onChange={setFilter} />
        <Group gap={8} ml="auto" wrap="nowrap">
          <Menu>
            <Menu.Target>
              <Button size="xs" variant="default" disabled={!selected} rightSection={<IconChevronDown size={14} />}>
                {plural(tests.length, 'test')} shown
              </Button>
            </Menu.Target>
            <Menu.Dropdown>
              <Menu.Item
                onClick={() =>
                  openDialog({
                    kind: 'new-run',
                    suiteId,
                    testIds: tests.length < suite.tests.length ? tests.map(idOf) : undefined,
                  })
                }
              >
                Run them…
              </Menu.Item>
              <Menu.Item disabled={!isEditable} onClick={() => switchShown(false)}>
                Switch them off
              </Menu.Item>
              <Menu.Item disabled={!isEditable} onClick={() => switchShown(true)}>
                Switch them on
              </Menu.Item>
            </Menu.Dropdown>
          </Menu>
          {isEditable && (
            <Button size="xs" variant="default" leftSection={<IconPlus size={14} />} onClick={() => setEditing({})}>
              Add a test
            </Button>
          )}
        </Group>
      </div>
      {selected ? (
        <Split
          left={
            <VirtualList
              label="Tests"
              rows={tests}
              rowHeight={TWO_LINES}
              keyOf={idOf}
              selectedKey={selected.id}
              onSelect={({ id }) => setChosen(id)}
              onToggle={isEditable ? toggle : undefined}
            >
              {(test) => (
                <>
                  <Lines first={test.enabled ? test.title : <s>{test.title}</s>} second={describeTest(test)} />
                  {test.authored && <Badge flex="none">Authored</Badge>}
                  {!test.enabled && <Badge flex="none">Off</Badge>}
                </>
              )}
            </VirtualList>
          }
        >
          <TestPane
            suite={suite}
            test={selected}
            onToggle={() => toggle(selected)}
            onEdit={() => setEditing({ testId: selected.id })}
          />
        </Split>
      ) : (
        <NoMatches onClear={() => setFilter({ search: '' })} />
      )}
      {editing && (
        <TestEditorDialog
          suiteId={suiteId}
          testId={editing.testId}
          onClose={() => setEditing(undefined)}
          onSaved={(id) => {
            if (id !== editing.testId) setFilter({ search: '' });
            setChosen(id);
            setEditing(undefined);
          }}
        />
      )}
    </>
  );
}
