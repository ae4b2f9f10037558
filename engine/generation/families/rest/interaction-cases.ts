import type { Step } from '../../../suites/step-schema.ts';
import type { GenerationContext } from '../../context.ts';
import type { Case } from '../specimens/case.ts';
import type { Edit, Specimen } from '../specimens/specimen.ts';
import { get, given, holds, needsOf, readBack, update } from '../specimens/steps.ts';

const JSON_PATCH = 'application/json-patch+json';
const HAS_ID = { path: 'id', equals: '${made.id}', says: 'the resource has the id that was asked for' };
const IS_HISTORY = { path: 'type', equals: 'history', says: 'the Bundle is a history' };

function create(specimen: Specimen): Case {
  const { type, fixture } = specimen;
  const location = { matches: `(^|/)${type}/[A-Za-z0-9.-]{1,64}(/_history/[A-Za-z0-9.-]{1,64})?$` };
  return {
    name: 'create',
    title: `A create of ${type} gives 201 and a Location`,
    source: ['http.html#create', 'The server returns 201, and SHALL return a Location header with the new id.'],
    needs: needsOf(specimen, 'create'),
    steps: [{ do: 'create', label: 'Create it', fixture, expect: { status: [201], headers: { Location: location } } }],
  };
}

function read(specimen: Specimen): Case {
  return {
    name: 'read',
    title: `A read gives the ${specimen.type} that was asked for`,
    source: ['http.html#read', 'The resource that a read returns SHALL have the id in the URL.'],
    needs: needsOf(specimen, 'create', 'read'),
    steps: [given(specimen), get('Read it', '${made}', { status: [200], resourceType: specimen.type, that: [HAS_ID] })],
  };
}

function vread(specimen: Specimen): Case {
  const that = [HAS_ID, { path: 'meta.versionId', equals: '${made.versionId}', says: 'it is the version asked for' }];
  return {
    name: 'vread',
    title: `The current version of a ${specimen.type} can be read by its version id`,
    source: ['http.html#vread', 'The resource that a vread returns SHALL have the id and the version id in the URL.'],
    needs: needsOf(specimen, 'create', 'vread'),
    steps: [given(specimen), get('Read the version', '${made}/_history/${made.versionId}', { status: [200], that })],
  };
}

function vreadOld(specimen: Specimen, edit: Edit): Case {
  const that = [
    { path: 'meta.versionId', equals: '${made.versionId}', says: 'it is the version asked for' },
    holds(edit, edit.before, `${edit.path} has its old value`),
  ];
  const expect = [{ status: [200] }, { that, meaning: 'a vread of an old version gave another version' }];
  return {
    name: 'vread-old',
    title: `An earlier version of a ${specimen.type} is read as it was`,
    source: ['http.html#vread', 'A vread SHALL give the version in the URL. A server that keeps none answers 404.'],
    needs: needsOf(specimen, 'create', 'update', 'vread'),
    steps: [
      given(specimen),
      update(edit, { setup: true }),
      { ...get('Read the first version', '${made}/_history/${made.versionId}', expect), skipOn: [404] },
    ],
  };
}

function updates(specimen: Specimen, edit: Edit): Case {
  return {
    name: 'update',
    title: `An update changes a ${specimen.type}`,
    source: ['http.html#update', 'An update makes a new current version, and the server SHALL answer it with 200.'],
    needs: needsOf(specimen, 'create', 'update', 'read'),
    steps: [
      given(specimen),
      update(edit, { expect: { status: [200] } }),
      readBack(edit, 'after', 'an update was not stored'),
    ],
  };
}

