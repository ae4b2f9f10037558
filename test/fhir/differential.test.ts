import { expect, test } from 'vitest';
import { comparer } from './differential.ts';
import { definitionExamples, instanceExamples } from './hl7-examples.ts';

/** Where the engine means to differ from the library. */
const INTENDED = [
  // FHIR makes its primitives independent for `as`, so a canonical is not a uri.
  /^ConceptMap-.* \?(source|target)(-scope)?-uri$/,
  // The library rounds decimals to eight places, and so merges components that differ.
  /^Observation-decimal\.json \?combo-/,
];

/** These examples are at fault: their narratives hold nothing but white space. */
const BLANK_NARRATIVES = new Set([
  'ActivityDefinition-blood-tubes-supply.json',
  'ActivityDefinition-heart-valve-replacement.json',
  'EventDefinition-example.json',
  'Questionnaire-zika-virus-exposure-assessment.json',
]);

test.each([
  ['4.0', () => [...instanceExamples(60_000), ...definitionExamples('hl7.fhir.r4.examples', 5, 40_000)], 45_000],
  ['5.0', () => definitionExamples('hl7.fhir.r5.core', 6, 60_000), 6000],
])(
  "core invariants and search expressions of FHIR %s agree with the library on HL7's examples",
  (version, examples, least) => {
    const { add, tally } = comparer(version);
    examples().forEach(add);
    expect(tally.differences.filter(({ where }) => !INTENDED.some((pattern) => pattern.test(where)))).toEqual([]);
    expect(tally.notTrue.filter(({ file, key }) => !(key.startsWith('txt-') && BLANK_NARRATIVES.has(file)))).toEqual(
      [],
    );
    expect(tally.compared).toBeGreaterThan(least);
  },
);
