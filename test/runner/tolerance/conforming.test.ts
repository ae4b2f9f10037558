import { describe, expect, it } from 'vitest';
import { runOne } from '../harness.ts';
import { CONFORMING, LACKING } from './conforming-habits.ts';
import { isCreate, isSearch, refusal, type Habit } from './disguise.ts';
import { runLmdi, serverWith } from './harness.ts';

const habitsNamed = (names: string[]) => names.map((name) => (CONFORMING[name] ?? LACKING[name])());
const described = (results) => results.map(({ id, status, message }) => `${id} ${status}: ${message}`);

/** Each of these would hide, or be hidden by, another habit. */
const ALTERNATIVES = [
  'delete gives 202',
  'writes give no body',
  '$validate gives 412',
  'absolute references',
  'a slow clock',
];
const BREAKING_A_SHOULD = ['times in UTC', 'strict handling ignored'];
/** LMDI prohibits a narrative, so a server that writes one does break it. */
const APART = [...ALTERNATIVES, ...BREAKING_A_SHOULD, 'narrative regenerated'];

describe('a conforming server', () => {
  it.each([
    ['most habits at once', Object.keys(CONFORMING).filter((name) => !APART.includes(name))],
    ['the other habits', ALTERNATIVES],
  ])('passes everything with %s, and is left as it was', async (_, names) => {
    const { having, remaining, left } = await runLmdi(habitsNamed(names));
    expect(described(having('fail', 'warn', 'skip', 'inconclusive', 'error'))).toEqual([]);
    expect([remaining, left]).toEqual([[], 0]);
  });

  it('is only warned where it breaks a SHOULD', async () => {
    const { having } = await runLmdi(habitsNamed(BREAKING_A_SHOULD), ['example/*', '*/strict']);
    expect(described(having('fail', 'inconclusive', 'error'))).toEqual([]);
    expect(new Set(having('warn').map(({ cause }) => cause))).toEqual(
      new Set(['A time was moved to another time zone', 'Strict handling was not honoured']),
    );
  });

  it.each([
    [['no XML', 'no $validate', 'no history', 'no transactions', 'no client ids', 'FHIRPath Patch alone']],
    [['no versions', 'no search', 'no patch']],
    [['no update', 'a sparse statement']],
  ])('has tests skipped, not failed, with %j', async (names) => {
    const { having, remaining, left } = await runLmdi(habitsNamed(names), [
      'capability/*',
      'rest/*',
      'bundle/*',
      'rule/*',
    ]);
    expect(described(having('fail', 'inconclusive', 'error'))).toEqual([]);
    expect(having('skip').length).toBeGreaterThan(0);
    expect([remaining, left]).toEqual([[], 0]);
  });

  it('is told of all that stays if it cannot delete', async () => {
    const { having, remaining, left } = await runLmdi(habitsNamed(['no delete']), ['rest/MedicationAdministration/*']);
    expect(described(having('fail', 'inconclusive', 'error'))).toEqual([]);
    expect(left).toBeGreaterThan(0);
    expect(remaining).toHaveLength(left);
  });

  it('is not failed for a type that the credentials may not touch', async () => {
    const forbidding: Habit = (call, next) => (call.path.startsWith('Patient') ? refusal(403) : next(call));
    const { having } = await runLmdi([forbidding], ['example/*']);
    expect(
      new Set(having('fail', 'warn', 'inconclusive', 'error').map(({ status, cause }) => `${status}: ${cause}`)),
    ).toEqual(new Set(['inconclusive: The credentials do not allow the request (403)']));
  });

  it('may write its own narrative', async () => {
    const { url } = await serverWith(habitsNamed(['narrative regenerated']));
    const text = { status: 'additional', div: '<div xmlns="http://www.w3.org/1999/xhtml">Mine</div>' };
    const { first } = await runOne(url, [
      { do: 'create', resource: { resourceType: 'Patient', text }, as: 'made' },
      { do: 'request', method: 'GET', url: '${made}', expect: { sameAs: 'made', conformsTo: 'Patient' } },
    ]);
    expect(first.status).toBe('pass');
  });

  it('is not failed for refusing an identifier that could not be made unique', async () => {
    const { url } = await serverWith([(call, next) => (isCreate(call) ? refusal(409, 'conflict') : next(call))]);
    for (const step of [
      { do: 'create', fixture: 'patient' },
      { do: 'accept', twin: 'patient' },
    ]) {
      const { first } = await runOne(url, [step], { assumes: ['the identifier is free'] });
      expect(first).toMatchObject({ status: 'inconclusive', cause: 'The server refused data that had to be guessed' });
    }
  });
});

describe('a search index that is behind', () => {
  const create = (as: string) => ({ do: 'create', setup: true, fixture: 'patient', as });
  const search = (name: string, results) => ({
    do: 'search',
    type: 'Patient',
    query: { _id: `\${${name}.id}` },
    ...results,
  });

  it('is asked again, and only the last answer is kept', async () => {
    let searches = 0;
    const empty = { status: 200, resource: { resourceType: 'Bundle', type: 'searchset' } };
    const { url } = await serverWith([(call, next) => (isSearch(call) && ++searches < 3 ? empty : next(call))]);
    const { first } = await runOne(url, [create('a'), search('a', { finds: ['a'] })]);
    expect([first.status, searches, first.exchanges.length]).toEqual(['pass', 3, 2]);
  });

  it('cannot hide what must not be there', async () => {
    let searches = 0;
    const empty = { status: 200, resource: { resourceType: 'Bundle', type: 'searchset' } };
    const { url } = await serverWith([
      (call, next) => (isSearch(call) && ++searches < 4 ? empty : next(call)),
      CONFORMING['searches lag behind writes'](),
    ]);
    const { first } = await runOne(url, [
      create('a'),
      search('a', { finds: ['a'] }),
      create('b'),
      search('b', { omits: ['b'] }),
    ]);
    expect(first).toMatchObject({ status: 'fail', cause: 'A search returned a resource that does not match' });
  });
});
