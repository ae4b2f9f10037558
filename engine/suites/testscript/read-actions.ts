import { type JsonObject, objectsOf } from '../../fhir/json-value.ts';
import { flagAt, objectAt, textAt } from './script-document.ts';
import type { Action, Assert, Operation, Subtest } from './script.ts';

const OPERATION_TEXTS = [
  'label',
  'description',
  'method',
  'resource',
  'accept',
  'contentType',
  'params',
  'url',
  'requestId',
  'responseId',
  'sourceId',
  'targetId',
] as const;
const ASSERT_SUBJECTS = [
  'contentType',
  'expression',
  'path',
  'headerField',
  'minimumId',
  'requestMethod',
  'requestURL',
  'resource',
  'response',
  'responseCode',
  'validateProfileId',
  'compareToSourceExpression',
  'compareToSourcePath',
] as const;
const ASSERT_TEXTS = [
  'label',
  'description',
  'direction',
  'sourceId',
  'operator',
  'value',
  'compareToSourceId',
] as const;

export function textsAt<Name extends string>(owner: JsonObject, names: readonly Name[]): Partial<Record<Name, string>> {
  return Object.fromEntries(names.map((name) => [name, textAt(owner, name)])) as Partial<Record<Name, string>>;
}

/** Vendors publish the same extension under several hosts, so only the end of its URL is compared. */
function extensionsNamed(owner: JsonObject | undefined, ending: string): JsonObject[] {
  return objectsOf(owner?.extension).filter((extension) => textAt(extension, 'url')?.endsWith(ending));
}

export function extensionValue(owner: JsonObject | undefined, ending: string): string | undefined {
  const [extension] = extensionsNamed(owner, ending);
  const name = Object.keys(extension ?? {}).find((key) => key.startsWith('value'));
  return name && textAt(extension, name);
}

export function unknownModifier(owner: JsonObject): string | undefined {
  const modifier = objectAt(owner, 'modifierExtension');
  return modifier && `it has the modifier extension ${textAt(modifier, 'url')}, which the workbench does not know`;
}

function ruleIn(assert: JsonObject, script: JsonObject): string | undefined {
  const [extension] = [...extensionsNamed(assert, 'assert-rule'), ...extensionsNamed(assert, 'assert-ruleset')];
  const element = objectAt(assert, 'rule') ?? objectAt(assert, 'ruleset');
  if (!extension && !element) return undefined;
  const id = extensionValue(extension, 'Id') ?? textAt(element, 'ruleId') ?? textAt(element, 'rulesetId') ?? '';
  const declaration = extensionsNamed(script, 'testscript-rule').find((rule) => extensionValue(rule, 'ruleId') === id);
  const language = /\.groovy$/i.test(extensionValue(declaration, 'path') ?? '') ? 'Groovy' : 'external';
  return `it calls the ${language} rule "${id}", and the workbench runs no code from a script`;
}

function subtestIn(assert: JsonObject): Subtest | undefined {
  const [extension] = [
    ...extensionsNamed(assert, '/assert-subtest'),
    ...extensionsNamed(assert, '/assert-subtest-each'),
  ];
  if (!extension) return undefined;
  return {
    scriptName: extensionValue(extension, 'testName') ?? '',
    bindings: extensionsNamed(extension, 'bindVariable').map((binding) => ({
      from: extensionValue(binding, 'bindSource') ?? '',
      to: extensionValue(binding, 'bindTarget') ?? '',
    })),
    eachInto: extensionValue(extension, 'bindEachTarget'),
    allMustPass: extensionValue(extension, 'allMustPass') !== 'false',
  };
}

function readAssert(assert: JsonObject, script: JsonObject): Assert {
  const subjects = textsAt(assert, ASSERT_SUBJECTS);
  const subtest = subtestIn(assert);
  const navigationLinks = flagAt(assert, 'navigationLinks');
  const hasSubject = subtest || navigationLinks !== undefined || Object.values(subjects).some(Boolean);
  const extension = textAt(objectAt(assert, 'extension'), 'url');
  const unclear = extension
    ? `it relies on the extension ${extension}, which the workbench does not know`
    : 'it states nothing to check';
  const manual = textAt(assert, 'operator') === 'manualEval' ? 'it asks for a person to judge the result' : undefined;
  return {
    is: 'assert',
    ...textsAt(assert, ASSERT_TEXTS),
    ...subjects,
    subtest,
    navigationLinks: navigationLinks ?? false,
    warningOnly: flagAt(assert, 'warningOnly') ?? false,
    stopTestOnFail: (textAt(assert, 'stopTestOnFail') ?? extensionValue(assert, 'stopTestOnFail')) !== 'false',
    unsupported: unknownModifier(assert) ?? ruleIn(assert, script) ?? manual ?? (hasSubject ? undefined : unclear),
  };
}

function readOperation(operation: JsonObject): Operation {
  return {
    is: 'operation',
    ...textsAt(operation, OPERATION_TEXTS),
    type: textAt(objectAt(operation, 'type'), 'code') ?? textAt(operation, 'type'),
    destination: Number(textAt(operation, 'destination') ?? 1),
    encodeRequestUrl: flagAt(operation, 'encodeRequestUrl') ?? true,
    headers: objectsOf(operation.requestHeader).map((header) => [
      textAt(header, 'field') ?? '',
      textAt(header, 'value') ?? '',
    ]),
    unsupported: unknownModifier(operation),
  };
}

/** The actions of a setup, a test or a teardown. */
export function readActions(section: JsonObject | undefined, script: JsonObject): Action[] {
  return objectsOf(section?.action).flatMap((action) => {
    const actions = [
      ...objectsOf(action.operation).map(readOperation),
      ...objectsOf(action.assert).map((assert) => readAssert(assert, script)),
    ];
    // An action of some other kind must not vanish, or its test would pass without it.
    if (actions.length === 0) actions.push(readAssert(action, script));
    const modifier = unknownModifier(action) ?? unknownModifier(section ?? {});
    return actions.map((each) => ({ ...each, unsupported: modifier ?? each.unsupported }));
  });
}
