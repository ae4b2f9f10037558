import type { ReactNode } from 'react';
import { VerifyDialog } from '../screens/certify/verify-dialog.tsx';
import { ImportGuideDialog } from '../screens/guides/import-guide-dialog.tsx';
import { NewRunDialog } from '../screens/runs/new-run-dialog.tsx';
import { GenerateDialog } from '../screens/suites/generate-dialog.tsx';
import { ImportSuiteDialog } from '../screens/suites/import-suite-dialog.tsx';
import { DroppedDialog } from './drop-zone.tsx';
import type { ShellDialog } from './shell-context.ts';
import { ShortcutsDialog } from './shortcuts-dialog.tsx';

export function DialogHost({ dialog, onClose }: { dialog: ShellDialog; onClose(): void }): ReactNode {
  switch (dialog.kind) {
    case 'new-run':
      return <NewRunDialog {...dialog} onClose={onClose} />;
    case 'import-guide':
      return <ImportGuideDialog {...dialog} onClose={onClose} />;
    case 'import-suite':
      return <ImportSuiteDialog {...dialog} onClose={onClose} />;
    case 'generate':
      return <GenerateDialog {...dialog} onClose={onClose} />;
    case 'verify':
      return <VerifyDialog {...dialog} onClose={onClose} />;
    case 'dropped':
      return <DroppedDialog {...dialog} onClose={onClose} />;
    case 'shortcuts':
      return <ShortcutsDialog onClose={onClose} />;
  }
}
