import { app, shell, type Session } from 'electron';

/** Links come from guides and servers. Any other scheme could start a program. */
export async function openWebLink(url: string): Promise<void> {
  if (!/^https?:\/\//i.test(url)) throw new Error('Only http and https links can be opened.');
  await shell.openExternal(new URL(url).href);
}

/** No page may navigate, open a window or embed another page. */
export function confineAllPages(): void {
  app.on('web-contents-created', (_, contents) => {
    contents.on('will-navigate', (event) => event.preventDefault());
    contents.on('will-redirect', (event) => event.preventDefault());
    contents.on('will-attach-webview', (event) => event.preventDefault());
    contents.setWindowOpenHandler(({ url }) => {
      openWebLink(url).catch((error: unknown) => console.error(String(error)));
      return { action: 'deny' };
    });
  });
}

/** Pages get no permissions and no network: only the engine talks to servers. */
export function confineSession(session: Session): void {
  session.setPermissionRequestHandler((_contents, _permission, answer) => answer(false));
  session.setPermissionCheckHandler(() => false);
  session.webRequest.onBeforeRequest(({ url }, answer) => answer({ cancel: /^(?:http|ws)s?:|^file:/.test(url) }));
  // The spell checker would download its dictionaries.
  session.setSpellCheckerEnabled(false);
  session.setSpellCheckerLanguages([]);
}
