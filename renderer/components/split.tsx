import type { ReactNode } from 'react';

/** A list on the left, and what is selected in it on the right. */
export function Split({
  share = 46,
  left,
  children,
}: {
  share?: number;
  left: ReactNode;
  children: ReactNode;
}): ReactNode {
  return (
    <div className="split" style={{ gridTemplateColumns: `${share}% minmax(0, 1fr)` }}>
      <div className="fill">{left}</div>
      <div className="fill">{children}</div>
    </div>
  );
}
