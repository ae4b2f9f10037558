import { messageOf } from '../../../base/workbench-error.ts';
import type { JsonObject, Resource } from '../../../fhir/json-value.ts';
import type { Suite, Test } from '../../suite-schema.ts';
import { EXPORT_TAG } from '../script.ts';

import { ExportScope } from './export-scope.ts';
import { type ExportContext, NotExpressible, ScriptDraft } from './script-draft.ts';
import { type Prerequisites, prerequisitesOf, writeSetup } from './write-setup.ts';
import { writeTest } from './write-test.ts';

export interface ExportedScripts {
  /** Text by relative path: `scripts/`, `fixtures/` and `not-exported.txt`. */
  files: Map<string, string>;
  scripts: number;
  notExpressed: { id: string; reason: string }[];
}

function contextOf(suite: Suite): ExportContext {
  let serial = 0;
  const features = [
    ...suite.manifest.requires.map(({ feature }) => feature),
    ...suite.tests.flatMap(({ needs }) => needs ?? []),
  ];
  return {
    suite,
    fixtures: new Map(suite.fixtures.map((fixture) => [fixture.name, fixture])),
    resourceTypes: new Set([
      ...suite.fixtures.flatMap(({ resource }) => resource?.resourceType ?? []),
      ...features.flatMap((feature) => /^[A-Z]\w+/.exec(feature) ?? []),
    ]),
    required: new Set(suite.manifest.requires.filter(({ level }) => level === 'SHALL').map(({ feature }) => feature)),
    nextSerial: () => (serial += 1),
  };
}

function reasonOf(error: unknown): string {
  // A patch that leads nowhere is the one other way for a test to fail here.
  const reason =
    error instanceof NotExpressible ? error.message : `it has a mistake in it: ${messageOf(error).replace(/\.$/, '')}`;
  return `${reason.charAt(0).toUpperCase()}${reason.slice(1)}.`;
}

function listOrNone<Item>(items: Iterable<Item>): Item[] | undefined {
  const list = [...items];
  return list.length > 0 ? list : undefined;
}

function scriptOf(id: string, draft: ScriptDraft, setup: JsonObject[], test: JsonObject[]): Resource {
  const { manifest } = draft.context.suite;
  const profiles = [...draft.profiles];
  const { isR5 } = draft;
  const teardown = [...draft.created]
    .toReversed()
    .map((targetId) => ({ operation: { type: draft.operationCode('delete'), encodeRequestUrl: true, targetId } }));
  return {
    resourceType: 'TestScript',
    id,
    meta: { tag: [EXPORT_TAG] },
    url: `urn:fhir-workbench:testscript:${encodeURIComponent(manifest.name.toWellFormed())}:${id}`,
    name: `Script_${id.replace(/\W/g, '_')}`,
    title: `${manifest.title ?? manifest.name}: ${id}`,
    status: 'active',
    fixture: listOrNone(draft.fixtures.values()),
    profile: listOrNone(profiles.map(([url, own]) => (isR5 ? url : { id: own, reference: url }))),
    _profile: isR5 ? listOrNone(profiles.map(([, own]) => ({ id: own }))) : undefined,
    variable: listOrNone(draft.variables.values()),
    setup: setup.length > 0 ? { action: setup } : undefined,
    test,
    teardown: teardown.length > 0 ? { action: teardown } : undefined,
  };
}

function exportGroup(tests: Test[], prerequisites: Prerequisites, context: ExportContext, into: ExportedScripts): void {
  const draft = new ScriptDraft(context);
  const giveUp = ({ id }: Test, error: unknown): void => void into.notExpressed.push({ id, reason: reasonOf(error) });
  let setup: ReturnType<typeof writeSetup>;
  try {
    setup = writeSetup(prerequisites, draft);
  } catch (error) {
    for (const test of tests) giveUp(test, error);
    return;
  }
  const written = tests.flatMap((test) => {
    try {
      return [draft.attempt(() => writeTest(test, new ExportScope(draft, setup.shared)))];
    } catch (error) {
      giveUp(test, error);
      return [];
    }
  });
  if (written.length === 0) return;
  into.scripts += 1;
  const subject = (tests[0]?.id ?? '')
    .split('/')
    .slice(0, 2)
    .join('-')
    .replace(/[^A-Za-z0-9]+/g, '-')
    .slice(0, 56);
  const id = `${String(into.scripts).padStart(4, '0')}-${subject}`;
  into.files.set(
    `scripts/${id}.json`,
    `${JSON.stringify(scriptOf(id, draft, setup.actions, written), undefined, 2)}\n`,
  );
  for (const [path, text] of draft.files) into.files.set(path, text);
}

/** The suite's tests as TestScripts of its FHIR release. A test that a script would judge differently is listed instead. */
export function exportScripts(suite: Suite): ExportedScripts {
  const context = contextOf(suite);
  const exported: ExportedScripts = { files: new Map(), scripts: 0, notExpressed: [] };
  const off = new Set(suite.manifest.switchedOff);
  const tests = suite.tests.filter(({ id }) => !off.has(id));
  const keyOf = (test: Test): string =>
    JSON.stringify([test.id.split('/').slice(0, 2), prerequisitesOf(test, context)]);
  for (const group of Map.groupBy(tests, keyOf).values()) {
    if (group[0]) exportGroup(group, prerequisitesOf(group[0], context), context, exported);
  }
  const lines = exported.notExpressed.map(({ id, reason }) => `${id}: ${reason}\n`);
  if (lines.length > 0) exported.files.set('not-exported.txt', lines.join(''));
  return exported;
}
