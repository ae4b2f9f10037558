import { WorkbenchError } from '../base/workbench-error.ts';
import type { Position } from './parsed-resource.ts';

/** Bytes or text that cannot be read as a resource at all. */
export class FormatError extends WorkbenchError {
  /** What is wrong, without the position or a full stop. */
  readonly reason: string;
  readonly position: Position | undefined;

  constructor(reason: string, remedy: string, position?: Position) {
    super(position ? `${reason} (line ${position.line}, column ${position.column}).` : `${reason}.`, remedy);
    this.name = 'FormatError';
    this.reason = reason;
    this.position = position;
  }
}

/** Input that was never judged, being absent, unreadable or beyond a limit. It may well be valid. */
export class NotReadError extends FormatError {}
