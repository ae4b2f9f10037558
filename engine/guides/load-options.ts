import type { FhirVersion } from '../fhir/versions.ts';

export interface LoadOptions {
  /** The release for sources without a manifest. A manifest that names another is an error, so never pass a default. */
  fhirVersion?: FhirVersion;
  /** Also set by FHIR_WORKBENCH_OFFLINE=1. */
  offline?: boolean;
  /** Defaults to FHIR_WORKBENCH_REGISTRY. */
  registryUrl?: string;
  /** The standard FHIR package cache, which is only read. Defaults to FHIR_WORKBENCH_PACKAGE_CACHE, then ~/.fhir/packages. */
  packageCache?: string;
  /** Where downloads and indexed archives are kept. Without it nothing is written. */
  cacheFolder?: string;
  /** For registry requests, such as one that goes through a proxy. */
  fetch?: typeof fetch;
  onProgress?: (message: string) => void;
  signal?: AbortSignal;
}
