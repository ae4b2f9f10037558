import type { EndpointSecrets } from '../../client/endpoint-settings.ts';
import type { Host } from '../host.ts';

interface Held {
  origin: string;
  secrets: EndpointSecrets;
}

/** Secrets by endpoint: in the keychain where there is one, and otherwise in memory for this launch. */
export class SecretStore {
  readonly #host: Host;
  readonly #held = new Map<number, Held>();

  constructor(host: Host) {
    this.#host = host;
  }

  /** Secrets are bound to the origin that they were given for, so an edited URL never carries them elsewhere. */
  async read(endpointId: number, url: string): Promise<EndpointSecrets> {
    const held = this.#held.get(endpointId) ?? (await this.#fromKeychain(endpointId));
    return held?.origin === new URL(url).origin ? held.secrets : {};
  }

  async write(endpointId: number, url: string, secrets: EndpointSecrets): Promise<void> {
    if (Object.keys(secrets).length === 0) return this.remove(endpointId);
    const held = { origin: new URL(url).origin, secrets };
    this.#held.set(endpointId, held);
    await (await this.#host.keychain?.())?.write(keyOf(endpointId), JSON.stringify(held));
  }

  async remove(endpointId: number): Promise<void> {
    this.#held.delete(endpointId);
    await (await this.#host.keychain?.())?.remove(keyOf(endpointId));
  }

  async #fromKeychain(endpointId: number): Promise<Held | undefined> {
    const text = await (await this.#host.keychain?.())?.read(keyOf(endpointId));
    return text ? (JSON.parse(text) as Held) : undefined;
  }
}

function keyOf(endpointId: number): string {
  return `endpoint-${endpointId}`;
}
