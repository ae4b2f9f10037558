import { trendOf } from '../../history/trend.ts';
import { FORMATS } from '../../reports/formats.ts';
import type { HandlersOf } from '../api/api.ts';
import { fileContent } from '../file-content.ts';
import type { Services } from '../services.ts';
import { certifyRun, verifyFile } from './certification.ts';
import { reportText, trendHtml } from './reports.ts';

export function reportHandlers(services: Services): HandlersOf<'reports.'> {
  return {
    'reports.run': ({ runId, format }) => {
      const { extension, mediaType } = FORMATS[format];
      return fileContent(`run-${runId}.${extension}`, mediaType, [...reportText(services, runId, format)].join(''));
    },
    'reports.trend': (filter) => fileContent('trend.html', 'text/html', trendHtml(trendOf(services.database, filter))),
    'reports.certify': ({ runId, attestation }) => {
      const { html, archive, fingerprint } = certifyRun(services, runId, attestation);
      services.workspace.saveSettings({ ...services.workspace.settings(), attestation });
      const name = `${attestation.product}-${attestation.productVersion}-self-certification`;
      return {
        report: fileContent(`${name}.html`, 'text/html', html),
        archive: fileContent(`${name}.zip`, 'application/zip', archive),
        fingerprint,
      };
    },
    'reports.verify': ({ path }) => verifyFile(services, path),
  };
}
