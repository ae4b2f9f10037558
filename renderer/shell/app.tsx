import { useMantineColorScheme } from '@mantine/core';
import { Suspense, useEffect, useMemo, useRef, useState, type ReactNode } from 'react';
import { Loading } from '../components/states.tsx';
import { desktop } from '../host/host.ts';
import { useCommands } from './commands.ts';
import { CurrentScreen } from './current-screen.tsx';
import { DialogHost } from './dialog-host.tsx';
import { DropZone } from './drop-zone.tsx';
import { EngineNotices } from './engine-notices.tsx';
import { ErrorBoundary } from './error-boundary.tsx';
import { Navigation } from './navigation.tsx';
import { useRoute } from './route.ts';
import { ShellContext, type Draft, type Shell, type ShellDialog } from './shell-context.ts';
import classes from './shell.module.css';
import { SignInDialog } from './sign-in-dialog.tsx';

export function App(): ReactNode {
  const route = useRoute();
  const place = `${route.screen}?${route.params.toString()}`;
  const main = useRef<HTMLElement>(null);
  const [open, setOpen] = useState<{ dialog: ShellDialog; key: string }>();
  const [draft, setDraft] = useState<Draft>({ text: '', against: 'core:4.0', expression: '' });
  const shell = useMemo<Shell>(
    () => ({
      openDialog: (dialog) => setOpen({ dialog, key: crypto.randomUUID() }),
      draft,
      changeDraft: (change) => setDraft((previous) => ({ ...previous, ...change })),
    }),
    [draft],
  );
  useCommands(shell.openDialog);

  const { colorScheme } = useMantineColorScheme();
  useEffect(() => void desktop?.invoke['set-theme'](colorScheme), [colorScheme]);
  // The keyboard carries on in the new screen, not in the navigation.
  useEffect(() => main.current?.focus(), [place]);

  return (
    <ShellContext value={shell}>
      <div className={classes.window}>
        <Navigation current={route.screen} />
        <main ref={main} tabIndex={-1} className="fill" style={{ outline: 'none' }}>
          <EngineNotices />
          <ErrorBoundary key={place}>
            <Suspense fallback={<Loading />}>
              <CurrentScreen {...route} />
            </Suspense>
          </ErrorBoundary>
        </main>
      </div>
      {open && (
        <DialogHost
          key={open.key}
          dialog={open.dialog}
          // A dialog may open the next before it closes itself.
          onClose={() => setOpen((current) => (current === open ? undefined : current))}
        />
      )}
      <SignInDialog />
      <DropZone screen={route.screen} />
    </ShellContext>
  );
}
