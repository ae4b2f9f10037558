import { cpSync, existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { WorkbenchError } from '../../base/workbench-error.ts';
import { Documents } from '../../history/documents.ts';
import { readSuite } from '../../suites/read-suite.ts';
import { isSuiteFolder, MANIFEST, readManifest, writeSuiteFile } from '../../suites/suite-files.ts';
import type { HandlersOf } from '../api/api.ts';
import type { SuiteSummary } from '../api/suite-views.ts';
import { fileNameFor } from '../data-folder.ts';
import type { GuideLibrary } from '../guides/guide-library.ts';
import { openGuide } from '../guides/open-guide.ts';
import type { Services } from '../services.ts';
import { generateInto } from './generate.ts';
import { bundledSuites, locateSuite, ownSuites, ownSuitesFolder, type SuiteLocation } from './locate-suite.ts';
import { listedSuite, suiteDetail, summaryOf } from './suite-views.ts';

export function suiteHandlers(services: Services, guides: GuideLibrary): HandlersOf<'suites.'> {
  const { workspace, jobs } = services;
  const imported = (): Documents<SuiteLocation> => new Documents(services.database, 'suite');
  const summaryAt = (path: string): SuiteSummary => summaryOf(suiteDetail(locateSuite(workspace, path)));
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
      bundled ??= bundledSuites().map(listedSuite);
      return [...distinct.map(listedSuite), ...bundled];
    },
    'suites.get': ({ suiteId }) => suiteDetail(locateSuite(workspace, suiteId)),
    'suites.generate': ({ guideId, name: given, kinds, jobId, ...options }) =>
      jobs.run(jobId, async (job) => {
        const summary = guides.find(guideId);
        const name = given?.trim() || (summary.bundled ? `my-${summary.name}` : summary.name);
        const open = await openGuide(workspace, summary.sources, job);
        const folder = folderFor(name);
        if (isSuiteFolder(folder) && readManifest(folder).guide.name !== open.guide.name) {
          throw new WorkbenchError(`The suite "${name}" belongs to another guide.`, 'Choose another name.');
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
