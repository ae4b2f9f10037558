import { IconChevronDown, IconChevronRight } from '@tabler/icons-react';
import type { ReactNode } from 'react';

/** The height of a list row that holds `Lines`. */
export const TWO_LINES = 52;

export function Lines({ first, second }: { first: ReactNode; second: ReactNode }): ReactNode {
  return (
    <div className="lines">
      <div title={typeof first === 'string' ? first : undefined}>{first}</div>
      <div className="aside">{second}</div>
    </div>
  );
}

/** Keeps its width for a row that has nothing to open. */
export function Twisty({ isOpen }: { isOpen: boolean | undefined }): ReactNode {
  const Chevron = isOpen ? IconChevronDown : IconChevronRight;
  return <Chevron size={16} aria-hidden color="var(--neutral)" opacity={isOpen === undefined ? 0 : 1} />;
}

/** The set with `key` added, or taken out if it was there. */
export function toggled<Key>(keys: ReadonlySet<Key>, key: Key): Set<Key> {
  const next = new Set(keys);
  if (!next.delete(key)) next.add(key);
  return next;
}
