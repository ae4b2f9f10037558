import { contextBridge, ipcRenderer, webUtils, type IpcRendererEvent } from 'electron';
import { CHANNELS, EVENT_CHANNEL, type DesktopBridge, type Invokers, type ShellEvent } from './channels.ts';

const bridge: DesktopBridge = {
  invoke: Object.fromEntries(
    CHANNELS.map((channel) => [channel, (request: unknown) => ipcRenderer.invoke(channel, request)]),
  ) as Invokers,
  subscribe(listener) {
    const forward = (_: IpcRendererEvent, event: ShellEvent): void => listener(event);
    ipcRenderer.on(EVENT_CHANNEL, forward);
    return () => void ipcRenderer.removeListener(EVENT_CHANNEL, forward);
  },
  // Runtimes that have no `webUtils` put the path on the file itself.
  pathOf: (file) => (webUtils ? webUtils.getPathForFile(file) : (file as File & { path: string }).path),
};

contextBridge.exposeInMainWorld('desktop', bridge);
