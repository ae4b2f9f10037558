import { afterEach, expect, test, vi } from 'vitest';
import { LIMITS } from '../../engine/base/limits.ts';
import { NotReadError } from '../../engine/fhir/format-error.ts';
import { parseResource } from '../../engine/fhir/parse-resource.ts';
import { readArchive } from '../../engine/guides/sources/read-archive.ts';
import { isError } from '../../engine/validation/finding.ts';
import { tarEntry, tgzOf } from '../guides/guide-files.ts';
import { judgeBy, narrative, patient, profile, r4 } from './harness.ts';

afterEach(() => vi.restoreAllMocks());

function limitHeapTo(mebibytes) {
  const v8 = process.getBuiltinModule('node:v8');
  vi.spyOn(v8, 'getHeapStatistics').mockReturnValue({
    ...v8.getHeapStatistics(),
    heap_size_limit: mebibytes * 2 ** 20,
  });
}

test('an invariant has one time limit for all the elements of a resource', async () => {
  const constraint = [{ key: 'a-1', severity: 'error', human: 'A', expression: 'family.empty()' }];
  const { broken, unchecked } = await judgeBy([profile('slow', 'Patient', { 'Patient.name': { constraint } })]);
  const content = { name: Array.from({ length: 100 }, () => ({ family: 'A' })) };
  expect(broken(content)).toHaveLength(100);

  let clock = 0;
  vi.spyOn(performance, 'now').mockImplementation(() => (clock += LIMITS.expressionMilliseconds / 10));
  expect(broken(content)).toHaveLength(9);
  expect(unchecked(content)).toHaveLength(100);
});

test('findings beyond the limit are left out with a notice, and warnings never crowd out an error', () => {
  const given = Array.from({ length: LIMITS.findings + 10 }, () => ' ');
  const findings = r4.validate(patient({ name: [{ given }], gender: 'x' }));
  expect(findings.filter(({ severity }) => severity === 'warning')).toHaveLength(LIMITS.findings + 1);
  expect(findings.filter(({ code }) => code === 'too-costly')).toHaveLength(1);
  expect(findings.filter(isError)).toHaveLength(1);
});

test('a narrative nested beyond the limit is unchecked, not invalid', () => {
  const findings = r4.validate(patient({ text: narrative(`${'<div>'.repeat(300)}a${'</div>'.repeat(300)}`) }));
  expect(findings).toMatchObject([{ unchecked: true, message: expect.stringContaining('nested deeper') }]);
});

test.each([
  ['JSON', `{"resourceType":"Patient","name":[${'{},'.repeat(100_000)}{}]}`],
  ['XML', `<Patient xmlns="http://hl7.org/fhir">${'<name/>'.repeat(100_000)}</Patient>`],
])('%s is refused only where it would not fit in the heap', (_, text) => {
  limitHeapTo(128);
  expect(() => parseResource(text, r4.model)).toThrow(NotReadError);
  limitHeapTo(1024);
  expect(parseResource(text, r4.model).resource.name).toBeDefined();
});

test('an archive that would not fit in the heap is refused from its headers', async () => {
  limitHeapTo(256);
  const archive = tgzOf({}, tarEntry('package/a.json', '', { size: LIMITS.fileBytes }));
  await expect(readArchive(archive, 'a.tgz')).rejects.toThrow('max-old-space-size');
});
