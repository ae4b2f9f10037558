import { WorkbenchError } from '../../base/workbench-error.ts';
import { checkTest, deleteTest, saveTest, switchTests, testText } from '../../suites/edit-suite.ts';
import { readSuite, type StoredSuite } from '../../suites/read-suite.ts';
import type { Test } from '../../suites/suite-schema.ts';
import type { HandlersOf } from '../api/api.ts';
import type { Services } from '../services.ts';
import { editableFolder, locateSuite } from './locate-suite.ts';
import { scriptText } from './scripts.ts';

function newTest({ origins }: StoredSuite): Test {
  let number = 1;
  while (origins.has(`rest/own/test-${number}`)) number += 1;
  return {
    id: `rest/own/test-${number}`,
    title: 'Reading an unknown Patient gives 404',
    kind: 'rest',
    level: 'SHALL',
    source: { text: 'Say here what demands this.' },
    steps: [{ do: 'request', method: 'GET', url: 'Patient/${unique}', expect: { status: [404] } }],
  };
}

export function testHandlers({ workspace }: Services): HandlersOf<'tests.'> {
  // Checking runs at each keystroke, and a large suite takes a while to read.
  let edited: StoredSuite | undefined;

  return {
    'tests.read': ({ suiteId, testId }) => {
      const { path, origin } = locateSuite(workspace, suiteId);
      if (origin === 'testscript') return { text: scriptText(path, testId) };
      edited = readSuite(path);
      const test = testId === undefined ? newTest(edited) : edited.tests.find(({ id }) => id === testId);
      if (!test) throw new WorkbenchError(`The suite has no test "${testId}".`, 'Choose one from its list.');
      return { text: testText(test) };
    },
    'tests.check': ({ suiteId, text }) => {
      const { path } = locateSuite(workspace, suiteId);
      if (edited?.folder !== path) edited = readSuite(path);
      return checkTest(edited, text).map(({ message, line, column }) => ({ message, position: { line, column } }));
    },
    'tests.save': ({ suiteId, text }) => ({ testId: saveTest(editableFolder(workspace, suiteId), text).id }),
    'tests.remove': ({ suiteId, testId }) => {
      deleteTest(editableFolder(workspace, suiteId), testId);
      return null;
    },
    'tests.switch': ({ suiteId, testIds, enabled }) => {
      switchTests(editableFolder(workspace, suiteId), testIds, enabled);
      return null;
    },
  };
}
