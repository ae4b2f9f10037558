import { expect, test } from 'vitest';
import { guideOf, idsIn, openSandbox } from './harness.ts';

const subject = { reference: 'Patient/p1' };
const preload = [
  ...[1, 2, 3, 4, 5].map((n) => ({ resourceType: 'Patient', id: `p${n}`, active: n < 5 })),
  { resourceType: 'Condition', id: 'c1', subject },
  { resourceType: 'Condition', id: 'c2', subject },
  { resourceType: 'Condition', id: 'c3', subject: { reference: 'Patient/p2' } },
];
const core = await guideOf([]);
const { url, send, get } = await openSandbox(core, { preload });
const linkOf = (bundle, wanted) => bundle.link.find(({ relation }) => relation === wanted)?.url;

test('paging neither skips nor repeats when data changes between pages', async () => {
  const own = await openSandbox(core, { preload });
  const seen: string[] = [];
  for (let next = 'Patient?_count=2'; next;) {
    const { resource } = await own.get(next);
    seen.push(...idsIn(resource));
    expect(resource.total).toBe(5);
    await own.send('DELETE', `Patient/${seen.at(-1)}`);
    next = linkOf(resource, 'next');
  }
  expect(seen).toEqual(['p1', 'p2', 'p3', 'p4', 'p5']);
});

test('each page has its own includes, which count for neither its size nor the total', async () => {
  const first = (await get('Condition?_include=Condition:subject&_count=2')).resource;
  const second = (await get(linkOf(first, 'next'))).resource;
  expect([first.total, idsIn(first), idsIn(first, 'include')]).toEqual([3, ['c1', 'c2'], ['p1']]);
  expect([idsIn(second), idsIn(second, 'include')]).toEqual([['c3'], ['p2']]);
});

test('an unknown parameter is left out of the self link, or refused when handling is strict', async () => {
  const { resource } = await get('Patient?active=false&colour=red');
  expect([idsIn(resource), linkOf(resource, 'self')]).toEqual([['p5'], `${url}/Patient?active=false`]);
  expect(resource.entry.at(-1).search.mode).toBe('outcome');
  expect((await get('Patient?colour=red', { prefer: 'handling=strict' })).status).toBe(400);
});

test('a POST search uses both the body and the URL', async () => {
  const form = { 'content-type': 'application/x-www-form-urlencoded' };
  expect(idsIn((await send('POST', 'Patient/_search?active=true', '_id=p4,p5', form)).resource)).toEqual(['p4']);
});

test.each([
  ['Patient/p1/Condition', ['c1', 'c2']],
  ['Patient/p1/Condition?_id=c2,c3', ['c2']],
  ['Patient/p2/*', ['p2', 'c3']],
  ['?_id=c1,p1', ['p1', 'c1']],
  ['?_type=Condition&subject=p2', ['c3']],
  ['?_type=Condition,Patient&_id=c1,p1,c2&_sort=-_id', ['p1', 'c2', 'c1']],
])('%s', async (path, ids) => {
  expect(idsIn((await get(path)).resource)).toEqual(ids);
});

test('a count alone can be asked for, or left out', async () => {
  const counted = (await get('Patient?_summary=count')).resource;
  expect([counted.total, counted.entry]).toEqual([5, undefined]);
  expect((await get('Patient?_total=none')).resource.total).toBeUndefined();
});

test.each(['Patient?_count=-1', 'Patient?_summary=x', 'Patient?_query=x', '?_type=X', 'Patient/p1/Goal?_id:x=1'])(
  '%s is refused',
  async (path) => {
    expect((await get(path)).status).toBe(400);
  },
);
