import { expect, test } from 'vitest';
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
