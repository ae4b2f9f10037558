import { FORMATS } from '../../reports/formats.ts';
import { importReports } from '../../reports/report-import.ts';
import { runReport } from '../../reports/run-report.ts';
import type { ReportFormat } from '../api/params.ts';
import type { Services } from '../services.ts';
import { readReportFile } from './report-file.ts';

export { trendReport as trendHtml } from '../../reports/trend-report.ts';

export function reportText({ database }: Services, runId: number, format: ReportFormat): Iterable<string> {
  return FORMATS[format].write(runReport(database, runId));
}

export function importReportFiles({ database }: Services, paths: string[], label?: string): number {
  return importReports(database, paths.map(readReportFile), label);
}
