import type { JsonObject } from '../fhir/json-value.ts';
import type { ParsedResource } from '../fhir/parsed-resource.ts';
import type { FhirVersion } from '../fhir/versions.ts';
import { compareVersions } from './canonical.ts';
import type { GuideFile } from './guide.ts';
import type { FhirPackage, PackageEntry } from './packages/fhir-package.ts';

export interface IndexedFile extends GuideFile {
  readonly entry: PackageEntry;
}

/** A package as one guide sees it: indexed by URL, with each resource parsed when it is first needed. */
export class PackageContents {
  readonly files: readonly IndexedFile[];
  readonly #byUrl: ReadonlyMap<string | undefined, IndexedFile[]>;

  constructor(source: FhirPackage, version: FhirVersion, onParse: (resource: JsonObject) => void) {
    this.files = source.entries.map((entry, position) => {
      let known: ParsedResource | undefined;
      const parsed = (): ParsedResource => {
        if (!known) {
          known = source.parse(position, version);
          onParse(known.resource);
        }
        return known;
      };
      return {
        entry,
        path: entry.path,
        parsed,
        get resource() {
          return parsed().resource;
        },
      };
    });
    this.#byUrl = Map.groupBy(this.files, ({ entry }) => entry.url);
  }

  /** The newest version first; of two copies, one with a snapshot. */
  withUrl(resourceType: string, url: string): IndexedFile[] {
    return (this.#byUrl.get(url) ?? [])
      .filter(({ entry }) => entry.resourceType === resourceType)
      .sort(
        ({ entry: left }, { entry: right }) =>
          compareVersions(right.version, left.version) || Number(right.hasSnapshot) - Number(left.hasSnapshot) || 0,
      );
  }
}
