import { expect, test } from 'vitest';
import { errorsIn, observation, patient } from './harness.ts';

const BASE = 'https://server.test';
const entryOf = (resource, more) => ({ fullUrl: `${BASE}/${resource.resourceType}/${resource.id}`, resource, ...more });
const bundle = (type, entry, more) => ({ resourceType: 'Bundle', type, entry, ...more });
const person = patient({ id: '1', meta: { versionId: '2' } });

function documentAbout(reference, others, more) {
  const composition = {
    resourceType: 'Composition',
    id: 'c',
    status: 'final',
    type: { text: 'Note' },
    date: '2024',
    title: 'Note',
    author: [{ reference }],
  };
  const identity = { identifier: { system: 'urn:test:a', value: '1' }, timestamp: '2024-05-31T10:00:00Z' };
  return bundle(
    'document',
    [composition, ...others].map((each) => entryOf(each)),
    { ...identity, ...more },
  );
}

function search(entry, ...relations) {
  const link = ['self', ...relations].map((relation) => ({ relation, url: `${BASE}/Patient?active=true` }));
  return bundle('searchset', [entry], { link });
}

const mode = (name) => ({ search: { mode: name } });
const mood = observation({ id: 'o', subject: { reference: 'Patient/1' } });

test.each([
  ['a document linked both ways', documentAbout('Patient/1', [person, mood])],
  ['a reference to a version', documentAbout('Patient/1/_history/2', [person])],
  [
    'a transaction without fullUrls',
    bundle('transaction', [{ resource: mood, request: { method: 'POST', url: 'Observation' } }]),
  ],
  ['an included resource', search(entryOf(mood, mode('include')), 'next')],
  [
    'an outcome without a fullUrl',
    search({
      resource: { resourceType: 'OperationOutcome', issue: [{ severity: 'warning', code: 'value' }] },
      ...mode('outcome'),
    }),
  ],
])('accepts %s', (_, resource) => expect(errorsIn(resource)).toBe(''));

test.each([
  ['a fullUrl on each entry', bundle('collection', [{ resource: person }])],
  ['an absolute URL', bundle('collection', [{ fullUrl: 'Patient/1', resource: person }])],
  ['end in /Patient/1', bundle('collection', [{ fullUrl: `${BASE}/Patient/2`, resource: person }])],
  ['bdl-7', bundle('collection', [entryOf(person), entryOf(person)])],
  [
    'one entry for Patient/1',
    bundle('collection', [entryOf(mood), entryOf(person), entryOf({ ...person, meta: { versionId: '3' } })]),
  ],
  [
    'got one to Observation',
    bundle('collection', [
      entryOf({ ...mood, subject: { reference: 'urn:a:b' } }),
      { fullUrl: 'urn:a:b', resource: mood },
    ]),
  ],
  ['as Type/id', bundle('collection', [entryOf({ ...mood, subject: { reference: '1' } })])],
  ['an entry for Patient/2', documentAbout('Patient/2', [])],
  ['an entry for Patient/1/_history/1', documentAbout('Patient/1/_history/1', [person])],
  ['no link to or from', documentAbout('Patient/1', [person, patient({ id: 'stray' })])],
  ['no paging links', documentAbout('Patient/1', [person], { link: [{ relation: 'next', url: BASE }] })],
  ['the stylesheet', documentAbout('Patient/1', [person], { link: [{ relation: 'stylesheet', url: 'Binary/css' }] })],
  ['bdl-12', bundle('message', [entryOf(person)])],
  ['a MessageHeader as the first entry', bundle('message', undefined)],
  ['a match of type Patient', search(entryOf(mood, mode('match')))],
  ['an OperationOutcome', search(entryOf(person, mode('outcome')))],
  ['an id on a search result', search({ fullUrl: 'urn:a:b', resource: patient({}), ...mode('match') })],
  ['one "next" link', search(entryOf(person), 'next', 'next')],
])('expects %s', (message, resource) => expect(errorsIn(resource)).toContain(message));
