import { expect, test } from 'vitest';
import { compileRegex, RegexError } from '../../engine/fhir/regex.ts';

const CASES = [
  [String.raw`[A-Za-z0-9\-\.\_]{1,64}`, 'a-b_c.d', 'a b'],
  [String.raw`\d\-\d\/\:`, '1-2/:', '1-2'],
  ['(?i)abc|def', 'DEF', 'abd'],
  ['a(?i)b', 'aB', 'AB'],
  ['a.b', 'a\nb', 'ab'],
  [String.raw`\u00e9\x41\Q.*\E`, 'éA.*', 'éAb'],
  [String.raw`\p{L}+\p{Alpha}\p{IsGreek}`, 'éaβ', 'ééβ'],
  [String.raw`[^\s]+`, 'a\u00A0b', 'a b'],
  ['[a-z&&[^aeiou]]+', 'bcd', 'bad'],
  ['[a-c[x-z]-]+', 'az-', 'm'],
  [String.raw`[\w-.]+`, 'a-.', ','],
  ['[]a]+', ']a', 'b'],
  ['a++b', 'aab', 'aa'],
  ['a++a|b', 'b', 'aa'],
  ['(?>a|ab)c', 'ac', 'abc'],
  [String.raw`(a)++(?<n>b)\2\k<n>`, 'aabbb', 'aabab'],
  [String.raw`(?!000)\d{3}(?<!9)`, '120', '000'],
  [String.raw`\A\h\R\z`, ' \r\n', '\n\n'],
  ['a{1001}', 'a'.repeat(1001), 'a'.repeat(1000)],
];

test.each(CASES)('reads %s as Java does', (pattern, matching, other) => {
  // The lookahead changes nothing but the engine.
  for (const regex of [compileRegex(pattern), compileRegex(`(?=)${pattern}`)]) {
    expect([regex.testWhole(matching), regex.testWhole(other), regex.test(matching)]).toEqual([true, false, true]);
  }
});

test.each(['', '(?=)'])('substitutes groups after "%s"', (prefix) => {
  expect(compileRegex(`${prefix}(\\d)-(?<b>\\d)`).replaceAll('1-2, 3-4.', '${b}\\$$1')).toBe('2$1, 4$3.');
});

test.each(['[a', '(a', 'a)', '*', 'a\\', String.raw`\p{Nothing}`, String.raw`(a)\2`])('refuses %s', (pattern) => {
  expect(() => compileRegex(pattern)).toThrow(RegexError);
});

test('a pattern that would backtrack for ever is answered, or stopped', () => {
  const text = `${'a'.repeat(5000)}!`;
  expect(compileRegex('^(a+)+$').test(text)).toBe(false);
  expect(() => compileRegex('^(?=a)(a+)+$', 50).test(text)).toThrow(/ran for more than 50 ms/);
});
