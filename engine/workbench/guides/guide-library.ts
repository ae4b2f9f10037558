import { WorkbenchError } from '../../base/workbench-error.ts';
import type { FhirVersion } from '../../fhir/versions.ts';
import { listBundledGuides } from '../../guides/bundled-guides.ts';
import { Documents } from '../../history/documents.ts';
import type { GuideSummary } from '../api/guide-views.ts';
import type { Job } from '../jobs.ts';
import type { Services } from '../services.ts';
import { openGuide, type OpenGuide } from './open-guide.ts';
import { lastingSource } from './sources.ts';

const MOST_OPEN = 3;

type ImportedGuide = Omit<GuideSummary, 'id' | 'bundled'>;

export function bundledGuides(): GuideSummary[] {
  return listBundledGuides().map(({ name, title, version, fhirVersion }) => ({
    id: name,
    name,
    title,
    version,
    fhirVersion,
    bundled: true,
    sources: [name],
  }));
}

/** The bundled and imported guides. An import records where a guide is, and the last few used stay open. */
export class GuideLibrary {
  readonly #services: Services;
  readonly #open = new Map<string, OpenGuide>();

  constructor(services: Services) {
    this.#services = services;
  }

  get #imported(): Documents<ImportedGuide> {
    return new Documents(this.#services.database, 'guide');
  }

  list(): GuideSummary[] {
    const imported = this.#imported
      .all()
      .map(({ id, content }) => ({ ...content, id: `imported-${id}`, bundled: false }));
    return [...imported, ...bundledGuides()];
  }

  find(id: string): GuideSummary {
    const found = this.list().find((guide) => guide.id === id);
    if (!found) throw new WorkbenchError(`There is no guide "${id}".`, 'Choose one from the list, or import it.');
    return found;
  }

  /** Importing the same source again reads it anew. */
  async add(given: string[], job: Job): Promise<GuideSummary> {
    const sources = given.map(lastingSource);
    const { name, title, version, fhirVersion } = (await openGuide(this.#services.workspace, sources, job)).guide;
    const { id } = this.#imported.save(sources[0] ?? name, { name, title, version, fhirVersion, sources });
    this.closeAll();
    return this.find(`imported-${id}`);
  }

  remove(id: string): void {
    if (this.find(id).bundled) throw new WorkbenchError('A bundled guide cannot be removed.', 'Leave it unused.');
    this.#imported.remove(Number(id.replace('imported-', '')));
  }

  /** Without an id, the bare core release. */
  async open(id: string | undefined, fhirVersion?: FhirVersion): Promise<OpenGuide> {
    const sources = id === undefined ? [] : this.find(id).sources;
    const key = id ?? `core ${fhirVersion}`;
    const open = this.#open.get(key) ?? (await openGuide(this.#services.workspace, sources, id ? {} : { fhirVersion }));
    this.#open.delete(key);
    this.#open.set(key, open);
    for (const stale of [...this.#open.keys()].slice(0, -MOST_OPEN)) this.#open.delete(stale);
    return open;
  }

  closeAll(): void {
    this.#open.clear();
  }
}
