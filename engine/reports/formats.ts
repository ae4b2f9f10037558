import { csvReport } from './csv-report.ts';
import { htmlReport } from './html-report.ts';
import { jsonReport } from './json-report.ts';
import { junitReport } from './junit-report.ts';
import type { RunReport } from './run-report.ts';
import { testReport } from './test-report.ts';

interface Format {
  extension: string;
  mediaType: string;
  write(report: RunReport): Iterable<string>;
}

export const FORMATS = {
  html: { extension: 'html', mediaType: 'text/html', write: htmlReport },
  json: { extension: 'json', mediaType: 'application/json', write: jsonReport },
  junit: { extension: 'junit.xml', mediaType: 'application/xml', write: junitReport },
  csv: { extension: 'csv', mediaType: 'text/csv', write: csvReport },
  testreport: { extension: 'testreport.json', mediaType: 'application/fhir+json', write: testReport },
} satisfies Record<string, Format>;
