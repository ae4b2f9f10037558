import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { installedPath } from '../base/installation.ts';
import type { JsonValue } from '../fhir/json-value.ts';
import type { FhirVersion } from '../fhir/versions.ts';
import { manifestFrom } from './packages/manifest.ts';
import { commonestRelease, DEFAULT_RELEASE } from './packages/release-of.ts';

export interface BundledGuide {
  /** What to give as a source. */
  name: string;
  title: string;
  description: string;
  version: string | undefined;
  fhirVersion: FhirVersion;
  /** The published package of which this guide holds a part. */
  excerptOf: string | undefined;
  folder: string;
}

export function listBundledGuides(): BundledGuide[] {
  const root = installedPath('igs');
  return readdirSync(root)
    .sort()
    .flatMap((name) => {
      const folder = join(root, name);
      const manifestPath = join(folder, 'package.json');
      const manifest =
        existsSync(manifestPath) && manifestFrom(JSON.parse(readFileSync(manifestPath, 'utf8')) as JsonValue);
      if (!manifest) return [];
      const { title = name, description = '', version, excerptOf, fhirVersions } = manifest;
      return [
        {
          name,
          title,
          description,
          version,
          fhirVersion: commonestRelease(fhirVersions) ?? DEFAULT_RELEASE,
          excerptOf,
          folder,
        },
      ];
    });
}
