import type { RunReport } from './run-report.ts';

export const JSON_REPORT_VERSION = 1;

/** The whole run with its evidence, a result to a line. */
export function* jsonReport({ run, profiles, gaps, waivers, results }: RunReport): Generator<string> {
  yield `${JSON.stringify({ formatVersion: JSON_REPORT_VERSION, run, profiles, gaps, waivers }).slice(0, -1)},"results":[`;
  let separator = '\n';
  for (const result of results()) {
    yield separator + JSON.stringify(result);
    separator = ',\n';
  }
  yield '\n]}\n';
}
