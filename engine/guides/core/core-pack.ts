import { installedPath } from '../../base/installation.ts';
import { WorkbenchError } from '../../base/workbench-error.ts';
import type { Resource } from '../../fhir/json-value.ts';
import type { FhirVersion } from '../../fhir/versions.ts';
import type { StructureDefinition } from '../conformance-types.ts';
import { openStore, type Store } from '../store.ts';

/** The distilled packs behind each release. R4B has no packs of its own for terminology and extensions. */
export const PACK_NAMES = {
  '4.0': { core: 'core-r4', terminology: 'terminology-r4', extensions: 'extensions-r4' },
  '4.3': { core: 'core-r4b', terminology: 'terminology-r4', extensions: 'extensions-r4' },
  '5.0': { core: 'core-r5', terminology: 'terminology-r5', extensions: 'extensions-r5' },
} as const satisfies Record<FhirVersion, unknown>;

export interface CoreType {
  name: string;
  kind: StructureDefinition['kind'];
  isAbstract: boolean;
  base?: string;
}

export interface PackHeader {
  /** Identifies the inputs and the code that made the pack. */
  stamp: string;
  /** For each resource type, the position of each canonical URL. */
  positions: Record<string, Record<string, number>>;
  types: CoreType[];
  /** For each base type, the positions of its search parameters. */
  searchParameters: Record<string, number[]>;
}

export function packPath(name: string): string {
  return installedPath('dist', 'definitions', `${name}.pack`);
}

/** One of HL7's packages in distilled form. It is opened on first use, and each resource is inflated once. */
export class CorePack {
  readonly #name: string;
  readonly #resources = new Map<number, Resource>();
  #opened: Store<PackHeader> | undefined;

  constructor(name: string) {
    this.#name = name;
  }

  get types(): readonly CoreType[] {
    return this.#store.header.types;
  }

  find(resourceType: string, url: string): Resource | undefined {
    const position = own(own(this.#store.header.positions, resourceType) ?? {}, url);
    return position === undefined ? undefined : this.#at(position);
  }

  searchParameters(base: string): Resource[] {
    return (own(this.#store.header.searchParameters, base) ?? []).map((position) => this.#at(position));
  }

  #at(position: number): Resource {
    const resource = this.#resources.get(position) ?? (JSON.parse(this.#store.text(position)) as Resource);
    this.#resources.set(position, resource);
    return resource;
  }

  get #store(): Store<PackHeader> {
    this.#opened ??= openStore<PackHeader>(packPath(this.#name));
    if (this.#opened) return this.#opened;
    throw new WorkbenchError(
      `The FHIR definitions in ${packPath(this.#name)} are missing or damaged.`,
      'Install the workbench again, or run "npm run build" in its source folder.',
    );
  }
}

function own<Value>(record: Record<string, Value>, key: string): Value | undefined {
  return Object.hasOwn(record, key) ? record[key] : undefined;
}
