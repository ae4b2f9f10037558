import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { isError } from '../../engine/validation/finding.ts';
import { instanceExamples } from '../fhir/hl7-examples.ts';
import { r4 } from './harness.ts';

const examples = instanceExamples().filter(({ text }) => text.length < 20_000);

function slotsIn(value, slots = []) {
  for (const [key, child] of Object.entries(value)) {
    slots.push([value, key]);
    if (typeof child === 'object' && child !== null) slotsIn(child, slots);
  }
  return slots;
}

test("whatever replaces a value in one of HL7's examples, the validator answers and leaves the data alone", async () => {
  const property = fc.property(
    fc.constantFrom(...examples),
    fc.nat(),
    fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.constantFrom({ toString: 1 }, [{ toString: 1 }])),
    ({ text }, pick, junk) => {
      const resource = JSON.parse(text);
      const slots = slotsIn(resource);
      const [holder, key] = slots[pick % slots.length];
      holder[key] = junk;
      const before = JSON.stringify(resource);
      r4.validate(resource);
      expect(JSON.stringify(resource)).toBe(before);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 1500 });
});

test("HL7's examples of common clinical resources have no errors", () => {
  const common =
    /^(?:Patient|Encounter|Condition|Procedure|AllergyIntolerance|CarePlan|Immunization|Composition|Goal)$/;
  const resources = examples
    .map(({ text }) => JSON.parse(text))
    .filter(({ resourceType }) => common.test(resourceType));
  expect(resources.length).toBeGreaterThan(80);
  expect(resources.flatMap((resource) => r4.validate(resource).filter(isError))).toEqual([]);
});
