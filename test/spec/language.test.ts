import { describe, expect, test } from 'vitest';
import { formatDiagnostic } from '../../spec/diagnostics.js';
import { decodeText } from '../../spec/text.js';
import { job, outputs, systemOf } from '../support/circuits.js';

const valueOf = async (expression) => (await outputs(`P := out !(${expression}); stop`)).out;

describe('operators', () => {
  test.each([
    ['1 + 2 * 3 - 4', '3'],
    ['1 shl 2 + 1', '8'],
    ['not 0 and 6 xor 3 or 8', '13'],
    ['1 < 2 and 2 ≤ 2 ∧ ¬(3 ≠ 3) ∨ false', '1'],
    ['-7 / 2', '-3'],
    ['-7 mod 2', '-1'],
    ['7 div -2', '-3'],
    ['7 % -2', '1'],
    ['5 / 0', '-1'],
    ['uint8(5) / 0', '255'],
    ['-5 mod 0', '-5'],
    ['int8(-128) / -1', '-128'],
    ['int8(-128) mod -1', '0'],
    ['int8(-128) shr 200', '-1'],
    ['uint8(128) shr 200', '0'],
    ['uint8(200) + 100', '44'],
    ['uint16(int8(-1))', '65535'],
    ['int16(uint8(255))', '255'],
    ['uint64(0xFFFF_FFFF_FF) + 1', '1099511627776'],
    ['uint128(1) shl 127', '170141183460469231731687303715884105728'],
    ['uint16(0xABCD)[11:4]', '188'],
    ['{uint4(0b1010), true, int3(-1)}', '175'],
    ['if 1 > 2 then 3 else 4', '4'],
    ['let x = 2, y:int = 3 in x * y', '6'],
    ['[5, 6, 7][1 := 9][1]', '9'],
  ])('%s is %s', async (expression, value) => expect(await valueOf(expression)).toBe(value));
});

describe('forms', () => {
  test.each([
    ['keywords in any case', 'SPECIFICATION S [a, b] : NOEXIT Behavior a ?x:INT; b !x; STOP ENDSPEC'],
    ['bare definitions', 'P := a ?x:int; Q (x)\nQ (n:int) := b !n; P'],
    ['endproc left out', 'process P [a, b] := a ?x:int; Q [b] (x) process Q [g] (n:int) := g !n; stop'],
    [
      'local processes',
      'process P [a, b] : noexit := a ?x:int; Q [b] (x) where process Q [g] (n:int) : noexit := g !n; stop endproc endproc',
    ],
    ['both kinds of comment', '(* one\n*) P := a ?x:int; -- two\n b !x; stop'],
    [
      'both spellings of any',
      'P := (a ?x:int; exit(x, any:int) ||| exit(any int, 0)) >> accept x, y:int in b !x + y; stop',
    ],
    [
      'keywords as names',
      'P := a ?level:int; let wait = level, type = 0, i = 1, in = 2 in Wait (wait + type * i * in)\nWait (n:int) := b !n; stop',
    ],
    ['an arrow', 'P := a ?x:int; [x ≥ 0] → b !x; stop'],
    ['a predicate after a value', 'P := a ?x:int; hide g in g ?y:int !x[y=x]; b !y [y > 0]; stop'],
    [
      'a process that returns',
      'P := Get >> accept v:int in b !v; stop\nGet : exit(int) := a ?x:int; exit(x)',
    ],
    [
      'declarations after their use',
      'P := a ?x:Word; b !same(x); stop\nfunction same (x:Word) : Word := x + ZERO const ZERO = 0 type Word is int endtype',
    ],
    ['no-break spaces and CRLF', 'P\u00a0:=\r\n a ?x:int;\r\n b !x; stop\r\n'],
  ])('%s', async (_, text) => expect(await outputs(text, { a: '7' })).toEqual({ b: '7' }));

  test('a literal takes the type of the other values on its gate, through calls', () => {
    const { top } = systemOf('P [a, b] := b !0; Q [a, b]\nQ [g, h] := g ?x:uint4; h !x; stop');
    expect(top.gates[1].signatures.flat().map(({ name }) => name)).toEqual(['uint4']);
  });

  test('a level gate can be declared in three ways', async () => {
    for (const head of ['P [level led] :=', 'P [led : level] :=', 'level led\nP :=']) {
      expect(systemOf(`${head} led !true; stop`).top.gates[0].level).toBe(true);
    }
  });

  test('sequences of any length are read', async () => {
    const chain = Array.from({ length: 3000 }, (_, i) => `exit(x + ${i % 2}) >> accept x:int in`).join('\n');
    expect(await outputs(`P (x:int) := ${chain} b !x; stop`)).toEqual({ b: '1500' });
  });

  test('files are decoded as editors save them', () => {
    const text = '-- é\nP := stop';
    const utf16 = Buffer.from(`\ufeff${text}`, 'utf16le');
    for (const bytes of [
      Buffer.from(`\ufeff${text}`),
      utf16,
      Buffer.from(utf16).swap16(),
      Buffer.from(text, 'latin1'),
    ]) {
      expect(decodeText(bytes)).toBe(text);
    }
  });
});

