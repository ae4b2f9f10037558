import { describe, expect, it } from 'vitest';
import { read, run, runOne, suiteOf, testOf } from '../harness.ts';
import { BROKEN } from './broken-habits.ts';
import { after, get, isCreate, refusal, storedIn, type Habit } from './disguise.ts';
import { runLmdi, serverWith } from './harness.ts';

const idsOf = (results) => results.map(({ id }) => id);

describe('a broken server', () => {
  it.each([
    ['always 400', ['example/*', 'rule/*', 'search/*', 'bundle/*']],
    ['always 403', ['example/*', 'rule/*', '*/unknown-id']],
    ['always 404', ['example/*', 'rule/*', '*/delete']],
    ['always 500', ['example/*', 'rule/*', '*/unknown-id', '*/error-outcome']],
    ['always an empty 201', ['example/*', 'rule/*', 'round-trip/*', 'bundle/*']],
    ['echoes without storing', ['example/*/minimal', '*/read', '*/update', '*/delete', '*/update-as-create']],
    ['cannot read', ['*/delete', '*/conditional-delete', '*/update-as-create']],
    ['finds nothing', ['search/*', '*/conditional-*', '*/rollback-create']],
    ['finds everything', ['search/*', '*/conditional-*', '*/rollback-create']],
    ['refuses every search', ['search/*']],
    ['answers creates with 200', ['rest/*/create', '*/conditional-create']],
    ['invalid data gets 500', ['*/max/*', '*/malformed-body', '*/update-validates', '*/validates']],
    ['invalid data gets 409', ['*/max/*', '*/malformed-body', '*/update-validates', '*/validates']],
    ['claims nothing', ['capability/MedicationAdministration/*']],
  ])('that %s passes none of %j', async (name, ids) => {
    const { having } = await runLmdi([BROKEN[name]()], ids);
    expect(idsOf(having('pass'))).toEqual([]);
    expect(having('fail', 'warn', 'inconclusive').length).toBeGreaterThan(0);
  });

  it.each(['always a web page', 'always an empty 200', 'always an error with 200', 'always an empty searchset'])(
    'that gives %s is not taken to have accepted anything',
    async (name) => {
      const { url } = await serverWith([BROKEN[name]()]);
      const tests = ['create', 'update', 'transaction', 'validate'].map((via) =>
        testOf(via, [{ do: 'accept', twin: 'patient', via }]),
      );
      const { statuses, byId } = await run(url, suiteOf(tests));
      expect(statuses).toEqual({ create: 'fail', update: 'inconclusive', transaction: 'fail', validate: 'fail' });
      expect(byId('create').message).toMatch(/got 200.* with (no body|a).*did not accept a valid instance/);
    },
  );

  it.each([409, 422])('earns nothing by refusing a mutant as a duplicate, with %i', async (status) => {
    const { url } = await serverWith([
      (call, next) => (call.resource?.gender === 'x' ? refusal(status, 'duplicate') : next(call)),
    ]);
    const patch = [{ op: 'replace', path: '/gender', value: 'x' }];
    const { first } = await runOne(url, [{ do: 'reject', twin: 'patient', patch, change: 'a bad gender' }]);
    expect(first).toMatchObject({ status: 'inconclusive', cause: 'The server refused a duplicate' });
  });

  it('is cleaned of what a conditional delete matched but spared', async () => {
    const sparing: Habit = (call, next) =>
      call.method === 'DELETE' && call.query.size > 0 ? { status: 204 } : next(call);
    expect(await runLmdi([sparing], ['*/conditional-delete'])).toMatchObject({ first: { status: 'fail' }, left: 0 });
  });
});

describe("a create that is answered with somebody else's id", () => {
  const THEIRS = { resourceType: 'Patient', id: 'theirs', gender: 'female' };
  const aged = after((reply) => storedIn(reply).forEach(({ meta }) => (meta.lastUpdated = '2020-01-01T00:00:00Z')));
  const bodies = {
    'no body': () => undefined,
    'an echo': (call) => ({ ...call.resource, id: 'theirs' }),
    'their resource': async (call, next) => (await next(get(call, 'Patient/theirs'))).resource,
  };

  it.each(Object.entries(bodies))('and %s leads to no write to it', async (_, bodyOf) => {
    const misdirecting: Habit = async (call, next) =>
      isCreate(call)
        ? { status: 201, headers: { location: 'Patient/theirs' }, resource: await bodyOf(call, next) }
        : next(call);
    const { url, behind } = await serverWith([misdirecting, aged], { preload: [THEIRS] });
    const { first, created, remaining } = await runOne(url, [
      { do: 'create', fixture: 'patient', as: 'made' },
      { do: 'request', method: 'PUT', url: '${made}', fixture: 'made' },
    ]);
    expect([first.status, created, remaining]).toMatchObject(['inconclusive', [], [{ id: 'theirs' }]]);
    expect(await read(behind, 'Patient/theirs')).toMatchObject({ ...THEIRS, meta: { versionId: '1' } });
  });
});
