import { WorkbenchError } from '../base/workbench-error.ts';
import { describeProblems, parseChecked, placeProblems, type Checked, type TextProblem } from './parse-checked.ts';
import { readSuite } from './read-suite.ts';
import { AUTHORED, MANIFEST, readManifest, readTestFile, writeSuiteFile } from './suite-files.ts';
import { testSchema, type Suite, type Test } from './suite-schema.ts';
import { suiteText } from './suite-text.ts';
import { problemsOfTest } from './test-problems.ts';
import { putInAuthoredFile } from './write-suite.ts';

function parseTest(suite: Pick<Suite, 'fixtures'>, text: string): Checked<Test> {
  const checked = parseChecked(text, testSchema);
  if (!('value' in checked)) return checked;
  const problems = problemsOfTest(checked.value, new Map(suite.fixtures.map((fixture) => [fixture.name, fixture])));
  return problems.length > 0 ? { problems: placeProblems(text, problems) } : checked;
}

export function testText(test: Test): string {
  return suiteText(test);
}

/** What is wrong with the text of one test, if it were added to this suite. */
export function checkTest(suite: Pick<Suite, 'fixtures'>, text: string): TextProblem[] {
  const checked = parseTest(suite, text);
  return 'problems' in checked ? checked.problems : [];
}

/** Adds the test, or replaces the one with its id. A generated test stays behind the edit, to go back to. */
export function saveTest(folder: string, text: string): Test {
  const suite = readSuite(folder);
  const checked = parseTest(suite, text);
  if ('problems' in checked) {
    throw new WorkbenchError(`The test was not saved (${describeProblems(checked.problems)}).`, 'Correct it first.');
  }
  const { file } = suite.origins.get(checked.value.id) ?? {};
  putInAuthoredFile(folder, file?.startsWith(`${AUTHORED}/`) ? file : `${AUTHORED}/tests.json`, [checked.value]);
  return checked.value;
}

/** Removes a test of the user's own. Removing an edit brings the generated test back. */
export function deleteTest(folder: string, id: string): void {
  const { file, origin } = readSuite(folder).origins.get(id) ?? {};
  if (file === undefined) throw new WorkbenchError(`The suite has no test "${id}".`, 'Check the id.');
  if (origin !== 'authored' && !file.startsWith(`${AUTHORED}/`)) {
    throw new WorkbenchError(`The test "${id}" is generated, so it would come back.`, 'Switch it off instead.');
  }
  const content = readTestFile(folder, file);
  writeSuiteFile(folder, file, { ...content, tests: content.tests?.filter((test) => test.id !== id) });
}

export function switchTests(folder: string, ids: readonly string[], on: boolean): void {
  const manifest = readManifest(folder);
  const off = new Set(manifest.switchedOff);
  const switchedOff = on ? off.difference(new Set(ids)) : off.union(new Set(ids));
  writeSuiteFile(folder, MANIFEST, { ...manifest, switchedOff: [...switchedOff].sort() });
}
