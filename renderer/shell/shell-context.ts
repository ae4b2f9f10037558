import { createContext, use } from 'react';
import type { SuiteSummary } from '../../engine/workbench/api/suite-views.ts';
import type { Incoming } from '../api/files.ts';

/** The dialogs that can be opened from any screen, a menu or a drop. */
export type ShellDialog =
  | { kind: 'new-run'; suiteId?: string; endpointId?: number; testIds?: string[] }
  | { kind: 'import-guide'; sources?: string[] }
  | { kind: 'import-suite'; path?: string }
  | { kind: 'generate'; guideId?: string; suite?: SuiteSummary }
  | { kind: 'verify'; path?: string }
  | { kind: 'dropped'; items: Incoming[] }
  | { kind: 'shortcuts' };

/** What the Validate screen holds. It may be patient data, so it is kept in memory only. */
export interface Draft {
  text: string;
  /** `guide:` and a guide's id, or `core:` and a FHIR version. */
  against: string;
  profile?: string;
  expression: string;
}

export interface Shell {
  openDialog(dialog: ShellDialog): void;
  draft: Draft;
  changeDraft(change: Partial<Draft>): void;
}

export const ShellContext = createContext<Shell | undefined>(undefined);

export function useShell(): Shell {
  const shell = use(ShellContext);
  if (!shell) throw new Error('useShell needs the app around it.');
  return shell;
}
