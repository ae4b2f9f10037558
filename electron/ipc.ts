import { clipboard, ipcMain, nativeTheme, type BrowserWindow, type IpcMainInvokeEvent } from 'electron';
import { z } from 'zod';
import { APP_URL } from './app-protocol.ts';
import { CHANNELS, type Channel, type Channels } from './channels.ts';
import { choosePath, saveAs } from './dialogs.ts';
import type { EngineSupervisor } from './engine-host/engine-supervisor.ts';
import { printToPdf } from './pdf.ts';

type Request<Name extends Channel> = Channels[Name]['request'];
type Handlers = {
  [Name in Channel]: (request: Request<Name>) => Channels[Name]['response'] | Promise<Channels[Name]['response']>;
};

const file = z.object({ name: z.string(), mediaType: z.string(), base64: z.string() });

/** The engine checks the parameters of an API call itself. */
const REQUESTS: { [Name in Channel]: z.ZodType<Request<Name>> } = {
  'api-call': z.object({ method: z.string(), params: z.unknown() }),
  'engine-state': z.null(),
  'engine-restart': z.null(),
  'choose-path': z.object({ title: z.string(), kind: z.enum(['file', 'folder']) }),
  'save-file': file,
  'save-pdf': file,
  'copy-text': z.string(),
  'set-theme': z.enum(['light', 'dark', 'auto']),
};

function isFromOwnPage(event: IpcMainInvokeEvent, window: BrowserWindow): boolean {
  const frame = event.senderFrame;
  return event.sender === window.webContents && frame?.parent === null && frame.url.startsWith(APP_URL);
}

export function answerWindow(window: BrowserWindow, engine: EngineSupervisor): void {
  const handlers: Handlers = {
    'api-call': ({ method, params }) => engine.call(method, params),
    'engine-state': () => engine.state,
    'engine-restart': () => engine.start(),
    'choose-path': (request) => choosePath(window, request),
    'save-file': ({ name, base64 }) => saveAs(window, name, () => Buffer.from(base64, 'base64')),
    'save-pdf': ({ name, base64 }) =>
      saveAs(window, `${name.replace(/\.html$/, '')}.pdf`, () => printToPdf(Buffer.from(base64, 'base64'))),
    'copy-text': (text) => clipboard.writeText(text),
    'set-theme': (theme) => {
      nativeTheme.themeSource = theme === 'auto' ? 'system' : theme;
    },
  };
  const answer = <Name extends Channel>(channel: Name, request: unknown): unknown =>
    handlers[channel](REQUESTS[channel].parse(request));

  for (const channel of CHANNELS) {
    ipcMain.handle(channel, (event, request: unknown) => {
      if (!isFromOwnPage(event, window)) throw new Error('Only the workbench window may use this channel.');
      return answer(channel, request);
    });
  }
}
