import { expect, test } from 'vitest';
import { CORE, errorsIn, guideOf, urlOf, valueSet } from './harness.ts';

const questionnaire = {
  resourceType: 'Questionnaire',
  url: urlOf('q', 'Questionnaire'),
  status: 'active',
  item: [
    { linkId: 'smokes', type: 'boolean', required: true },
    {
      linkId: 'daily',
      type: 'integer',
      required: true,
      enableWhen: [{ question: 'smokes', operator: '=', answerBoolean: true }],
      extension: [{ url: `${CORE}maxValue`, valueInteger: 99 }],
    },
    { linkId: 'colour', type: 'choice', answerValueSet: urlOf('colours', 'ValueSet') },
    { linkId: 'size', type: 'open-choice', answerOption: [{ valueCoding: { code: 'big' } }] },
    { linkId: 'about', type: 'group', repeats: true, item: [{ linkId: 'name', type: 'string', maxLength: 3 }] },
  ],
};
const measure = {
  resourceType: 'Measure',
  url: urlOf('m', 'Measure'),
  status: 'active',
  scoring: { coding: [{ code: 'proportion' }] },
  group: [{ population: [{ code: { coding: [{ code: 'numerator' }] } }] }],
};
const { validator } = await guideOf([questionnaire, measure, valueSet('colours', 'urn:test:colours', ['red'])]);

const answer = (linkId, ...values) => ({ linkId, answer: values });
const [no, yes] = [false, true].map((valueBoolean) => answer('smokes', { valueBoolean }));
const about = (valueString) => ({ linkId: 'about', item: [answer('name', { valueString })] });
const errorsOf = (item, status = 'completed') =>
  errorsIn({ resourceType: 'QuestionnaireResponse', questionnaire: questionnaire.url, status, item }, validator);

test('accepts a response that follows its questionnaire, or is still under way', () => {
  const colour = answer('colour', { valueCoding: { system: 'urn:test:colours', code: 'red' } });
  expect(errorsOf([no, colour, answer('size', { valueString: 'huge' }), about('A'), about('B')])).toBe('');
  expect(errorsOf([yes], 'in-progress')).toBe('');
});

test.each([
  ['the required item "daily"', [yes]],
  ['which is not enabled', [no, answer('daily', { valueInteger: 1 })]],
  ['at most 99', [yes, answer('daily', { valueInteger: 100 })]],
  ['of type boolean, got string', [answer('smokes', { valueString: 'no' })]],
  ['at most 1 responses', [answer('smokes', { valueBoolean: false }, { valueBoolean: false })]],
  ['got "name"', [no, answer('name', { valueString: 'A' })]],
  ["the questionnaire's order", [about('A'), no]],
  ['a code from', [no, answer('colour', { valueCoding: { system: 'urn:test:colours', code: 'blue' } })]],
  ['at most 3 characters', [no, about('Long')]],
])('expects %s', (message, item) => expect(errorsOf(item)).toContain(message));

test('a condition must name another item', () => {
  expect(errorsIn(questionnaire)).toBe('');
  expect(errorsIn({ ...questionnaire, item: questionnaire.item.slice(1) })).toContain('enableWhen to name an item');
});

test('a MeasureReport follows its Measure', () => {
  const reportOf = (code, value) => {
    const group = [{ population: [{ code: { coding: [{ code }] } }], measureScore: { value } }];
    return errorsIn(
      {
        resourceType: 'MeasureReport',
        status: 'complete',
        type: 'summary',
        measure: measure.url,
        period: { start: '2024' },
        group,
      },
      validator,
    );
  };
  expect(reportOf('numerator', 0.5)).toBe('');
  expect(reportOf('other', 2)).toMatch(/a population that the measure defines[^]*from 0 to 1/);
});
