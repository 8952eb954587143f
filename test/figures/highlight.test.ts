import { expect, test } from 'vitest';
import { highlightLotos, highlightVerilog, listing } from '../../figures/highlight.js';

const coloured = (highlighter, text) =>
  highlighter(text).map(({ kind, start, end }) => `${kind} ${text.slice(start, end)}`);

test('LOTOS keywords are coloured in any case, but not in comments', () => {
  expect(coloured(highlightLotos, 'a ?x:uint8; (* stop *) b !0x1F; STOP')).toEqual([
    'operator ?',
    'typeName uint8',
    'comment (* stop *)',
    'operator !',
    'number 0x1F',
    'keyword STOP',
  ]);
});

test('Verilog names that hold a keyword or a digit stay plain', () => {
  expect(coloured(highlightVerilog, "assign r1_end = $signed(8'shFF); // wire")).toEqual([
    'keyword assign',
    'meta $signed',
    "number 8'shFF",
    'comment // wire',
  ]);
});

test('a listing numbers each line, however it ends', () => {
  expect(String(listing('a\r\nb\rc\n', () => []))).toContain('>1\n2\n3</pre><pre><code>a\nb\nc</code>');
});
