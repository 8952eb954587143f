import { expect, test } from 'vitest';
import { table } from '../../figures/html.js';
import { el, fragment, styleSheet } from '../../figures/markup.js';
import { arrow, shorten, textWidth } from '../../figures/svg.js';

test('text and attribute values are escaped, and elements are not', () => {
  const markup = el('p', { title: '"><script>' }, '<b> & ', el('i', {}, '</i>'));
  expect(String(markup)).toBe('<p title="&quot;&gt;&lt;script&gt;">&lt;b&gt; &amp; <i>&lt;/i&gt;</i></p>');
});

test('characters that XML forbids are replaced', () => {
  expect(String(fragment('a\0b\x1b\tc\n'))).toBe('a\uFFFDb\uFFFD\tc\n');
});

test('absent parts are left out, but zero is not', () => {
  expect(String(el('g', { id: undefined, x: 1 / 3 }, false, [undefined, [0]]))).toBe('<g x="0.33">0</g>');
});

test('a style sheet cannot close its own element', () => {
  expect(() => styleSheet('</style>')).toThrow('neither');
});

test('columns of numbers are marked for alignment', () => {
  expect(String(table(['Cell', 'Count'], [['DFF', 3]]))).toContain('<td>DFF</td><td class="number">3</td>');
});

test('an arrow ends on its last point', () => {
  const points = [
    { x: 0, y: 0 },
    { x: 20, y: 0 },
  ];
  expect(String(arrow(points, 'red'))).toContain('<polygon points="20,0 13,3.2 13,-3.2"');
});

test('long text is shortened, and ideographs count double', () => {
  expect([shorten('abcd', 4), shorten('abcde', 4)]).toEqual(['abcd', 'abc…']);
  expect(textWidth('回路')).toBe(textWidth('abcd'));
});
