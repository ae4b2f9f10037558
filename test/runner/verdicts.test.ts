import { describe, expect, it } from 'vitest';
import { bending, OBSERVATION, PATIENT, run, runOne, sandbox, suiteOf, testOf } from './harness.ts';

const REJECT = {
  do: 'reject',
  twin: 'observation',
  patch: [{ op: 'remove', path: '/status' }],
  change: 'an Observation with no status',
};
const CREATE = { do: 'create', fixture: 'patient', as: 'made' };
const readMade = (expect) => ({ do: 'request', method: 'GET', url: '${made}', expect });

/** Lets the twin through, and answers the second Observation with this status. */
async function answeringMutantWith(status) {
  let posts = 0;
  return bending(
    await sandbox(),
    (method, path) => method === 'POST' && path === 'Observation' && ++posts > 1 && [status],
  );
}

describe('a rejection', () => {
  it.each(['create', 'validate', 'update', 'transaction'])(
    'passes by %s, with the twin in its evidence',
    async (via) => {
      const { first, created, deleted } = await runOne(await sandbox(), [{ ...REJECT, via }]);
      expect(first).toMatchObject({ status: 'pass', change: 'an Observation with no status' });
      expect(first.exchanges.map(({ label }) => label)).toContain('Send the valid twin');
      expect(deleted).toHaveLength(created.length);
    },
  );

  it('fails when the server stores the instance, which is then deleted', async () => {
    const { first, deleted } = await runOne(await sandbox({ faults: ['accept-invalid'] }), [REJECT], {
      source: { rule: 'status/min' },
    });
    expect(first).toMatchObject({
      status: 'fail',
      message: 'Expected 400 or 422, got 201: the server stored an Observation with no status (rule status/min).',
      cause: 'The server accepts invalid data',
    });
    expect(deleted.map(({ type }) => type).sort()).toEqual(['Observation', 'Observation', 'Patient']);
  });

  it('is inconclusive, with the refused request, when the server refuses everything', async () => {
    const url = await sandbox({ faults: ['reject-everything'] });
    const alone = { ...REJECT, twin: 'patient', patch: [{ op: 'replace', path: '/gender', value: 'x' }] };
    const { statuses, byId } = await run(url, suiteOf([testOf('fixture', [REJECT]), testOf('twin', [alone])]));
    expect(statuses).toEqual({ fixture: 'inconclusive', twin: 'inconclusive' });
    expect(byId('fixture').message).toContain('needs the Patient "patient"');
    expect(byId('fixture').exchanges[0].response.status).toBe(422);
    expect(byId('twin').message).toContain('did not accept the valid twin');
  });

  it.each([
    [['422'], 'inconclusive'],
    [['422', '200'], 'inconclusive'],
    [['201', '404'], 'pass'],
  ])('of a batch whose twin had its entries answered with %j is %s', async (statuses, verdict) => {
    const entry = [
      { resource: { resourceType: 'Patient' }, request: { method: 'POST', url: 'Patient' } },
      { request: { method: 'GET', url: 'Patient/absent' } },
    ];
    const twin = {
      name: 'batch',
      resource: { resourceType: 'Bundle', type: 'batch', entry: entry.slice(0, statuses.length) },
    };
    const reply = {
      resourceType: 'Bundle',
      type: 'batch-response',
      entry: statuses.map((status) => ({ response: { status } })),
    };
    let posts = 0;
    const relay = await bending(await sandbox(), (method) => method === 'POST' && (++posts > 1 ? [422] : [200, reply]));
    const step = {
      do: 'reject',
      via: 'submit',
      twin: 'batch',
      patch: [{ op: 'add', path: '/total', value: 1 }],
      change: 'a batch with a total',
    };
    expect((await run(relay.url, suiteOf([testOf('batch', [step])], [twin]))).statuses).toEqual({ batch: verdict });
  });

  it.each([
    [400, 'pass'],
    [422, 'pass'],
    [500, 'fail'],
    [404, 'fail'],
    [409, 'fail'],
    [403, 'inconclusive'],
    [401, 'error'],
    [408, 'error'],
    [502, 'error'],
  ])('answered with %i is %s', async (status, verdict) => {
    expect((await runOne((await answeringMutantWith(status)).url, [REJECT])).first.status).toBe(verdict);
  });

  it('sends a shared twin and a shared fixture once, with other unique values than the mutant has', async () => {
    const relay = await bending(await sandbox());
    const step = { ...REJECT, twin: 'patient', patch: [{ op: 'replace', path: '/gender', value: 'x' }] };
    const { results } = await run(relay.url, suiteOf(['a', 'b', 'c'].map((id) => testOf(id, [step]))));
    expect(relay.requests.filter((line) => line === 'POST Patient')).toHaveLength(4);
    const sent = results.flatMap(({ exchanges }) =>
      exchanges.map(({ request }) => JSON.parse(request.body).identifier[0].value),
    );
    expect(new Set(sent).size).toBe(4);
  });
});

