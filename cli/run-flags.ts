import { WorkbenchError } from '../engine/base/workbench-error.ts';
import { findEndpoint, type Endpoint } from '../engine/workbench/endpoints/endpoints.ts';
import { checkWritable } from '../engine/workbench/files.ts';
import type { RunRequest } from '../engine/workbench/runs/run-request.ts';
import type { Services } from '../engine/workbench/services.ts';
import { LEVELS, REPORT_FORMATS, TEST_KINDS, type ReportFormat } from '../engine/workbench/vocabulary.ts';
import type { FormatFlag } from './action.ts';
import { endpointFrom, type EndpointFlags } from './endpoint-flags.ts';
import { choicesOf, pairOf } from './flag-values.ts';
import { runNamed } from './run-name.ts';
import { fromEnvironment, withItsSecret } from './secret-flags.ts';

export interface RunFlags extends EndpointFlags, FormatFlag {
  sandbox?: boolean;
  fault?: string[];
  ig?: string[];
  report?: string[];
  label?: string;
  baseline?: string;
  profile?: string[];
  kind?: string[];
  level?: string[];
  id?: string[];
  rerunFailures?: string;
  shard?: string;
  patient?: string[];
  search?: string[];
  var?: string[];
  varEnv?: string[];
  destination?: string[];
  destinationBearerEnv?: string[];
}

export interface ReportTarget {
  format: ReportFormat;
  file: string;
}

export function requestFrom(services: Services, suite: string, flags: RunFlags): RunRequest {
  if (flags.sandbox ? (flags.url ?? flags.endpoint) !== undefined : flags.fault) {
    throw new WorkbenchError(
      'The flags mix the sandbox with a server of your own.',
      'Give --sandbox with any --fault, or else --url or --endpoint.',
    );
  }
  const secretVariables = (flags.varEnv ?? [])
    .map((text) => pairOf('--var-env', text, 'NAME=VARIABLE'))
    .map(([name, variable]) => [name, fromEnvironment('--var-env', variable)] as const);
  const variables = (flags.var ?? []).map((text) => pairOf('--var', text, 'NAME=VALUE'));
  return {
    suite,
    target: flags.sandbox ? { sandboxFaults: flags.fault ?? [] } : withItsSecret(endpointFrom(services, flags)),
    guideSources: flags.ig,
    selection: {
      profiles: flags.profile,
      kinds: choicesOf('--kind', flags.kind, TEST_KINDS),
      levels: choicesOf('--level', flags.level, LEVELS),
      ids: flags.id,
      failedIn: flags.rerunFailures === undefined ? undefined : runNamed(services, flags.rerunFailures).id,
    },
    shard: flags.shard === undefined ? undefined : shardOf(flags.shard),
    patientIds: flags.patient,
    searches: flags.search,
    variables: Object.fromEntries([...variables, ...secretVariables]),
    secretVariables: secretVariables.map(([name]) => name),
    destinations: flags.destination?.map((given, index) =>
      destinationOf(services, given, flags, flags.destinationBearerEnv?.[index]),
    ),
  };
}

/** Read before the run, so that a slip does not cost one. */
export function reportsFrom(flags: RunFlags): ReportTarget[] {
  return (flags.report ?? []).map((text) => {
    const [, name, file = ''] = /^([^:]+):(.+)$/.exec(text) ?? [];
    const format = REPORT_FORMATS.find((each) => each === name);
    if (!format) {
      throw new WorkbenchError(
        `--report cannot be "${text}".`,
        `Write FORMAT:FILE, where FORMAT is one of: ${REPORT_FORMATS.join(', ')}.`,
      );
    }
    checkWritable(file);
    return { format, file };
  });
}

function shardOf(text: string): RunRequest['shard'] {
  const [, index, count] = /^(\d+)\/(\d+)$/.exec(text) ?? [];
  if (!index) throw new WorkbenchError(`--shard cannot be "${text}".`, 'Write i/n, such as 2/4.');
  return { index: Number(index), count: Number(count) };
}

/** A destination never inherits the first server's credentials. */
function destinationOf(services: Services, given: string, flags: RunFlags, tokenName: string | undefined): Endpoint {
  const endpoint: Endpoint = given.includes('://')
    ? {
        settings: {
          url: given,
          auth: { mode: 'none' },
          allowWrites: flags.allowWrites === true,
        },
      }
    : findEndpoint(services, given);
  if (!tokenName) return endpoint;
  const token = fromEnvironment('--destination-bearer-env', tokenName);
  return { ...endpoint, settings: { ...endpoint.settings, auth: { mode: 'bearer' } }, secrets: { token } };
}
