import { Badge, Divider, Text } from '@mantine/core';
import { useMemo, useState, type ReactNode } from 'react';
import type { ResultRow } from '../../../engine/results/run-record.ts';
import type { RunDetail } from '../../../engine/workbench/api/run-views.ts';
import { describeTest, distinct, plural, profileName } from '../../components/format.ts';
import { STATUS_LOOKS } from '../../components/looks.ts';
import { Lines, toggled, Twisty, TWO_LINES } from '../../components/row-parts.tsx';
import { Split } from '../../components/split.tsx';
import { Mark } from '../../components/tone.tsx';
import { VirtualList } from '../../components/virtual-list.tsx';
import type { Cause } from './causes.ts';
import { ResultPane } from './result-pane.tsx';

interface BrowserProps {
  detail: RunDetail;
  selectedId: string | undefined;
  onSelect(testId: string): void;
}

const idOf = ({ id }: ResultRow): string => id;

function ResultLine({ row, detail }: { row: ResultRow; detail: RunDetail }): ReactNode {
  return (
    <>
      <Lines first={row.title} second={describeTest(row)} />
      {detail.waivers.some(({ testId }) => testId === row.id) && <Badge flex="none">Waived</Badge>}
      <Mark look={STATUS_LOOKS[row.status]} />
    </>
  );
}

export function ResultBrowser({ rows, detail, selectedId, onSelect }: BrowserProps & { rows: ResultRow[] }): ReactNode {
  const selected = useMemo(() => rows.find(({ id }) => id === selectedId) ?? rows[0], [rows, selectedId]);
  return (
    <Split
      left={
        <VirtualList
          label="Results"
          rows={rows}
          rowHeight={TWO_LINES}
          keyOf={idOf}
          selectedKey={selected?.id}
          onSelect={({ id }) => onSelect(id)}
        >
          {(row) => <ResultLine row={row} detail={detail} />}
        </VirtualList>
      }
    >
      {selected && <ResultPane detail={detail} testId={selected.id} />}
    </Split>
  );
}

/** A cause's own row stands for its first result. */
interface CauseRow {
  key: string;
  cause: Cause;
  result: ResultRow;
  isOpen?: boolean;
}

const keyOf = ({ key }: CauseRow): string => key;

function rowsOf(cause: Cause, isOpen: boolean): CauseRow[] {
  const results = cause.results.map((result) => ({ key: `result ${result.id}`, cause, result }));
  const heading = results.slice(0, 1).map((first) => ({ ...first, key: `cause ${cause.text}`, isOpen }));
  return isOpen ? [...heading, ...results] : heading;
}

function reachOf({ results }: Cause): string {
  const profiles = distinct(results.map(({ profile }) => profile));
  const where = profiles.length > 1 ? plural(profiles.length, 'profile') : profiles.map(profileName).join();
  return [plural(results.length, 'test'), where].filter(Boolean).join(' · ');
}

export function CauseBrowser({ causes, detail, onSelect }: BrowserProps & { causes: Cause[] }): ReactNode {
  const [open, setOpen] = useState(new Set<string>());
  const [chosenKey, setChosenKey] = useState<string>();
  const rows = useMemo(() => causes.flatMap((cause) => rowsOf(cause, open.has(cause.text))), [causes, open]);
  const selected = useMemo(() => rows.find(({ key }) => key === chosenKey) ?? rows[0], [rows, chosenKey]);
  return (
    <Split
      left={
        <VirtualList
          label="Things to fix"
          rows={rows}
          rowHeight={TWO_LINES}
          keyOf={keyOf}
          selectedKey={selected?.key}
          placeOf={({ isOpen }) => ({ level: isOpen === undefined ? 2 : 1, isOpen })}
          onSelect={({ key, result }) => {
            setChosenKey(key);
            onSelect(result.id);
          }}
          onToggle={({ cause, isOpen }) => isOpen !== undefined && setOpen(toggled(open, cause.text))}
        >
          {({ cause, result, isOpen }) => (
            <>
              <Twisty isOpen={isOpen} />
              {isOpen === undefined ? (
                <>
                  <Divider orientation="vertical" color="var(--line)" size="sm" />
                  <ResultLine row={result} detail={detail} />
                </>
              ) : (
                <>
                  <Lines
                    first={
                      <Text span fw={600} title={cause.text}>
                        {cause.text}
                      </Text>
                    }
                    second={reachOf(cause)}
                  />
                  <Mark look={STATUS_LOOKS[cause.status]} />
                </>
              )}
            </>
          )}
        </VirtualList>
      }
    >
      {selected && <ResultPane detail={detail} testId={selected.result.id} cause={selected.cause} />}
    </Split>
  );
}