async function errors(text) {
  const { status, diagnostics } = await job('lint', text);
  expect(status).toBe('invalid');
  return diagnostics.filter(({ severity }) => severity === 'error');
}

describe('diagnostics', () => {
  test('show the place, the line, a caret and a way out, several in one run', async () => {
    const found = await errors(
      'P [a, b] :=\n  a ?count:uint8; a ?y:uint8;\n\tb !cuont;\n  b !uint16(y) + y;\n  Q',
    );
    expect(found.map(formatDiagnostic).join('\n')).toBe(
      [
        "test.lotos:3:5: unknown value 'cuont'",
        '  3 | \tb !cuont;',
        '    | \t   ^^^^^',
        "  help: did you mean 'count'?",
        "test.lotos:4:6: the operands of '+' differ in type: uint16 and uint8",
        '  4 |   b !uint16(y) + y;',
        '    |      ^^^^^^^^^^^^^',
        '  help: convert it: uint16(y)',
        "test.lotos:5:3: unknown process 'Q'",
        '  5 |   Q',
        '    |   ^',
        "  help: define it: 'Q := …'",
      ].join('\n'),
    );
  });

  test('parsing goes on after a mistake', async () => {
    const found = await errors(
      'process P := a ?x; b !; P endproc\nprocess Q := [x -> stop endproc\nR := a; b;',
    );
    expect(found.map(({ location }) => location.line)).toEqual([1, 1, 2, 3]);
  });

  test.each([
    ['', 'defines no process'],
    ['(* open', 'never ends'],
    ['P := a !1 @; stop', "unexpected character '@'"],
    ['P := a !1.5; stop', 'not a whole number'],
    ['P := [1 == 1] -> stop', "'==' is not an operator"],
    ['P := [1 < 2 < 3] -> stop', 'do not chain'],
    ['P := a ?x:uint8; b !x + 256; stop', '256 does not fit uint8'],
    ['P := a ?x:uint8; b !x + -1; stop', '-1 does not fit uint8'],
    ['P := a ?x:uint129; stop', '1 to 128 bits'],
    ['P := a ?x:word; stop', "unknown type 'word'"],
    ['P := a ?x:int; b !x shl x; stop', 'must be unsigned'],
    ['P := a ?x:uint8; b !x[8:0]; stop', 'has no bit 8'],
    ['P := a ?x:int; [x] -> stop', 'expected bool'],
    ['P := a ?x:bool; b !x + x; stop', "'+' does not apply to bool"],
    ['P := a !true; a !uint8(1); stop', "gate 'a' carries bool"],
    ['P := a ?x:array [2] of int; b !(x[2]); stop', 'has no element 2'],
    ['P [a] := b; stop', "unknown gate 'b'"],
    ['P (n:int) := a; P', 'takes 1 value, but is given 0'],
    ['P [a] := a; P [a, a]', 'takes 1 gate, but is given 2'],
    ['P := exit(1) >> stop', 'gives 1 value'],
    ['P := exit(true) >> accept x:int in stop', 'must give int'],
    ['process P : noexit := exit endproc', 'declared noexit'],
    ['P := stop\nP := stop', 'declared twice'],
    ['const A = B const B = A P := a !A; stop', 'in terms of itself'],
    ['function f (x:int) : int := f(x) P := stop', 'in terms of itself'],
    [`P := a !${'('.repeat(5000)}1${')'.repeat(5000)}; stop`, 'operators deep'],
  ])('%.50s: %s', async (text, message) => expect((await errors(text))[0].message).toContain(message));

  test.each([
    ['P := a ?x:int; a !x; P', 'one direction'],
    ['P := a ?x:int !1; P', 'one direction'],
    ['P := a !1; a !1 !2; P', 'one shape'],
    ['P := a ?x:int [x > 0]; P', 'free inputs'],
    ['P := a !1; P [] b ?x:int; P', 'decided choice'],
    ['P := Q [] b ?x:int; P\nQ := a !1; P', 'decided choice'],
    ['P := i; a; P [] b ?x:int; P', 'decided choice'],
    ['P := choice x:uint2 [] a !x; P', 'defined values'],
    ['P := hide g in g ?x:int; a !x; P', 'defined values'],
    ['P := hide g in g ?x:int [x > 0]; a !x; P', 'defined values'],
    ['P := exit(any int) >> accept x:int in a !x; P', 'defined values'],
    ['P := (a; stop) [> b !1; stop', 'input interrupts'],
    ['P := hide g in (a; stop) [> g; stop', 'input interrupts'],
    ['P := a; (P ||| b; stop)', 'tail recursion'],
    ['P := (a; P) >> stop', 'tail recursion'],
    ['P := (a; P) [> b; stop', 'tail recursion'],
  ])('%s breaks the rule "%s"', async (text, rule) => {
    const [{ message, hint }] = await errors(text);
    expect(message).toContain(`(LOTOS/HD rule: ${rule})`);
    expect(hint).toBeTruthy();
  });
});
