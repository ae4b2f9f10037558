import { cpSync, existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { WorkbenchError } from '../../base/workbench-error.ts';
import { Documents } from '../../history/documents.ts';
import { readSuite } from '../../suites/read-suite.ts';
import { isSuiteFolder, MANIFEST, readManifest, writeSuiteFile } from '../../suites/suite-files.ts';
import type { HandlersOf } from '../api/api.ts';
import type { SuiteDetail, SuiteSummary } from '../api/suite-views.ts';
import { fileNameFor } from '../data-folder.ts';
import type { GuideLibrary } from '../guides/guide-library.ts';
import { openGuide } from '../guides/open-guide.ts';
import type { Services } from '../services.ts';
import { generateInto } from './generate.ts';
import {
  bundledSuites,
  editableFolder,
  locateSuite,
  ownSuites,
  ownSuitesFolder,
  type SuiteLocation,
} from './locate-suite.ts';
import { listedSuite, suiteDetail, summaryOf } from './suite-views.ts';

export function suiteHandlers(services: Services, guides: GuideLibrary): HandlersOf<'suites.'> {
  const { workspace, jobs } = services;
  const imported = (): Documents<SuiteLocation> => new Documents(services.database, 'suite');
  const detailAt = (path: string): SuiteDetail => suiteDetail(locateSuite(workspace, path), guides.list());
  const summaryAt = (path: string): SuiteSummary => summaryOf(detailAt(path));
  const folderFor = (name: string): string => join(ownSuitesFolder(workspace), fileNameFor(name));
  let bundled: SuiteSummary[] | undefined;

  return {
    'suites.list': () => {
      const locations = [
        ...ownSuites(workspace),
        ...imported()
          .all()
          .map(({ content }) => content),
      ];
      const distinct = [...new Map(locations.map((location) => [location.id, location])).values()];
      const known = guides.list();
      const listed = (location: SuiteLocation): SuiteSummary => listedSuite(location, known);
      bundled ??= bundledSuites().map(listed);
      return [...distinct.map(listed), ...bundled];
    },
    'suites.get': ({ suiteId }) => detailAt(suiteId),
    'suites.generate': ({ guideId, name: given, suiteId, kinds, jobId, ...options }) =>
      jobs.run(jobId, async (job) => {
        const summary = guides.find(guideId);
        const existing = suiteId && editableFolder(workspace, suiteId);
        const usualName = summary.bundled ? `my-${summary.name}` : summary.name;
        const name = existing ? readManifest(existing).name : given?.trim() || usualName;
        const open = await openGuide(workspace, summary.sources, job);
        const folder = existing || folderFor(name);
        if (isSuiteFolder(folder) && readManifest(folder).guide.name !== open.guide.name) {
          throw new WorkbenchError(
            `The suite "${name}" belongs to another guide.`,
            'Choose that guide, or generate a suite under another name.',
          );
        }
        await generateInto(folder, open, {
          ...options,
          name,
          families: kinds,
          signal: job.signal,
          onProgress: ({ step, done, total }) => job.progress(step, done, total),
        });
        return summaryAt(folder);
      }),
    'suites.import': ({ path }) => {
      const location = locateSuite(workspace, path);
      const summary = summaryAt(path);
      if (location.origin !== 'bundled') imported().save(location.id, location);
      return summary;
    },
    'suites.copy': ({ suiteId, name }) => {
      const { path } = locateSuite(workspace, suiteId);
      // This manifest has absolute guide paths, which hold from the copy's folder too.
      const { manifest } = readSuite(path);
      const folder = folderFor(name);
      if (existsSync(folder))
        throw new WorkbenchError(`There is already a suite named "${name}".`, 'Choose another name.');
      cpSync(path, folder, { recursive: true });
      writeSuiteFile(folder, MANIFEST, { ...manifest, name });
      return summaryAt(folder);
    },
    // Only what the app made is deleted; an imported suite is just forgotten.
    'suites.remove': ({ suiteId }) => {
      const record = imported().named(suiteId);
      const own = ownSuites(workspace).find(({ id }) => id === suiteId);
      if (!record && !own)
        throw new WorkbenchError('That suite cannot be removed.', 'Choose one that you generated or imported.');
      if (record) imported().remove(record.id);
      if (own) rmSync(own.path, { recursive: true });
      return null;
    },
    'suites.exportScripts': async ({ suiteId }) =>
      (await import('./export-scripts.ts')).exportArchive(workspace, suiteId),
  };
}
