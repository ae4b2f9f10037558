import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { readPlainNarrative } from '../../engine/fhir/narrative/plain-narrative.ts';
import { parseNarrative } from '../../engine/fhir/narrative/read-narrative.ts';
import { CORE, errorsIn, narrative, patient } from './harness.ts';

test.each([
  ['<script>a</script>', 'the element <script>'],
  ['<p onclick="a">a</p>', 'the attribute "onclick"'],
  ['<p>a', 'well-formed'],
  ['&nbsp;', 'well-formed'],
  ['<p><div>a</div></p>', 'inline content'],
  ['<p xmlns="urn:other">a</p>', 'namespace'],
  [' <br/> ', 'txt-2'],
  ['<a href="javascript:a()">a</a>', 'without scripts'],
  ['<a href="urn:a:b">a</a>', 'can follow'],
  ['<a href="#gone">a</a>', 'an anchor'],
])('refuses %s', (html, message) => expect(errorsIn(patient({ text: narrative(html) }))).toContain(message));

test('accepts languages, anchors and an image that is a contained resource', () => {
  const text = narrative('<p xml:lang="nl" id="top"><!-- a --><a href="#top"><img src="#photo"/></a></p>');
  expect(
    errorsIn(patient({ text, contained: [{ resourceType: 'Binary', id: 'photo', contentType: 'image/png' }] })),
  ).toBe('');
});

test('links between data and narrative must find their other end', () => {
  const linked = (valueUrl) =>
    patient({ text: narrative('<p id="n">A</p>'), name: [{ extension: [{ url: `${CORE}narrativeLink`, valueUrl }] }] });
  expect(errorsIn(linked('#n'))).toBe('');
  expect(errorsIn(linked('#m'))).toContain('got 0 matches');
});

test('the quick reader agrees with the XML parser whenever it answers', async () => {
  const noise = fc.constantFrom(
    '<',
    '>',
    '&',
    '"',
    ']]>',
    '&#0;',
    '&#32;',
    '&#160;',
    '\u0001',
    '\uD800',
    '<!--a-->',
    '</p>',
    '<p>',
  );
  const attribute = fc.constantFrom(
    ' id="a"',
    ' name="a"',
    ' href="a&amp;b"',
    ' href="a&lt;"',
    " id='b'",
    ' title="a>b"',
    ' x="1"',
    'id="c"',
    ' ',
  );
  const { html } = fc.letrec((tie) => ({
    html: fc
      .array(
        fc.oneof(
          { maxDepth: 3 },
          { arbitrary: fc.constantFrom('a', ' ', '&amp;'), weight: 6 },
          { arbitrary: tie('element'), weight: 8 },
          { arbitrary: noise, weight: 1 },
        ),
        { maxLength: 3 },
      )
      .map((parts) => parts.join('')),
    element: fc
      .tuple(
        fc.constantFrom('p', 'a', 'div', 'img', 'b', 'br', 'pre'),
        fc.array(attribute, { maxLength: 2 }),
        fc.option(tie('html')),
      )
      .map(
        ([name, attributes, inner]) => `<${name}${attributes.join('')}${inner === null ? '/>' : `>${inner}</${name}>`}`,
      ),
  }));
  const texts = (await fc.sample(html, { seed: 1, numRuns: 3000 })).map((each) => narrative(each).div);
  const answered = texts.filter((text) => readPlainNarrative(text));
  expect(answered.length).toBeGreaterThan(500);
  expect(answered.map(readPlainNarrative)).toEqual(answered.map(parseNarrative));
});
