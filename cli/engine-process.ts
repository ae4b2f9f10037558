// The engine as the desktop app's child process: Electron's utility process, or a forked Node.
import { WorkbenchError } from '../engine/base/workbench-error.ts';
import type { FromEngine, ShellRequest, ToEngine } from '../engine/workbench/api/shell-protocol.ts';
import type { Keychain } from '../engine/workbench/host.ts';
import { Workbench } from '../engine/workbench/workbench.ts';
import { Workspace } from '../engine/workbench/workspace.ts';

interface ParentPort {
  on(event: 'message', listener: (message: { data: ToEngine }) => void): void;
  postMessage(message: FromEngine): void;
}

type ShellReply = Extract<ToEngine, { type: 'shell-reply' }>;

const { parentPort } = process as { parentPort?: ParentPort };
const waiting = new Map<number, (reply: ShellReply) => void>();
let lastRequestId = 0;

function send(message: FromEngine): void {
  // The other transports carry JSON. A port clones instead, which ignores `toJSON` and throws at a function.
  if (parentPort) parentPort.postMessage(JSON.parse(JSON.stringify(message)) as FromEngine);
  else if (process.connected) process.send?.(message, () => undefined);
}

async function askShell(request: ShellRequest): Promise<ShellReply['value']> {
  const id = (lastRequestId += 1);
  const { value, error } = await new Promise<ShellReply>((resolve) => {
    waiting.set(id, resolve);
    send({ type: 'shell-request', id, request });
  });
  waiting.delete(id);
  if (error === undefined) return value;
  throw request.action === 'open-browser'
    ? new WorkbenchError(`The browser could not be opened: ${error}`, 'Set a default browser and try again.')
    : new WorkbenchError(`The system keychain refused: ${error}`, 'Unlock it and try again.');
}

const keychain: Keychain = {
  read: async (key) => {
    const value = await askShell({ action: 'keychain-read', key });
    return typeof value === 'string' ? value : undefined;
  },
  write: async (key, value) => void (await askShell({ action: 'keychain-write', key, value })),
  remove: async (key) => void (await askShell({ action: 'keychain-remove', key })),
};

const workbench = new Workbench(new Workspace(), {
  emit: (event) => send({ type: 'event', event }),
  openBrowser: async (url) => void (await askShell({ action: 'open-browser', url })),
  keychain: async () => ((await askShell({ action: 'keychain-available' })) ? keychain : undefined),
});

async function shutDown(): Promise<void> {
  await workbench.close();
  process.exit(0);
}

async function receive(message: ToEngine): Promise<void> {
  if (message.type === 'call')
    send({ type: 'reply', id: message.id, reply: await workbench.reply(message.method, message.params) });
  else if (message.type === 'shell-reply') waiting.get(message.id)?.(message);
  else await shutDown();
}

// A utility process would only warn, and leave its caller waiting. A death is reported and mended by a restart.
process.on('unhandledRejection', (error) => {
  throw error;
});

if (parentPort) parentPort.on('message', ({ data }) => void receive(data));
else {
  process.on('message', (message: ToEngine) => void receive(message));
  process.on('disconnect', () => {
    for (const [id, settle] of waiting) settle({ type: 'shell-reply', id, error: 'the app has closed.' });
    void shutDown();
  });
}
send({ type: 'ready' });
