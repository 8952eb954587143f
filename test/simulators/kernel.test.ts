import fc from 'fast-check';
import { expect, test } from 'vitest';
import { lowestBit } from '../../simulators/kernel/bits.js';
import { Kernel } from '../../simulators/kernel/kernel.js';
import { addLongs, copyLongs, minPlus, subtractLongs } from '../../simulators/kernel/vectors.js';
import { Random } from '../../spec/random.js';
import { LaggedFibonacci } from '../../simulators/traffic/lagged-fibonacci.js';

function helpers(scope) {
  const { bytes, BIG } = scope;
  let calls = 0;
  function clamp(value) {
    calls++;
    if (value > BIG) return BIG;
    bytes[value & 7] += value;
    return Math.max(value, -BIG);
  }
  function takeCalls() {
    const taken = calls;
    calls = 0;
    return taken;
  }
  return { clamp, takeCalls };
}

function everything(scope) {
  const { lowestBit, words, helper, report, enabled } = scope;
  function mix(a, b) {
    let sum = 0;
    for (let rest = a; rest !== 0; rest &= rest - 1) {
      const bit = lowestBit(rest);
      if (bit % 3 === 0 || (b >> bit) & 1) continue;
      if (bit > 20 && b < 0) break;
      sum += helper.clamp(b >> bit) - Number(!(bit <= 9));
    }
    while (sum > 100) sum = (sum / 3) | 0;
    words[a & 3] ^= enabled ? Math.imul(a, b) : 0;
    return sum;
  }
  function entry(a, b) {
    report(mix(a, b) + helper.takeCalls());
    return (a >= b ? words[b & 3] : ~a) ^ (a << b) ^ (b >>> 3) ^ Math.min(a, b) ^ -(a & 255);
  }
  return { entry };
}

function build(engine) {
  const kernel = new Kernel(1024, engine);
  const [bytes, words, reports] = [kernel.allocate(Uint8Array, 8), kernel.allocate(Int32Array, 4), []];
  const helper = kernel.link(helpers, { bytes, BIG: 100_000 });
  const { entry } = kernel.link(everything, {
    lowestBit,
    words,
    helper,
    enabled: true,
    report: (value) => void reports.push(value),
  });
  const run = kernel.compile(entry);
  return { isCompiled: run !== entry, run: (a, b) => [run(a, b), reports.pop(), ...bytes, ...words] };
}

test('compiled parts compute what their source does', () => {
  const [compiled, plain] = [build('webassembly'), build('javascript')];
  expect([compiled.isCompiled, plain.isCompiled]).toEqual([true, false]);
  const operand = fc.integer({ min: -(2 ** 30), max: 2 ** 30 });
  fc.assert(
    fc.property(operand, operand, (a, b) => void expect(compiled.run(a, b)).toEqual(plain.run(a, b))),
    { seed: 1, numRuns: 2000 },
  );
});

function runs(scope) {
  const { longs, shorts, addLongs, subtractLongs, copyLongs, minPlus } = scope;
  function entry(at) {
    addLongs(longs, at, at, 41);
    subtractLongs(longs, 41, at, 21);
    copyLongs(longs, 21, at);
    minPlus(shorts, at, at, 11, 23);
    return 0;
  }
  return { entry };
}

test('vector instructions wrap and saturate as their source does', () => {
  const [compiled, plain] = ['webassembly', 'javascript'].map((engine) => {
    const kernel = new Kernel(1024, engine);
    const [longs, shorts] = [kernel.allocate(BigUint64Array, 61), kernel.allocate(Uint16Array, 31)];
    const { entry } = kernel.link(runs, { longs, shorts, addLongs, subtractLongs, copyLongs, minPlus });
    const [run, random] = [kernel.compile(entry), new Random(1)];
    expect(run === entry).toBe(engine === 'javascript');
    return [0, 1].map((at) => {
      longs.set(longs.map(() => random.bits(64)));
      shorts.set(shorts.map(() => random.below(2 ** 16)));
      run(at);
      return [...longs, ...shorts];
    });
  });
  expect(compiled).toEqual(plain);
});

test.each([
  ['return outside;', "use of 'outside'"],
  ['a = 1; return a;', "use of 'a'"],
  ['return [a].length;', 'ArrayExpression'],
  ['return Math.floor(a);', "use of 'floor'"],
])('a part that holds `%s` is refused', (body, cause) => {
  const kernel = new Kernel(64);
  const { entry } = kernel.link(new Function('scope', `function entry(a) { ${body} } return { entry };`), {});
  expect(() => kernel.compile(entry)).toThrow(cause);
});

test("the traffic's generator gives the check value that Knuth published", () => {
  const random = LaggedFibonacci.coarse(310952);
  for (let draw = 0; draw < 2009 * 100; draw++) random.below(2);
  expect(random.below(2 ** 30)).toBe(995235265);
});
