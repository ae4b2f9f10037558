import { Text } from '@mantine/core';
import { useState, type ReactNode } from 'react';
import { useShellEvent } from '../api/hooks.ts';
import { Dialog } from '../components/dialog.tsx';
import { ExternalLink } from '../components/external-link.tsx';

/** For a SMART launch in the browser mode, where the engine cannot open a page itself. It may cover another dialog. */
export function SignInDialog(): ReactNode {
  const [url, setUrl] = useState<string>();
  useShellEvent((event) => event.type === 'sign-in' && setUrl(event.url));
  const close = (): void => setUrl(undefined);
  if (!url) return null;
  return (
    <Dialog title="The server asks you to sign in" size="sm" onClose={close}>
      <Text>Sign in on the server’s own page. The workbench carries on once you have.</Text>
      <ExternalLink url={url} onClick={close}>
        Open the sign-in page
      </ExternalLink>
    </Dialog>
  );
}
