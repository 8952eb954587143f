// Width narrowing, and the mistakes of sign that it has caused in other tools.
import { expect, test } from 'vitest';
import { Random } from '../../spec/random.js';
import { checkBinding } from '../../synth/bind/check.js';
import { signedTerms } from '../../synth/schedule/constant-factor.js';
import { build, designOf, outputs } from '../support/circuits.js';
import { againstInterpreter } from '../support/differential.js';

const SUM = 'P := a ?p:int8 ?q:uint8; y !int32(p) * 3 + int32(q); P';

test('a result is stored in the bits that it needs', async () => {
  expect([...designOf(SUM).binding.registerOf].map(([, { width }]) => width)).toEqual([8, 8, 11, 11]);
  expect(await outputs(SUM, { a: '-128:0,127:255,-1:0' })).toEqual({ y: '-384,636,-3' });
});

test.each([
  [
    'or of a signed and an unsigned octet',
    'p:int8 ?q:uint8',
    'int16(p) or int16(q)',
    '0:252,-128:1',
    '252,-127',
  ],
  [
    'a choice of a small positive number',
    'p:uint4 ?q:int4',
    'if p < 9 then int16(p) else int16(q)',
    '8:0,9:-8',
    '8,-8',
  ],
  [
    'a logical shift of an extended sign',
    'p:int8 ?q:uint8',
    'uint16(p) shr q',
    '-1:4,-128:15,-1:200',
    '4095,1,0',
  ],
  [
    'an arithmetic shift past the width',
    'p:int8 ?q:uint8',
    'int16(p) shr q',
    '-1:4,-128:200,127:200',
    '-1,-1,0',
  ],
  ['a mask with a negative number', 'p:int8 ?q:uint4', 'int16(p) and int16(q)', '-1:15,-8:15', '15,8'],
  ['a difference that wraps', 'p:uint4 ?q:uint4', 'uint16(p) - uint16(q)', '0:15,15:0', '65521,15'],
  [
    'the square of the lowest number',
    'p:int8 ?q:int8',
    'int32(p) * int32(q)',
    '-128:-128,-128:127',
    '16384,-16256',
  ],
])('%s keeps its value', async (_, inputs, formula, a, y) => {
  for (const options of [{}, { units: 'alu=1' }, { clock: 100 }])
    expect(await outputs(`P := a ?${inputs}; y !${formula}; P`, { a }, options)).toEqual({ y });
});

test('the checker catches a range or a register that is one short', () => {
  const { binding } = designOf(SUM);
  for (const [value, [lowest, highest]] of binding.ranges)
    for (const range of [
      [lowest + 1n, highest],
      [lowest, highest - 1n],
    ])
      expect(
        checkBinding({ ...binding, ranges: new Map(binding.ranges).set(value, range) }).join(),
      ).toContain('bits lose');
  [...binding.registerOf.values()].at(-1).width--;
  expect(checkBinding(binding)).toEqual(['a register is narrower than its value']);
});

test('signed digits add up to their factor', () => {
  const found = Array.from({ length: 256 }, (_, factor) => [factor, signedTerms(BigInt(factor), 8)]).filter(
    ([, terms]) => terms,
  );
  expect(found.length).toBeGreaterThan(100);
  for (const [factor, terms] of found)
    expect(terms.reduce((sum, { shift, negative }) => sum + (negative ? -1 : 1) * 2 ** shift, 0) & 255).toBe(
      factor,
    );
});

test('random formulas over extended inputs agree with the interpreter', () => {
  let narrowed = 0;
  for (let seed = 1; seed <= Number(process.env.WEFT_RANDOM_SPECS ?? 60); seed++) {
    const random = new Random(seed);
    const formula = (type, depth) => {
      const of = () => `(${formula(type, depth - 1)})`;
      const kind = depth === 0 ? random.below(3) : 2 + random.below(12);
      if (kind === 0) return `${type}(${random.below(31) - 15})`;
      if (kind < 3) return `${type}(${random.pick(['p', 'q', 'r', 's'])})`;
      if (kind < 4) return `if ${of()} < ${of()} then ${of()} else ${of()}`;
      if (kind < 5) return `[${of()}, ${of()}, ${of()}][q]`;
      if (kind < 7) return `${of()} ${random.pick(['shl', 'shr'])} ${random.pick(['q', '1', '3'])}`;
      if (kind < 8) return `${type}(${formula(random.pick(['int6', 'uint6', 'int12']), depth - 1)})`;
      return `${of()} ${random.pick(['+', '+', '-', '*', '*', 'and', 'or', 'xor', '/'])} ${of()}`;
    };
    const sent = ['int12', 'uint12', 'int12'].map((type) => `!(${formula(type, 3)})`).join(' ');
    const text = `P := a ?p:int2 ?q:uint2 ?r:int3 ?s:uint1; y ${sent}; P`;
    const units = random.pick([{}, { alu: 1, mul: 1 }]);
    const resources = {
      units,
      latency: random.pick([{}, { mul: 2 }]),
      pipelined: [],
      clock: random.pick([undefined, 30]),
    };
    const { system, binding, rtl } = designOf(text, { resources });
    narrowed += binding.ranges.size;
    expect(againstInterpreter(system, rtl, seed).verdict, text).toBe('holds');
  }
  expect(narrowed).toBeGreaterThan(300);
});

test("a pipeline's registers are narrowed too", async () => {
  const text = 'P := a ?x:int8 ?z:int8; y !int32(x) * 3 - int32(z) * 8; P';
  const { view } = await build(text, { ii: 1 });
  expect(Math.max(...view.registers.map(({ width }) => width))).toBe(12);
  expect(await outputs(text, { a: '-128:127,127:-128' }, { ii: 1, stall: 40 })).toEqual({ y: '-1400,1405' });
});

test('a product by a power of two needs no multiplier', async () => {
  const text = 'P := a ?x:int8; y !x * 4 !2 * x; P';
  expect((await build(text)).units).toBe(0);
  expect(await outputs(text, { a: '-3,100' })).toEqual({ y: '-12:-6,-112:-56' });
});