describe('levels', () => {
  const wrong = { that: [{ path: 'gender', equals: 'male', says: 'he is male' }] };

  it.each([
    ['SHALL', undefined, 'fail'],
    ['SHALL', 'SHOULD', 'warn'],
    ['SHALL', 'MAY', 'pass'],
    ['SHOULD', 'SHALL', 'warn'],
    ['MAY', undefined, 'skip'],
  ])('a %s test with a broken %s expectation is %s', async (level, own, status) => {
    const { first } = await runOne(await sandbox(), [CREATE, readMade({ ...wrong, level: own })], { level });
    expect(first.status).toBe(status);
  });

  it('reports every assertion of a step, the strongest first', async () => {
    const expectations = [
      { ...wrong, level: 'SHOULD' },
      { headers: { 'X-Absent': true }, resourceType: 'Group' },
    ];
    const { first } = await runOne(await sandbox(), [{ ...CREATE, setup: true }, readMade(expectations)]);
    expect(first).toMatchObject({ status: 'fail', expected: 'the header X-Absent', received: 'none' });
    expect(first.message).toMatch(/X-Absent.*Group.*he is male, got "other"/);
  });

  it('does not let a warning hide that the rest was not shown', async () => {
    const later = { do: 'request', method: 'GET', url: 'Patient/absent', setup: true };
    const { first } = await runOne(await sandbox(), [CREATE, readMade({ ...wrong, level: 'SHOULD' }), later]);
    expect(first.status).toBe('inconclusive');
  });
});

describe('what does not apply or was not shown', () => {
  it('skips what is not offered, unless the guide requires it', async () => {
    const tests = ['optional', 'required'].map((name) =>
      testOf(name, [{ do: 'request', method: 'GET', url: `Patient/$${name}` }], { needs: [`Patient $${name}`] }),
    );
    const requires = [
      { feature: 'Patient $required', level: 'SHALL' },
      { feature: 'Patient $optional', level: 'SHOULD' },
    ];
    expect((await run(await sandbox(), suiteOf(tests, [], { requires }))).statuses).toEqual({
      optional: 'skip',
      required: 'fail',
    });
  });

  it('is inconclusive when guessed data is refused, and fails when it was not guessed', async () => {
    const fixtures = [PATIENT, { ...PATIENT, name: 'guess', assumes: ['its code is made up'] }];
    const tests = ['patient', 'guess'].flatMap((name) => [
      testOf(`create ${name}`, [{ do: 'create', fixture: name }]),
      testOf(`accept ${name}`, [{ do: 'accept', twin: name }]),
    ]);
    const { statuses } = await run(await sandbox({ faults: ['reject-everything'] }), suiteOf(tests, fixtures));
    expect(statuses).toEqual({
      'create patient': 'fail',
      'accept patient': 'fail',
      'create guess': 'inconclusive',
      'accept guess': 'inconclusive',
    });
  });

  it.each([
    ['an absent profile', { conformsTo: 'https://fhir-workbench.example/absent' }, 'inconclusive'],
    ['a broken expression', { that: [{ path: 'name.where(', says: 'x' }] }, 'error'],
    ['an unknown name', { sameAs: 'nobody' }, 'error'],
    ['an input that was not given', { headers: { ETag: { contains: '${input.tag}' } } }, 'inconclusive'],
  ])('never passes on %s', async (_, expectation, status) => {
    expect((await runOne(await sandbox(), [CREATE, readMade(expectation)])).first.status).toBe(status);
  });

  it('passes a delete that is answered with 202 without reading again', async () => {
    const relay = await bending(await sandbox(), (method) => method === 'DELETE' && [202]);
    const steps = [
      CREATE,
      { do: 'request', method: 'DELETE', url: '${made}', stopOn: [202] },
      readMade({ status: [410] }),
    ];
    expect((await runOne(relay.url, steps)).first.status).toBe('pass');
  });
});

