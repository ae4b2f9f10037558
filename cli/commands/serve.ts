import { once } from 'node:events';
import type { Invocation } from '../action.ts';
import { print } from '../output/terminal.ts';
import { startBrowserHost } from '../serve/browser-host.ts';
import { stopSignal } from '../stop-signal.ts';

export async function serve({ workspace, flags }: Invocation<{ port?: number }>): Promise<number> {
  const host = await startBrowserHost(workspace, flags.port ?? 0);
  const stopped = once(stopSignal(), 'abort');
  print(host.url);
  await stopped;
  await host.close();
  return 0;
}
