import { startSandbox, type RunningSandbox, type SandboxOptions } from '../../sandbox/start-sandbox.ts';
import { judgedExamples } from './examples.ts';
import type { OpenGuide } from './open-guide.ts';

export { FAULTS } from '../../sandbox/faults.ts';

/** `withExamples` stocks it with the guide's valid examples, which gives read-only tests something to read. */
export function openSandbox(
  open: OpenGuide,
  { withExamples, ...options }: Pick<SandboxOptions, 'port' | 'faults'> & { withExamples?: boolean },
): Promise<RunningSandbox> {
  const examples = withExamples ? judgedExamples(open).filter(({ valid }) => valid) : [];
  return startSandbox(open.guide, { ...options, preload: examples.map(({ file }) => file.resource) });
}
