import { IconChevronDown, IconChevronRight } from '@tabler/icons-react';
import type { ReactNode } from 'react';

/** The height of a list row that holds `Lines`. */
export const TWO_LINES = 52;

/** Generated titles begin alike and differ at their end, so a long one gives way in its middle. */
function KeptEnd({ text }: { text: string }): ReactNode {
  const endAt = text.length > 45 ? text.indexOf(' ', text.length - 30) : -1;
  if (endAt < 0) return <div title={text}>{text}</div>;
  return (
    <div className="kept-end" title={text}>
      <span>{text.slice(0, endAt)}</span>
      <span>{text.slice(endAt)}</span>
    </div>
  );
}

export function Lines({ first, second }: { first: ReactNode; second: ReactNode }): ReactNode {
  return (
    <div className="lines">
      {typeof first === 'string' ? <KeptEnd text={first} /> : <div>{first}</div>}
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
