import type { ReactNode } from 'react';
import type { Status } from '../../engine/results/result.ts';
import { hrefOf } from '../shell/route.ts';
import { STATUS_LOOKS } from './looks.ts';
import { toneStyle } from './tone.tsx';

interface StatusCellProps {
  runId: number;
  testId: string;
  status: Status;
  isCurrent?: boolean;
  /** False where so many stand together that the keyboard is given a shorter way. */
  isTabStop?: boolean;
}

/** One test in one run: a link to its result. Each status has its own shape. */
export function StatusCell({ runId, testId, status, isCurrent, isTabStop = true }: StatusCellProps): ReactNode {
  const look = STATUS_LOOKS[status];
  const label = `Run ${runId}: ${look.label}`;
  return (
    <a
      className="status-cell"
      style={toneStyle(look.tone)}
      href={hrefOf('runs', { id: runId, test: testId })}
      title={label}
      aria-label={label}
      aria-current={isCurrent}
      data-status={status}
      tabIndex={isTabStop ? undefined : -1}
    >
      <look.icon size={15} aria-hidden />
    </a>
  );
}
