import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { counted } from '../../engine/base/counted.ts';
import { WorkbenchError } from '../../engine/base/workbench-error.ts';
import { writeWhole } from '../../engine/workbench/files.ts';
import { bundledGuides } from '../../engine/workbench/guides/guide-library.ts';
import { exportSuite } from '../../engine/workbench/suites/export-scripts.ts';
import { bundledSuites, locateSuite, ownSuites } from '../../engine/workbench/suites/locate-suite.ts';
import { listedSuite, suiteDetail } from '../../engine/workbench/suites/suite-views.ts';
import { describeCoverage } from '../../engine/workbench/vocabulary.ts';
import type { FormatFlag, Invocation } from '../action.ts';
import { oneLine, print, printJson, tableLines } from '../output/terminal.ts';

export function list({ workspace, flags }: Invocation<FormatFlag>): number {
  const guides = bundledGuides();
  const suites = [...bundledSuites(), ...ownSuites(workspace)].map((location) => listedSuite(location));
  if (flags.format === 'json') printJson({ guides, suites });
  else {
    print(
      ...tableLines([
        ['Guide', 'FHIR', 'Title'],
        ...guides.map(({ name, fhirVersion, title }) => [name, fhirVersion, title]),
      ]),
      '',
    );
    const rows = suites.map(({ id, origin, testCount, problem }) => [basename(id), origin, problem ?? testCount]);
    print(...tableLines([['Suite', 'Origin', 'Tests'], ...rows]));
  }
  return 0;
}

export function coverage({ workspace, args: [suite = ''], flags }: Invocation<FormatFlag>): number {
  const { coverage: counts, rules } = suiteDetail(locateSuite(workspace, suite));
  if (!counts) throw new WorkbenchError('TestScripts are not tied to the rules of a guide.', 'Give a generated suite.');
  const gaps = rules.filter(({ status }) => status !== 'covered');
  if (flags.format === 'json') printJson({ ...counts, rules });
  else
    print(
      ...gaps.map(({ status, rule, reason = '' }) => oneLine(`${status}: ${rule}: ${reason}`)),
      describeCoverage(counts),
    );
  return 0;
}

export function exportScripts({
  workspace,
  args: [suite = ''],
  flags,
}: Invocation<FormatFlag & { out: string }>): number {
  if (existsSync(flags.out) && (!statSync(flags.out).isDirectory() || readdirSync(flags.out).length > 0)) {
    throw new WorkbenchError(`${flags.out} is not an empty folder.`, 'Choose an empty or new folder.');
  }
  const { files, scripts, notExpressed } = exportSuite(workspace, suite);
  for (const [path, text] of files) writeWhole(join(flags.out, path), [text]);
  if (flags.format === 'json') printJson({ scripts, notExpressed });
  else {
    const reasons = [...Map.groupBy(notExpressed, ({ reason }) => reason)];
    print(
      `Wrote ${counted(scripts, 'TestScript')} to ${oneLine(flags.out)}.`,
      ...reasons.map(([reason, tests]) => oneLine(`Not expressed (${counted(tests.length, 'test')}): ${reason}`)),
    );
  }
  return 0;
}
