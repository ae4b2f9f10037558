import { decodeText } from '../fhir/decode-text.ts';
import { FAULTS } from '../sandbox/faults.ts';
import { workbenchVersion } from '../base/installation.ts';
import type { HandlersOf } from './api/api.ts';
import type { GuideLibrary } from './guides/guide-library.ts';
import type { Services } from './services.ts';
import { storeUpload } from './uploads.ts';

export function appHandlers(
  { workspace, host, jobs }: Services,
  guides: GuideLibrary,
): HandlersOf<'app.' | 'settings.' | 'files.' | 'jobs.'> {
  return {
    'app.info': async () => ({
      version: workbenchVersion(),
      dataFolder: workspace.folder,
      hasKeychain: (await host.keychain?.()) !== undefined,
      sandboxFaults: Object.entries(FAULTS).map(([name, description]) => ({ name, description })),
    }),
    'settings.get': () => workspace.settings(),
    'settings.save': (settings) => {
      workspace.saveSettings(settings);
      guides.closeAll();
      return settings;
    },
    'files.upload': ({ files }) => ({ path: storeUpload(workspace, files) }),
    'files.decode': ({ name, base64 }) => ({ text: decodeText(Buffer.from(base64, 'base64'), name) }),
    'jobs.cancel': ({ jobId }) => {
      jobs.cancel(jobId);
      return null;
    },
  };
}
