import { useVirtualizer } from '@tanstack/react-virtual';
import { useEffect, useId, useMemo, useRef, type KeyboardEvent, type ReactNode } from 'react';

export interface TreePlace {
  /** From 1. */
  level: number;
  /** Undefined for a row without children. */
  isOpen?: boolean;
}

interface VirtualListProps<Row> {
  label: string;
  rows: readonly Row[];
  rowHeight: number;
  keyOf(row: Row): string;
  selectedKey: string | undefined;
  onSelect(row: Row): void;
  /** Space or Enter on the selected row; in a tree, also a click and the Right and Left keys. */
  onToggle?(row: Row): void;
  /** Makes the list a tree. */
  placeOf?(row: Row): TreePlace;
  children(row: Row): ReactNode;
}

/** One tab stop however long it is, with only the rows in sight in the document. */
export function VirtualList<Row>(props: VirtualListProps<Row>): ReactNode {
  const { label, rows, rowHeight, keyOf, selectedKey, onSelect, onToggle, placeOf, children } = props;
  const id = useId();
  const scroller = useRef<HTMLDivElement>(null);
  // oxlint-disable-next-line react/incompatible-library -- the rule is for the React Compiler, which is not used
  const virtualizer = useVirtualizer({
    count: rows.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => rowHeight,
    overscan: 6,
    useFlushSync: false,
  });
  const selected = useMemo(() => rows.findIndex((row) => keyOf(row) === selectedKey), [rows, keyOf, selectedKey]);
  useEffect(() => {
    if (selected >= 0) virtualizer.scrollToIndex(selected);
  }, [selected, virtualizer]);

  function indexAfter(key: string): number | undefined {
    const page = Math.max(1, Math.floor((scroller.current?.clientHeight ?? 0) / rowHeight) - 1);
    const steps = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, End: Infinity, Home: -Infinity };
    if (Object.hasOwn(steps, key)) {
      return Math.max(0, Math.min(rows.length - 1, selected + steps[key as keyof typeof steps]));
    }
    const row = rows[selected];
    if (key !== 'ArrowLeft' || !row || !placeOf) return undefined;
    return rows.findLastIndex((other, index) => index < selected && placeOf(other).level < placeOf(row).level);
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const row = rows[selected];
    const isOpen = row && placeOf?.(row).isOpen;
    const toggleKeys = [' ', 'Enter', isOpen === true && 'ArrowLeft', isOpen === false && 'ArrowRight'];
    if (row && onToggle && toggleKeys.includes(event.key)) onToggle(row);
    else {
      const next = rows[indexAfter(event.key) ?? -1];
      if (!next) return;
      onSelect(next);
    }
    event.preventDefault();
  }

  const items = virtualizer.getVirtualItems();
  return (
    <div
      ref={scroller}
      role={placeOf ? 'tree' : 'listbox'}
      aria-label={label}
      aria-activedescendant={items.some(({ index }) => index === selected) ? `${id}-${selected}` : undefined}
      tabIndex={0}
      className="scroll"
      style={{ padding: 0 }}
      onKeyDown={onKeyDown}
    >
      <div role="presentation" style={{ height: virtualizer.getTotalSize() }}>
        {items.map(({ index, start }) => {
          const row = rows[index] as Row;
          const place = placeOf?.(row);
          return (
            <div
              key={index}
              id={`${id}-${index}`}
              role={place ? 'treeitem' : 'option'}
              aria-selected={index === selected}
              aria-level={place?.level}
              aria-expanded={place?.isOpen}
              aria-posinset={place ? undefined : index + 1}
              aria-setsize={place ? undefined : rows.length}
              className="list-row"
              style={{ top: start, height: rowHeight }}
              onClick={() => {
                onSelect(row);
                if (place?.isOpen === false || (place?.isOpen && index === selected)) onToggle?.(row);
              }}
            >
              {children(row)}
            </div>
          );
        })}
      </div>
    </div>
  );
}
