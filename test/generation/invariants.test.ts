import { beforeAll, describe, expect, it } from 'vitest';
import { isError } from '../../engine/validation/finding.ts';
import { Validator } from '../../engine/validation/validator.ts';
import { invariant, profile, ruleSuiteOf, sentBy } from './harness.ts';

const ABSENT = 'http://hl7.org/fhir/StructureDefinition/data-absent-reason';

/** Each must be both met and broken, with nothing else wrong. */
const CASES = [
  ['Patient', 'name.exists() xor photo.exists()'],
  ['Patient', "gender = 'female' implies birthDate.exists()"],
  ['Patient', "gender.exists() and (gender in ('male' | 'female')).not()"],
  ['Patient', "identifier.where(system = 'urn:x:a').count() = 2"],
  ['Patient', 'name.count() + telecom.count() >= 2'],
  ['Patient', "telecom.all(system = 'email' implies value.contains('@'))"],
  ['Patient', "name.where(use = 'official').given.exists()"],
  ['Patient', 'birthDate.exists() and birthDate < @1950-01-01'],
  ['Patient', 'birthDate.empty() or birthDate <= today()'],
  ['Patient', 'multipleBirth.ofType(integer) > 3'],
  ['Patient', 'identifier.system.isDistinct()'],
  ['Patient', 'iif(active = true, address.exists(), address.empty())'],
  ['Patient', "name.first().family.startsWith('van ')"],
  ['Patient', 'generalPractitioner.exists() and generalPractitioner.all(resolve() is Organization)'],
  ['Patient', "language.exists() and language.memberOf('http://hl7.org/fhir/ValueSet/languages')"],
  ['Patient.birthDate', `hasValue() xor extension('${ABSENT}').exists()`],
  ['Patient.birthDate', 'toString().length() = 10'],
  ['Patient.address.postalCode', "matches('^(?i)[0-9]{4} ?[a-z]{2}$')"],
  ['Patient.name.family', "matches('^\\\\p{Lu}[\\\\p{L}\\\\-]+$')"],
  ['Patient.name.text', 'length() <= 5'],
  ['Encounter', 'period.start < period.end'],
  ['Encounter.location', "%resource.status = 'finished' implies period.end.exists()"],
  ['Observation', "value.ofType(Quantity).value >= 100 and value.ofType(Quantity).code = 'g'"],
  ['Observation.effective[x]', '$this is Period implies $this.end.exists()'],
  ['Observation', "component.where(code.coding.code.subsetOf('a' | 'b')).count() in (0 | 2)"],
  ['Observation', 'hasMember.exists() implies hasMember.resolve().ofType(Observation).note.exists()'],
];

describe('the solver of invariants', () => {
  let made;
  let validator;
  beforeAll(async () => {
    const profiles = CASES.map(([path, expression], index) =>
      profile(`p${index}`, path.split('.')[0], { [path]: invariant(`case-${index}`, expression) }),
    );
    made = await ruleSuiteOf(profiles);
    validator = new Validator(made.guide.definitions);
  });

  it.each(CASES.map((row, index) => [...row, index]))('meets and breaks at %s: %s', (path, _, index) => {
    const rule = `p${index}/${path}/case-${index}`;
    expect(made.coverageOf(rule)).toMatchObject({ status: 'covered' });
    const [test] = made.testsOf(rule);
    const { twin, mutant, resolveReference } = sentBy(test.steps[0], made.suite);
    const broken = (resource) =>
      validator
        .validate(resource, { resolveReference })
        .filter(isError)
        .map(({ ruleId }) => ruleId);
    expect(broken(twin)).toEqual([]);
    expect(broken(mutant)).toEqual([rule]);
  });
});
