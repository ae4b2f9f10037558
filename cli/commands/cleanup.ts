import { counted } from '../../engine/base/counted.ts';
import { WorkbenchError } from '../../engine/base/workbench-error.ts';
import type { CleanupOutcome } from '../../engine/workbench/api/run-views.ts';
import { cleanUpRun } from '../../engine/workbench/runs/clean-up-run.ts';
import { getRun, runsWithLeftovers, storedUrl } from '../../engine/workbench/runs/find-runs.ts';
import type { FormatFlag, Invocation } from '../action.ts';
import { remainingLines } from '../output/run-text.ts';
import { note, print, printJson } from '../output/terminal.ts';
import { runNamed } from '../run-name.ts';
import { secretsFrom, type SecretFlags } from '../secret-flags.ts';
import { terminalServices } from '../terminal-services.ts';

export async function cleanup({
  workspace,
  args: [name],
  flags,
}: Invocation<FormatFlag & SecretFlags & { url?: string }>): Promise<number> {
  await using services = terminalServices(workspace);
  const secrets = secretsFrom(flags);
  const url = flags.url && storedUrl(flags.url);
  const runs =
    name === undefined
      ? runsWithLeftovers(services.database, url)
          .map((id) => getRun(services.database, id))
          .filter(({ state }) => state !== 'running')
      : [runNamed(services, name)];
  const servers = [...new Set(runs.map(({ endpoint }) => endpoint.url))];
  if (!url && servers.length > 1 && Object.keys(secrets).length > 0) {
    throw new WorkbenchError(
      `Resources are left on several servers (${servers.join(', ')}), and credentials belong to one.`,
      'Name a run, or add --url.',
    );
  }
  const outcome: CleanupOutcome = { deleted: 0, remaining: [] };
  for (const { id } of runs) {
    const { deleted, remaining } = await cleanUpRun(services, id, {
      url,
      credentials: { url: url || servers[0], secrets },
    });
    outcome.deleted += deleted;
    outcome.remaining = outcome.remaining.concat(remaining);
  }
  if (flags.format === 'json') printJson(outcome);
  else print(`Deleted ${counted(outcome.deleted, 'resource')}.`, ...remainingLines(outcome.remaining));
  if (outcome.remaining.length === 0) return 0;
  note('If a server needs credentials, name it with --url and give them as for the run, such as with --bearer-env.');
  return 1;
}
