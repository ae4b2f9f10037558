import { spawn } from 'node:child_process';
import { app, utilityProcess } from 'electron';
import type { FromEngine, ToEngine } from '../../engine/workbench/api/shell-protocol.ts';

const OLDEST_USABLE_NODE = 24;

export interface EngineChild {
  send(message: ToEngine): void;
  kill(): void;
}

export interface ChildListeners {
  onMessage(message: FromEngine): void;
  onErrorOutput(text: string): void;
  /** Called once, however it ended. */
  onExit(how: string): void;
}

/** In a utility process, or under the Node binary that FHIR_WORKBENCH_ENGINE_NODE names. */
export function spawnEngine(script: string, dataFolder: string, listeners: ChildListeners): EngineChild {
  const env = { ...process.env, FHIR_WORKBENCH_HOME: dataFolder };
  // The engine can read the keychain, so a released app takes another binary only if its own Node cannot do the job.
  const takesOtherNode = !app.isPackaged || Number.parseInt(process.versions.node) < OLDEST_USABLE_NODE;
  const node = takesOtherNode && process.env.FHIR_WORKBENCH_ENGINE_NODE;
  return node ? underNode(node, script, env, listeners) : inUtilityProcess(script, env, listeners);
}

function inUtilityProcess(script: string, env: NodeJS.ProcessEnv, listeners: ChildListeners): EngineChild {
  const child = utilityProcess.fork(script, [], {
    env,
    serviceName: 'FHIR Workbench engine',
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  child.on('message', listeners.onMessage);
  child.stderr?.on('data', (chunk: Buffer) => listeners.onErrorOutput(chunk.toString()));
  // Running out of memory comes this way, and unheard it would throw in the shell. The exit follows.
  child.on('error', (_type, location) => listeners.onErrorOutput(`\nFatalError: ${location}\n`));
  child.once('exit', (code) => listeners.onExit(`exit code ${code}`));
  return { send: (message) => child.postMessage(message), kill: () => void child.kill() };
}

function underNode(execPath: string, script: string, env: NodeJS.ProcessEnv, listeners: ChildListeners): EngineChild {
  // Not `fork`, which Electron ties to the runAsNode fuse.
  const child = spawn(execPath, [script], { env, stdio: ['ignore', 'ignore', 'pipe', 'ipc'] });
  child.on('message', (message) => listeners.onMessage(message as FromEngine));
  child.stderr?.on('data', (chunk: Buffer) => listeners.onErrorOutput(chunk.toString()));
  child.once('exit', (code, signal) => listeners.onExit(signal ?? `exit code ${code}`));
  child.on('error', (error) => {
    // A process that never started has no exit. Other errors are writes to one that is dying, and its exit follows.
    if (child.pid === undefined) listeners.onExit(error.message);
  });
  return { send: (message) => void child.send(message), kill: () => void child.kill('SIGKILL') };
}
