interface Correction {
  key: string;
  /** The published text, so that a guide's own invariant with the same key is left alone. */
  published: string;
  corrected: string;
  reason: string;
}

const REF_1 =
  "reference.startsWith('#').not() or (reference.substring(1).trace('url') in %rootResource.contained.id.trace('ids'))";
const CORRECT_REF_1 =
  "reference.hasValue() implies iif(reference = '#', %rootResource != %resource, reference.startsWith('#').not() or (reference.substring(1) in %rootResource.contained.id))";

/** Core invariants that, as published, do not come out true on valid data. */
export const INVARIANT_CORRECTIONS: readonly Correction[] = [
  {
    key: 'ref-1',
    published: REF_1,
    corrected: CORRECT_REF_1,
    reason: 'R4: empty without `reference`, and for "#", by which a contained resource refers to its container.',
  },
  {
    key: 'ref-1',
    published: `${REF_1} or (reference='#' and %rootResource!=%resource)`,
    corrected: CORRECT_REF_1,
    reason: 'R4B: empty without `reference`.',
  },
  {
    key: 'ref-1',
    published: `reference.exists()  implies (${REF_1} or (reference='#' and %rootResource!=%resource))`,
    corrected: CORRECT_REF_1,
    reason: 'R5: empty where `reference` has only extensions.',
  },
  {
    key: 'per-1',
    published: 'start.hasValue().not() or end.hasValue().not() or (start <= end)',
    corrected: 'start.hasValue().not() or end.hasValue().not() or iif(start > end, false, true)',
    reason: 'R4 and R4B: empty where start and end differ in precision and agree as far as they go.',
  },
  {
    key: 'bdl-8',
    published: "fullUrl.contains('/_history/').not()",
    corrected: "fullUrl.where(contains('/_history/')).empty()",
    reason: 'R4: empty for an entry without a fullUrl.',
  },
  {
    key: 'rng-2',
    published: 'low.empty() or high.empty() or (low <= high)',
    corrected: 'low.value.empty() or high.value.empty() or low.comparable(high).not() or (low <= high)',
    reason: 'R4 and R4B: empty where a bound has no value or the units cannot be converted. R5 allows both.',
  },
  {
    key: 'que-7',
    published: "operator = 'exists' implies (answer is Boolean)",
    corrected: "operator = 'exists' implies (answer is boolean)",
    reason: "R4: names FHIRPath's Boolean, which no element is, for FHIR's boolean.",
  },
  {
    key: 'eld-11',
    published: 'type.code.contains(":")',
    corrected: "type.code.exists(contains(':'))",
    reason: 'R5: a string in double quotes does not parse, and an element may have several types.',
  },
  {
    key: 'app-4',
    published: "Appointment.status='no-show'",
    corrected: "Appointment.status='noshow'",
    reason: 'R4 and R4B: misspells the status code.',
  },
  {
    key: 'tim-9',
    published: "((when in ('C' | 'CM' | 'CD' | 'CV')).not())",
    corrected: "when.all(($this in ('C' | 'CM' | 'CD' | 'CV')).not())",
    reason: 'R4 and R4B: `in` refuses more than one `when`.',
  },
  {
    key: 'ras-2',
    published: 'probability is decimal implies',
    corrected: 'probability.ofType(decimal).hasValue() implies',
    reason: 'R4: empty for a prediction without a probability.',
  },
  {
    key: 'mdd-1',
    published: 'whenHandedOver >= whenPrepared',
    corrected: 'iif(whenHandedOver < whenPrepared, false, true)',
    reason: 'Empty where the two differ in precision and agree as far as they go.',
  },
  {
    key: 'inv-1',
    published: 'lastModified >= authoredOn',
    corrected: 'iif(lastModified < authoredOn, false, true)',
    reason: 'Task: empty where the two differ in precision and agree as far as they go.',
  },
  {
    key: 'bdl-16',
    published: "(issues.issue.severity = 'information' or issues.issue.severity = 'warning')",
    corrected: "issues.issue.all(severity = 'information' or severity = 'warning')",
    reason: 'R5: false for more than one issue, as it compares a collection with one code.',
  },
];

const BY_KEY = Map.groupBy(INVARIANT_CORRECTIONS, ({ key }) => key);

/** The expression to evaluate for an invariant: the published one, unless it is known to be wrong. */
export function correctedExpression(key: string, expression: string): string {
  const applicable = BY_KEY.get(key)?.findLast(({ published }) => expression.includes(published));
  return applicable ? expression.replace(applicable.published, () => applicable.corrected) : expression;
}
