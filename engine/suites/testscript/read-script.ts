import { WorkbenchError } from '../../base/workbench-error.ts';
import { isObject, type JsonObject, listOf, objectsOf } from '../../fhir/json-value.ts';
import { LEVELS } from '../../results/result.ts';
import { extensionValue, readActions, textsAt, unknownModifier } from './read-actions.ts';
import { flagAt, linkIn, objectAt, parseScriptDocument, type ScriptDocument, textAt } from './script-document.ts';
import { EXPORT_TAG, type Script, type ScriptFixture, type ScriptTest } from './script.ts';

type Resolve = (reference: string) => string;

export function idPrefixOf(file: string): string {
  return `testscript/${file}`;
}

function readFixtures(root: JsonObject, resolve: Resolve): ScriptFixture[] {
  return objectsOf(root.fixture).map((fixture, index) => {
    const id = textAt(fixture, 'id') ?? `fixture ${index + 1}`;
    const reference = linkIn(fixture.resource);
    if (!reference)
      throw new WorkbenchError(`Its fixture "${id}" refers to no resource.`, 'Give it a resource reference.');
    const [autocreate = false, autodelete = false] = [flagAt(fixture, 'autocreate'), flagAt(fixture, 'autodelete')];
    return { id, autocreate, autodelete, text: resolve(reference) };
  });
}

/** What only some tests need, or only describes the script, is no reason to refuse it. */
function optional<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof WorkbenchError) return undefined;
    throw error;
  }
}

function readProfiles(root: JsonObject, resolve: Resolve): Map<string, string> {
  const siblings = listOf(root._profile);
  return new Map(
    listOf(root.profile).map((profile, index) => {
      const holder = isObject(profile) ? profile : siblings[index];
      const link = linkIn(profile) ?? '';
      const canonical = optional(() => textAt(parseScriptDocument(resolve(link)).root, 'url')) ?? link;
      return [(isObject(holder) && textAt(holder, 'id')) || link, canonical];
    }),
  );
}

function readRequirements(root: JsonObject, resolve: Resolve): string[] {
  return objectsOf(objectAt(root, 'metadata')?.capability)
    .filter((capability) => flagAt(capability, 'required') && Number(textAt(capability, 'destination') ?? 1) === 1)
    .flatMap((capability) => optional(() => resolve(linkIn(capability.capabilities) ?? '')) ?? []);
}

function readTests(root: JsonObject, file: string, isExported: boolean): ScriptTest[] {
  const scriptTitle = textAt(root, 'title') ?? textAt(root, 'name') ?? file;
  const taken = new Set<string>();
  // A script that only loads data has a setup and nothing else.
  return objectsOf(root.test ?? root.setup).map((test, index): ScriptTest => {
    const { id, name, description } = textsAt(test, ['id', 'name', 'description']);
    const common = { kind: 'testscript', actions: readActions(test, root) } as const;
    const level = LEVELS.find((each) => isExported && description?.startsWith(`${each}: `));
    if (level && name && description) return { ...common, id: name, level, title: description.slice(level.length + 2) };
    const own = id ?? name?.replace(/[^\p{L}\p{N}.]+/gu, '-').replace(/^-|-$/g, '') ?? '';
    const unique = own === '' || taken.has(own) ? `${own}#${index + 1}` : own;
    taken.add(unique);
    const title = `${scriptTitle}: ${name ?? id ?? (root.test ? `test ${index + 1}` : 'setup')}`;
    return { ...common, id: `${idPrefixOf(file)}/${unique}`, level: 'SHALL', title, description };
  });
}

function whyForClients(root: JsonObject, tests: ScriptTest[]): string | undefined {
  const origins = objectsOf(root.origin);
  if (origins.some((origin) => extensionValue(origin, 'SUT') === 'true'))
    return 'it marks its origin as the system under test';
  const bodyless = tests
    .flatMap(({ actions }) => actions)
    .find(
      (action) =>
        action.is === 'operation' &&
        !action.sourceId &&
        /^(create|update|updateCreate|transaction|batch)$/.test(action.type ?? ''),
    );
  return origins.length > 0 && bodyless ? 'it waits for its origin to supply the resources' : undefined;
}

/** Throws a WorkbenchError that says why the script cannot be used. `readFile` gives the text that a reference names. */
export function readScript({ root, contained }: ScriptDocument, file: string, readFile: Resolve): Script {
  const modifier = unknownModifier(root);
  if (modifier)
    throw new WorkbenchError(`It cannot be run: ${modifier}.`, 'Run it with the engine that it was written for.');
  const resolve: Resolve = (reference) => {
    const text = reference.startsWith('#') ? contained.get(reference.slice(1)) : readFile(reference);
    if (text !== undefined) return text;
    throw new WorkbenchError(`It has no contained resource "${reference}".`, 'Correct the reference.');
  };
  const isExported = objectsOf(objectAt(root, 'meta')?.tag).some(
    (tag) => textAt(tag, 'system') === EXPORT_TAG.system && textAt(tag, 'code') === EXPORT_TAG.code,
  );
  const tests = readTests(root, file, isExported);
  if (tests.length === 0) throw new WorkbenchError('It has no tests.', 'Add a test with at least one action.');
  const setup = root.test ? readActions(objectAt(root, 'setup'), root) : [];
  const teardown = readActions(objectAt(root, 'teardown'), root);
  const testsClient = whyForClients(root, tests);
  return {
    file,
    name: textAt(root, 'name') ?? file,
    url: textAt(root, 'url'),
    isExported,
    testsClient,
    hasOrigin: root.origin !== undefined,
    destinations: [setup, ...tests.map(({ actions }) => actions), teardown]
      .flat()
      .reduce(
        (most, action) => (action.is === 'operation' && action.destination > most ? action.destination : most),
        1,
      ),
    requires: readRequirements(root, resolve),
    fixtures: testsClient ? [] : readFixtures(root, resolve),
    profiles: readProfiles(root, resolve),
    variables: objectsOf(root.variable).map((variable) => ({
      ...textsAt(variable, ['defaultValue', 'expression', 'path', 'headerField', 'sourceId']),
      name: textAt(variable, 'name') ?? '',
      description: textAt(variable, 'description') ?? textAt(variable, 'hint'),
    })),
    setup,
    tests,
    teardown,
  };
}
