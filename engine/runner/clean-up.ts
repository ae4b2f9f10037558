import type { FhirClient } from '../client/fhir-client.ts';
import type { Reply } from '../client/messages.ts';
import type { CreatedResource } from '../results/result.ts';
import { isSuccess, referenceTo } from './answer.ts';
import { inParallel } from './in-parallel.ts';
import type { Leftover } from './writes/ledger.ts';

interface CleanUpOptions {
  onDeleted?: (resource: CreatedResource) => void;
  signal?: AbortSignal;
}

const ACCEPT = { accept: 'application/fhir+json, application/fhir+xml;q=0.9' };
/** The statuses with which servers refuse to delete what something else still refers to. */
const STILL_IN_USE = new Set([400, 409, 412, 422, 500]);
const NO_DELETE = new Set([405, 501]);

class CleanUp {
  readonly remaining: Leftover[] = [];
  readonly #client: FhirClient;
  readonly #options: CleanUpOptions;
  readonly #undeletable = new Map<string, string>();

  constructor(client: FhirClient, options: CleanUpOptions) {
    this.#client = client;
    this.#options = options;
  }

  /** Gives back those that may go once others have. */
  async deleteEach(resources: readonly CreatedResource[]): Promise<Leftover[]> {
    const blocked: Leftover[] = [];
    await inParallel(resources, this.#client.concurrency, async (resource) => {
      const refusal = await this.#delete(resource);
      if (!refusal) this.#options.onDeleted?.(resource);
      else (refusal.mayChange ? blocked : this.remaining).push({ ...resource, reason: refusal.reason });
    });
    return blocked;
  }

  /** Resources that refer to each other can only go together. */
  async deleteTogether(resources: readonly Leftover[]): Promise<void> {
    const entry = resources.map((resource) => ({ request: { method: 'DELETE', url: referenceTo(resource) } }));
    const body = JSON.stringify({ resourceType: 'Bundle', type: 'transaction', entry });
    const { response } = await this.#send('POST', '', body);
    for (const { reason, ...resource } of resources) {
      if (response && isSuccess(response) && (await this.#isGone(resource))) this.#options.onDeleted?.(resource);
      else this.remaining.push({ ...resource, reason });
    }
  }

  async #delete(resource: CreatedResource): Promise<{ reason: string; mayChange?: boolean } | undefined> {
    if (resource.baseUrl !== this.#client.baseUrl) return { reason: `It is on another server, ${resource.baseUrl}.` };
    const known = this.#undeletable.get(resource.type);
    if (known) return { reason: known };
    const { response, failure } = await this.#send('DELETE', referenceTo(resource));
    if (failure) return { reason: failure.problem };
    const { status } = response;
    // A server with no delete may answer 404 for the route rather than for the resource.
    if (isSuccess(response) || status === 410 || (status === 404 && (await this.#isGone(resource)))) return undefined;
    if (!NO_DELETE.has(status)) {
      return { reason: `The server answered the delete with ${status}.`, mayChange: STILL_IN_USE.has(status) };
    }
    const reason = `The server does not delete ${resource.type} resources (${status}).`;
    this.#undeletable.set(resource.type, reason);
    return { reason };
  }

  async #isGone(resource: CreatedResource): Promise<boolean> {
    const { response } = await this.#send('GET', referenceTo(resource));
    return response?.status === 404 || response?.status === 410;
  }

  #send(method: string, url: string, body?: string): Promise<Reply> {
    const { signal } = this.#options;
    return this.#client.send({ label: 'Clean up', method, url, headers: ACCEPT, body, repeatable: true, signal });
  }
}

/** Deletes what a run created, given oldest first, and says what remains. The newest go first: they refer to the rest. */
export async function cleanUp(
  client: FhirClient,
  created: readonly CreatedResource[],
  options: CleanUpOptions = {},
): Promise<Leftover[]> {
  const job = new CleanUp(client, options);
  let pending: readonly CreatedResource[] = created.toReversed();
  while (pending.length > 0) {
    const blocked = await job.deleteEach(pending);
    if (blocked.length === pending.length) {
      await job.deleteTogether(blocked);
      break;
    }
    pending = blocked.map(({ type, id, baseUrl }) => ({ type, id, baseUrl }));
  }
  return job.remaining;
}