describe('searches', () => {
  const three = ['a', 'b', 'c'].map((name) => ({
    name,
    resource: { resourceType: 'Patient', name: [{ family: `\${run}${name}` }] },
  }));
  const search = (more) =>
    suiteOf(
      [testOf('only', [{ do: 'search', type: 'Patient', query: { family: '${run}', _count: '1' }, ...more }])],
      three,
    );

  it('follows next links, and judges the pages together', async () => {
    const url = await sandbox();
    expect((await run(url, search({ finds: ['a', 'b', 'c'], only: true, total: 3, pageSize: 1 }))).first.status).toBe(
      'pass',
    );
    expect((await run(url, search({ finds: ['a'], omits: ['c'] }))).first.cause).toBe(
      'A search returned a resource that does not match',
    );
    const skipping = await run(await sandbox({ faults: ['paging-skips-entries'] }), search({ finds: ['a', 'b', 'c'] }));
    expect(skipping.first.cause).toBe('A search missed a resource that matches');
  });

  it.each([
    ['a loop', () => 'Patient?page=1', 'fail', /loop/],
    ['no end', (count) => `Patient?page=${count}`, 'inconclusive', /after 200 pages/],
    ['a link to another origin', () => 'http://127.0.0.1:9/fhir/Patient', 'error', /not the endpoint's origin/],
  ])('ends on paging with %s', async (_, next, status, message) => {
    let count = 0;
    const page = () => ({
      resourceType: 'Bundle',
      type: 'searchset',
      link: [{ relation: 'next', url: next(++count) }],
    });
    const relay = await bending(
      await sandbox(),
      (method, path) => method === 'GET' && path.startsWith('Patient?') && [200, page()],
    );
    const { first } = await run(relay.url, search({ finds: ['a'] }));
    expect(first).toMatchObject({ status, message: expect.stringMatching(message) });
    expect(first.exchanges.length).toBeLessThan(15);
  });
});

describe('fixtures', () => {
  const linked = (name, other) => ({
    name,
    resource: { resourceType: 'Patient', link: [{ type: 'seealso', other: { reference: `\${${other}}` } }] },
  });
  const refersTo = (name, other) =>
    testOf(name, [
      {
        do: 'request',
        method: 'GET',
        url: `\${${name}}`,
        expect: {
          sameAs: name,
          that: [{ path: 'link.other.reference', equals: `\${${other}}`, says: 'it refers back' }],
        },
      },
    ]);

  it.each([true, false])('creates a cycle (transactions offered: %s)', async (offered) => {
    const capabilities = {
      resourceType: 'CapabilityStatement',
      rest: [{ interaction: offered ? [{ code: 'transaction' }] : [] }],
    };
    const suite = suiteOf([refersTo('a', 'b'), refersTo('b', 'a')], [linked('a', 'b'), linked('b', 'a')]);
    const { statuses, created, deleted } = await run(await sandbox(), suite, { capabilities });
    expect(statuses).toEqual({ a: 'pass', b: 'pass' });
    expect([created.length, deleted.length]).toEqual([2, 2]);
  });

  it('finds one that is already there, and leaves it there', async () => {
    const url = await sandbox({ preload: [{ resourceType: 'Patient', id: 'kept', identifier: [{ value: 'known' }] }] });
    const fixtures = [{ name: 'patient', find: 'Patient?identifier=${input.who}' }, OBSERVATION];
    const steps = [
      {
        do: 'create',
        fixture: 'observation',
        expect: { that: [{ path: 'subject.reference', equals: 'Patient/kept', says: 'x' }] },
      },
    ];
    const found = await run(url, suiteOf([testOf('only', steps)], fixtures), { inputs: { values: { who: 'known' } } });
    expect([found.first.status, found.deleted.map(({ type }) => type)]).toEqual(['pass', ['Observation']]);
    const absent = await run(url, suiteOf([testOf('only', steps)], fixtures), { inputs: { values: { who: 'other' } } });
    expect(absent.first.status).toBe('inconclusive');
  });

  it('sends escaped text as it stands, and does not read placeholders in what a server says', async () => {
    const resource = { resourceType: 'Patient', name: [{ text: '${$}{run} $${run}' }] };
    const steps = [
      { do: 'create', resource, as: 'made', save: { said: 'name.text' } },
      { do: 'create', fixture: 'made', patch: [{ op: 'add', path: '/name/0/family', value: '${said}' }] },
    ];
    const { first } = await runOne(await sandbox(), steps);
    const [{ text, family }] = JSON.parse(first.exchanges[1].request.body).name;
    expect(text).toMatch(/^\$\{run} \$[0-9a-f]{12}$/);
    expect(family).toBe(text);
  });

  it('speaks XML to a server that offers nothing else', async () => {
    const capabilities = { resourceType: 'CapabilityStatement', format: ['xml'] };
    const { first } = await runOne(
      await sandbox(),
      [CREATE, readMade({ sameAs: 'made', format: 'xml' })],
      {},
      { capabilities },
    );
    expect(first.status).toBe('pass');
    expect(first.exchanges[0].request.body).toContain('<Patient');
  });
});

describe('what is stored', () => {
  it('masks a secret that the server echoes', async () => {
    const outcome = {
      resourceType: 'OperationOutcome',
      issue: [{ severity: 'error', diagnostics: 'Bad token planted-secret-value' }],
    };
    const relay = await bending(await sandbox(), (method) => method === 'POST' && [400, outcome]);
    const options = { settings: { auth: { mode: 'bearer' } }, secrets: { token: 'planted-secret-value' } };
    const { first } = await runOne(relay.url, [CREATE], {}, options);
    expect(first.message).toContain('Bad token');
    expect(JSON.stringify(first)).not.toContain('planted-secret');
  });

  it('quotes nothing from bodies where the endpoint keeps none', async () => {
    const returned = { resourceType: 'Patient', id: 'x', gender: 'Confidential', birthDate: 'Confidential' };
    const relay = await bending(
      await sandbox(),
      (method, path) => method === 'GET' && path.startsWith('Patient/') && [200, returned],
    );
    const expectation = {
      sameAs: 'made',
      conformsTo: 'Patient',
      that: [{ path: 'gender', equals: 'other', says: 'x' }],
    };
    const { first } = await runOne(relay.url, [CREATE, readMade(expectation)], {}, { settings: { keepBodies: false } });
    expect(first.differences).toContainEqual({ path: 'Patient.gender' });
    expect(JSON.stringify(first)).not.toContain('Confidential');
  });
});

it('does not fail a server for an answer that is beyond a limit of ours', async () => {
  const deep = Array.from({ length: 150 }).reduce((inner) => ({ url: 'a', extension: [inner] }), { url: 'a' });
  const body = { resourceType: 'Patient', id: '1', extension: [deep] };
  const { url } = await bending(await sandbox(), (_, path) => path === 'Patient/1' && [200, body]);
  const { first } = await runOne(url, [{ do: 'request', method: 'GET', url: 'Patient/1', expect: { status: [200] } }]);
  expect(first).toMatchObject({ status: 'error', message: expect.stringContaining('nested deeper') });
});
