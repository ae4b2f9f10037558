import type { Command } from 'commander';
import { Workspace } from '../engine/workbench/workspace.ts';

export interface Invocation<Flags> {
  workspace: Workspace;
  args: string[];
  flags: Flags;
}

export interface FormatFlag {
  format: 'text' | 'json';
}

/** Gives the exit code. */
type Handler<Flags> = (invocation: Invocation<Flags>) => Promise<number> | number;

/** A command's code is loaded only when it is run, which keeps the start of the others quick. */
export function lazily<Name extends string>(
  load: () => Promise<Record<NoInfer<Name>, Handler<never>>>,
  name: Name,
): (this: Command) => Promise<void> {
  return async function (this: Command) {
    const { offline, registry, tx } = this.optsWithGlobals<{ offline?: boolean; registry?: string; tx?: string }>();
    const workspace = new Workspace(undefined, { offline, registryUrl: registry, terminologyUrl: tx });
    const code = await (await load())[name]({ workspace, args: this.args, flags: this.opts() as never });
    // Output that could not be written has already set a code.
    process.exitCode ||= code;
  };
}
