import { existsSync } from 'node:fs';
import { WorkbenchError } from '../../engine/base/workbench-error.ts';
import { tryEndpoint } from '../../engine/workbench/endpoints/connection.ts';
import { endpointHandlers } from '../../engine/workbench/endpoints/endpoint-handlers.ts';
import {
  findEndpoint,
  removeEndpoint,
  savedEndpoints,
  saveEndpoint,
} from '../../engine/workbench/endpoints/endpoints.ts';
import { writeWhole } from '../../engine/workbench/files.ts';
import { manifestOf } from '../../engine/workbench/suites/locate-suite.ts';
import type { FormatFlag, Invocation } from '../action.ts';
import { endpointFrom, type EndpointFlags } from '../endpoint-flags.ts';
import { choicesOf } from '../flag-values.ts';
import { note, oneLine, print, printJson, tableLines } from '../output/terminal.ts';
import { withItsSecret } from '../secret-flags.ts';
import { terminalServices } from '../terminal-services.ts';

export async function list({ workspace, flags }: Invocation<FormatFlag>): Promise<number> {
  await using services = terminalServices(workspace);
  const endpoints = savedEndpoints(services)
    .all()
    .map(({ name, content }) => ({ name, ...content }));
  const rows = endpoints.map(({ name, url, auth, allowWrites }) => [
    name,
    url,
    auth.mode,
    allowWrites ? 'allowed' : 'not allowed',
  ]);
  if (flags.format === 'json') printJson({ endpoints });
  else if (rows.length === 0) print('No endpoint is saved. "fhir-workbench endpoints add NAME --url URL" saves one.');
  else print(...tableLines([['Name', 'URL', 'Auth', 'Writes'], ...rows]));
  return 0;
}

export async function add({ workspace, args: [name = ''], flags }: Invocation<EndpointFlags>): Promise<number> {
  await using services = terminalServices(workspace);
  if (flags.url === undefined) throw new WorkbenchError('An endpoint needs a URL.', 'Add --url URL.');
  const { content } = await saveEndpoint(services, { ...endpointFrom(services, flags), name });
  print(oneLine(`Saved ${name}: ${content.url}, writes ${content.allowWrites ? 'allowed' : 'not allowed'}.`));
  if (content.auth.mode !== 'none') note('The command line stores no secrets: give them with each run.');
  return 0;
}

export async function remove({ workspace, args: [name = ''] }: Invocation<object>): Promise<number> {
  await using services = terminalServices(workspace);
  await removeEndpoint(services, findEndpoint(services, name).id);
  return 0;
}

export async function test({
  workspace,
  args: [endpoint],
  flags,
}: Invocation<EndpointFlags & FormatFlag & { suite?: string }>): Promise<number> {
  await using services = terminalServices(workspace);
  const manifest = flags.suite === undefined ? undefined : manifestOf(workspace, flags.suite);
  const view = await tryEndpoint(services, withItsSecret(endpointFrom(services, { ...flags, endpoint })), manifest);
  if (flags.format === 'json') printJson(view);
  else {
    print(
      ...tableLines(view.steps.map(({ step, status, detail, remedy = '' }) => [step, status, `${detail} ${remedy}`])),
    );
    const unclaimed = view.capabilities.filter(({ claimed }) => !claimed);
    print(
      ...tableLines(
        unclaimed.map(({ required, resourceType, feature }) => ['Not claimed:', required, resourceType, feature]),
      ),
    );
  }
  return view.ok ? 0 : 2;
}

export async function keygen({ workspace, flags }: Invocation<{ out: string; algorithm: string }>): Promise<number> {
  await using services = terminalServices(workspace);
  const [algorithm = 'RS384'] = choicesOf('--algorithm', [flags.algorithm], ['RS384', 'ES384'] as const) ?? [];
  if (existsSync(flags.out))
    throw new WorkbenchError(`${flags.out} exists, and may be a key in use.`, 'Choose a new file.');
  const { privateKey, jwks } = await endpointHandlers(services)['endpoints.generateKey']({ algorithm });
  writeWhole(flags.out, [privateKey], 0o600);
  note(`The private key is in ${flags.out}. Hand this JWKS to the server's operator:`);
  print(jwks);
  return 0;
}
