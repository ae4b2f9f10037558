import * as fc from 'fast-check';
import { expect, it } from 'vitest';
import { parseJson } from '../../engine/fhir/parse-json.ts';
import { MadeUpValues } from '../../engine/runner/made-up-values.ts';
import { featuresOf, offers } from '../../engine/suites/features.ts';
import { applyPatch, patchBetween } from '../../engine/suites/patch.ts';
import { asLiteral, fillPlaceholders } from '../../engine/suites/placeholders.ts';
import { suiteText } from '../../engine/suites/suite-text.ts';

const SEEDED = { seed: 7, numRuns: 300 };
const { value: json } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom(1, 2, 'a', null, true, 'x'.repeat(50)),
    fc.array(tie('value'), { maxLength: 4 }),
    fc.dictionary(fc.constantFrom('a', 'b/c', '~', 'constructor'), tie('value'), { noNullPrototype: true }),
  ),
}));

it('gives back any text that was made literal', async () => {
  const text = fc.string({ unit: fc.constantFrom('$', '{', '}', 'run', '${', '${$}') });
  await fc.assert(
    fc.property(text, (each) => fillPlaceholders(asLiteral(each), () => 'filled') === each),
    SEEDED,
  );
});

it('makes a patch from any value to any other', async () => {
  const property = fc.property(json, json, (first, second) => {
    const [from, to]: any[] = [first, second].map((value) => ({ resourceType: 'Basic', value }));
    expect(applyPatch(from, patchBetween(from, to))).toEqual(to);
  });
  await fc.assert(property, SEEDED);
});

it('lays out any value as JSON that reads back the same', async () => {
  await fc.assert(
    fc.property(json, (value) => JSON.stringify(parseJson(suiteText(value))) === JSON.stringify(value)),
    SEEDED,
  );
});

it('makes up values that do not repeat before they must', () => {
  const values = new MadeUpValues('abcdef012345');
  expect(new Set(Array.from({ length: 1000 }, () => values.newScope()('digits:3'))).size).toBe(1000);
  const scope = values.newScope();
  expect(scope('uuid')).toMatch(/^[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-8[0-9a-f]{3}-abcdef012345$/);
  expect([scope('letters:4') === scope('letters:4'), scope('unique') === scope('unique:other')]).toEqual([true, false]);
});

it.each([
  ['Patient read', true],
  ['Patient update', false],
  ['Patient search _id', true],
  ['Group search _id', false],
  ['Patient $validate', true],
  ['Patient include Patient:link', true],
  ['Patient revinclude Provenance:target', true],
  ['Patient revinclude Flag:subject', false],
  ['Patient versioned', true],
  ['Patient conditionalDelete', false],
  ['format xml', true],
  ['batch', false],
])('reads from a CapabilityStatement whether it offers %s', (feature, isOffered) => {
  const patient = {
    type: 'Patient',
    interaction: [{ code: 'read' }],
    versioning: 'versioned-update',
    conditionalDelete: 'not-supported',
    searchInclude: ['*'],
    searchRevInclude: ['Provenance.target'],
  };
  const server = {
    mode: 'server',
    resource: [patient],
    searchParam: [{ name: '_id' }],
    operation: [{ name: '$validate' }],
  };
  const statement = {
    format: ['application/fhir+xml'],
    rest: [server, { mode: 'client', interaction: [{ code: 'batch' }] }],
  };
  expect(offers(featuresOf(statement), feature)).toBe(isOffered);
});
