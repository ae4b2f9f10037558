import { expect, test } from 'vitest';
import { CORE, errorsIn, extension, guideOf, patient, urlOf } from './harness.ts';

const flag = { 'Extension.value[x]': { type: [{ code: 'boolean' }] } };
const only = (type, expression) => ({ context: [{ type, expression }] });
const { validator } = await guideOf([
  extension('root', flag),
  extension('family', flag, only('element', 'HumanName.family')),
  extension('home', flag, only('fhirpath', "Patient.address.where(use = 'home')")),
  extension('inner', flag, only('extension', urlOf('root'))),
  extension('idle', flag, { contextInvariant: ['active.not() and %extension.value'] }),
  extension('negation', { Extension: { isModifier: true }, ...flag }),
  extension('complex', {
    'Extension.extension:part': { min: 1 },
    'Extension.extension:part.url': { fixedUri: 'part' },
  }),
]);
const use = (name, more) => ({ extension: [{ url: urlOf(name), valueBoolean: true, ...more }] });
const complex = (...urls) => ({
  extension: [{ url: urlOf('complex'), extension: urls.map((url) => ({ url, valueString: 'a' })) }],
});

test.each([
  [use('root'), { name: [use('root')] }, 'only on Patient, got it on Patient.name'],
  [{ contact: [{ name: { _family: use('family') } }] }, { name: [use('family')] }, 'only on HumanName.family'],
  [
    { address: [{ use: 'home', ...use('home') }] },
    { address: [{ use: 'work', ...use('home') }] },
    'only on Patient.address.where',
  ],
  [use('root', { _valueBoolean: use('inner') }), use('inner'), `only on ${urlOf('root')}`],
  [{ active: false, ...use('idle') }, { active: true, ...use('idle') }, 'only where'],
  [{ modifierExtension: use('negation').extension }, use('negation'), 'in modifierExtension'],
  [complex('part'), complex('part', 'other'), 'defines, got "other"'],
  [complex('part'), complex('urn:test:other'), 'in the slice "part"'],
])('takes %j and refuses %j', (good, bad, message) => {
  expect(errorsIn(patient(good), validator)).toBe('');
  expect(errorsIn(patient(bad), validator)).toContain(message);
});

test.each([
  [{ url: urlOf('root'), valueString: 'a' }, 'of type boolean, got string'],
  [{ url: urlOf('root') }, 'ext-1'],
  [{ url: 'root', valueString: 'a' }, 'an absolute URL'],
  [{ url: `${urlOf('root')}|1`, valueBoolean: true }, 'without a version'],
  [{ url: `${CORE}no-such-thing`, valueString: 'a' }, 'that HL7 defines'],
  [{ url: `${CORE}Patient`, valueString: 'a' }, 'the URL of an extension'],
  [
    { url: 'http://hl7.org/fhir/5.0/StructureDefinition/extension-Patient.colour', valueString: 'a' },
    'an element of R5',
  ],
])('refuses %j', (each, message) => expect(errorsIn(patient({ extension: [each] }), validator)).toContain(message));

test("someone else's extension is unchecked", () => {
  const findings = validator.validate(patient({ extension: [{ url: 'https://other.test/e', valueString: 'a' }] }));
  expect(findings.filter(({ location }) => location === 'Patient.extension[0]')).toMatchObject([{ unchecked: true }]);
});