function patches(specimen: Specimen, edit: Edit, { expectations }: GenerationContext): Case[] {
  const common = {
    do: 'request',
    label: 'Patch it',
    method: 'PATCH',
    url: '${made}',
    expect: { status: [200] },
  } satisfies Step;
  const place = edit.patch[0]?.path.replaceAll(/\/(\d+)/g, '[$1]').replaceAll('/', '.');
  const part = [
    { name: 'type', valueCode: 'replace' },
    { name: 'path', valueString: `${specimen.type}${place}` },
    { name: 'value', [`value${edit.type.charAt(0).toUpperCase()}${edit.type.slice(1)}`]: edit.after },
  ];
  const jsonPatch: Step = { ...common, headers: { 'Content-Type': JSON_PATCH }, text: JSON.stringify(edit.patch) };
  const fhirPatch: Step = {
    ...common,
    resource: { resourceType: 'Parameters', parameter: [{ name: 'operation', part }] },
  };
  const formats = [...expectations.patchFormats.keys()];
  const fhirFormat = formats.find((format) => format.startsWith('application/fhir+'));
  const each = (name: string, words: string, step: Step, needs: string[]): Case => ({
    name,
    title: `A ${words} changes a ${specimen.type}`,
    source: ['http.html#patch', 'The server SHALL apply the patch to its copy, and treat the result as an update.'],
    needs: [...needsOf(specimen, 'create', 'patch', 'read'), ...needs],
    steps: [given(specimen), step, readBack(edit, 'after', 'a patch was not applied')],
  });
  // Where the guide names no format, a server may take whichever it likes.
  if (formats.length === 0) {
    return [
      each('patch', 'JSON Patch', { ...jsonPatch, skipOn: [415] }, []),
      each('patch-fhirpath', 'FHIRPath Patch', fhirPatch, ['patch-format application/fhir+json']),
    ];
  }
  return [
    ...(formats.includes(JSON_PATCH) ? [each('patch', 'JSON Patch', jsonPatch, [`patch-format ${JSON_PATCH}`])] : []),
    ...(fhirFormat ? [each('patch-fhirpath', 'FHIRPath Patch', fhirPatch, [`patch-format ${fhirFormat}`])] : []),
  ];
}

/** That a read fails after a delete shows nothing unless one worked before it. */
export const READ_BEFORE: Step = { ...get('Read it', '${made}', { status: [200] }), setup: true };

export const READ_DELETED = get('Read it again', '${made}', {
  status: [404, 410],
  meaning: 'a deleted resource can still be read',
});

function deletes(specimen: Specimen): Case {
  const expect = { status: [200, 202, 204] };
  return {
    name: 'delete',
    title: `A deleted ${specimen.type} is gone`,
    source: ['http.html#delete', 'A delete is answered with 200, 202 or 204, and a later read with 410 or 404.'],
    needs: needsOf(specimen, 'create', 'delete', 'read'),
    // With 202 a server does not say when it will have done it.
    steps: [
      given(specimen),
      READ_BEFORE,
      { do: 'request', label: 'Delete it', method: 'DELETE', url: '${made}', expect, stopOn: [202] },
      READ_DELETED,
    ],
  };
}

function history(specimen: Specimen): Case {
  const edit = specimen.has('update') ? specimen.edit : undefined;
  const first = { ...HAS_ID, path: 'entry.first().resource.id' };
  const order = edit && {
    that: [holds(edit, edit.after, 'the first entry is the updated one', 'entry.first().resource.')],
    meaning: 'the history does not start with the newest version',
  };
  const expect = [{ status: [200], resourceType: 'Bundle', that: [IS_HISTORY, first] }, ...(order ? [order] : [])];
  return {
    name: 'history',
    title: `The history of a ${specimen.type} lists its versions, newest first`,
    source: ['http.html#history', 'A history is a Bundle of type history, sorted with the oldest versions last.'],
    needs: needsOf(specimen, 'create', 'history-instance', ...(edit ? ['update'] : [])),
    steps: [
      given(specimen),
      ...(edit ? [update(edit, { setup: true })] : []),
      get('Read its history', '${made}/_history', expect),
      // One right order could be chance.
      ...(order ? [get('Read its history again', '${made}/_history', order)] : []),
    ],
  };
}

function typeHistory(specimen: Specimen): Case {
  const { type } = specimen;
  const that = [
    IS_HISTORY,
    { path: 'entry.count() = 1', says: 'it holds the one entry that _count allows' },
    { path: `entry.resource.all($this is ${type})`, says: 'it holds no other type' },
  ];
  return {
    name: 'history-type',
    title: `The history of all ${type} resources can be read`,
    source: ['http.html#history', 'A history is a Bundle of type history, with no more entries than _count asks for.'],
    needs: needsOf(specimen, 'create', 'history-type'),
    steps: [
      given(specimen),
      get('Read the history', `${type}/_history?_count=1`, { status: [200], resourceType: 'Bundle', that }),
    ],
  };
}

/** A test of each interaction that the guide asks for on the type. */
export function* interactionCases(specimen: Specimen, context: GenerationContext): Generator<Case> {
  const { edit } = specimen;
  if (specimen.has('create')) yield create(specimen);
  if (specimen.has('read')) yield read(specimen);
  if (specimen.has('vread')) yield vread(specimen);
  if (edit && specimen.has('vread') && specimen.has('update')) yield vreadOld(specimen, edit);
  if (edit && specimen.has('update')) yield updates(specimen, edit);
  if (edit && specimen.has('patch')) yield* patches(specimen, edit, context);
  if (specimen.has('delete')) yield deletes(specimen);
  if (specimen.has('history-instance')) yield history(specimen);
  if (specimen.has('history-type')) yield typeHistory(specimen);
}
