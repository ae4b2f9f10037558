import { join } from 'node:path';
import { proxiedFetch } from '../../client/proxy.ts';
import type { FhirVersion } from '../../fhir/versions.ts';
import type { Guide } from '../../guides/guide.ts';
import { loadGuide } from '../../guides/load-guide.ts';
import { Terminology } from '../../guides/terminology/terminology.ts';
import { TerminologyServer } from '../../guides/terminology/terminology-server.ts';
import { Validator } from '../../validation/validator.ts';
import type { Job } from '../jobs.ts';
import type { Workspace } from '../workspace.ts';
import { loadableSource } from './sources.ts';

export interface OpenGuide {
  sources: readonly string[];
  guide: Guide;
  validator: Validator;
}

/** Each source has been through `lastingSource`. */
export async function openGuide(
  workspace: Workspace,
  sources: readonly string[],
  { fhirVersion, signal, progress }: Job & { fhirVersion?: FhirVersion } = {},
): Promise<OpenGuide> {
  const { offline, registryUrl, terminologyUrl } = workspace.network();
  const shared = { offline, cacheFolder: join(workspace.folder, 'cache'), fetch: proxiedFetch() };
  const guide = await loadGuide(sources.map(loadableSource), {
    ...shared,
    registryUrl,
    fhirVersion,
    signal,
    onProgress: progress,
  });
  const server = terminologyUrl ? new TerminologyServer(terminologyUrl, shared) : undefined;
  const terminology = new Terminology(guide.definitions, server);
  return { sources, guide, validator: new Validator(guide.definitions, { terminology }) };
}

/** Validation never waits: it notes the codes it could not judge, and is done again once the server has answered. */
export async function withServerAnswers<Value>({ validator }: OpenGuide, judge: () => Value): Promise<Value> {
  let value = judge();
  while (await validator.terminology.askServer()) value = judge();
  return value;
}

/** From a canonical URL, or the id or name of one of the guide's profiles. */
export function profileUrl({ guide }: OpenGuide, given: string): string | undefined {
  if (guide.definitions.structure(given)) return given;
  return guide.profiles.find(({ id, name, url }) => id === given || name === given || url.endsWith(`/${given}`))?.url;
}
