import { expect, test } from 'vitest';
import { SatSolver } from '../../solvers/sat.js';
import { Blaster } from '../../solvers/words/blast.js';
import { Decider } from '../../solvers/words/decide.js';
import { Words } from '../../solvers/words/store.js';
import { compute, Valuation } from '../../solvers/words/word.js';
import { Random } from '../../spec/random.js';

test('the SAT solver agrees with trying every assignment', () => {
  const answers = [];
  for (let seed = 0; seed < 300; seed++) {
    const random = new Random(seed);
    const solver = new SatSolver();
    const literals = Array.from({ length: 11 }, () => solver.fresh());
    const clauses = Array.from({ length: 49 }, () =>
      [0, 1, 2].map(() => random.pick(literals) + random.below(2)),
    );
    for (const clause of clauses) solver.add(...clause);
    const fits = (isTrue) => clauses.every((clause) => clause.some(isTrue));
    const expected = Array.from({ length: 2048 }).some((_, bits) =>
      fits((literal) => ((bits >> (literal >> 1)) & 1) !== (literal & 1)),
    );
    answers.push(solver.solve(Infinity));
    expect(answers.at(-1)).toBe(expected);
    if (expected) expect(fits((literal) => solver.isTrue(literal))).toBe(true);
  }
  expect(new Set(answers).size).toBe(2);
});

test('it never denies a planted solution, among units, repeated literals and enough conflicts to forget clauses', () => {
  let work = 0;
  for (let seed = 0; seed < Number(process.env.WEFT_RANDOM_WORDS ?? 400) / 100; seed++) {
    const [random, solver] = [new Random(seed), new SatSolver()];
    const planted = Array.from({ length: 230 }, () => solver.fresh() + random.below(2));
    // Clauses that the opposite assignment satisfies too give no hint of the solution.
    const clauses = Array.from({ length: 1030 }, () =>
      [0, 1, random.below(2)].map((flip) => random.pick(planted) ^ flip),
    );
    clauses.push([planted[0]], [planted[1], planted[1]], [planted[0] ^ 1, planted[2]]);
    for (const clause of clauses) solver.add(...clause);
    expect(solver.solve(Infinity)).toBe(true);
    expect(clauses.every((clause) => clause.some((literal) => solver.isTrue(literal)))).toBe(true);
    work += solver.work;
  }
  expect(work).toBeGreaterThan(100_000);
});

test('it gives up at its limit, and otherwise finds that 8 pigeons need 8 holes', () => {
  const pigeons = (holes, conflicts) => {
    const solver = new SatSolver();
    const sits = Array.from({ length: 8 }, () => Array.from({ length: holes }, () => solver.fresh()));
    sits.forEach((row, i) => {
      solver.add(...row);
      for (const other of sits.slice(0, i))
        row.forEach((literal, hole) => solver.add(literal ^ 1, other[hole] ^ 1));
    });
    return solver.solve(conflicts);
  };
  expect([pigeons(7, 10), pigeons(7, Infinity), pigeons(8, Infinity)]).toEqual([undefined, false, true]);
});

const ARITHMETIC = ['add', 'add', 'sub', 'sub', 'mul', 'mul'];
const BINARY = [...ARITHMETIC, 'and', 'or', 'xor', 'udiv', 'urem', 'urem', 'shl', 'lshr', 'ashr'];

/** A random word over symbols of 2, 3 and 4 bits, with a function that computes it with nothing simplified. */
function randomWord(words, random, width, depth) {
  const part = (bits) => randomWord(words, random, bits, depth - 1);
  const constant = (value, bits) => ({
    word: words.constant(value, bits),
    value: () => BigInt.asUintN(bits, value),
  });
  const apply = (op, parts, param = 0) => {
    const shape = { op, width, param, args: parts.map(({ word }) => word) };
    return {
      word: words.rebuild(shape, shape.args),
      value: (values) =>
        compute(
          shape,
          parts.map(({ value }) => value(values)),
        ),
    };
  };
  const resized = ({ word, value }, signed = random.chance(0.5)) => ({
    word: words.resize(word, width, signed),
    value: (values) =>
      BigInt.asUintN(width, signed ? BigInt.asIntN(word.width, value(values)) : value(values)),
  });
  if (random.chance(0.15))
    return constant(random.pick([0n, 1n, 2n, 3n, 4n, -1n, -2n, random.bits(width)]), width);
  if (depth <= 0) {
    const bits = 2 + random.below(3);
    return resized({ word: words.symbol(bits, 'x'), value: (values) => values[bits - 2] });
  }
  const [kind, other] = [random.below(14), 1 + random.below(9)];
  if (kind < 4) return apply(random.pick(ARITHMETIC), [part(width), part(width)]);
  if (kind < 6) return apply(random.pick(BINARY), [part(width), part(width)]);
  if (kind < 9) return resized(part(other));
  if (kind < 10) return apply('shl', [part(width), constant(BigInt(random.below(4)), 2)]);
  if (kind < 11)
    return random.chance(0.5)
      ? apply('not', [part(width)])
      : apply('slice', [part(width + other)], random.below(other + 1));
  if (kind < 12)
    return random.chance(0.7)
      ? apply('mux', [part(1), part(width), part(width)])
      : apply('pick', [part(2), part(width), part(width), part(width)]);
  if (width === 1) return apply(random.pick(['eq', 'ult', 'slt']), [part(other), part(other)]);
  const cut = 1 + random.below(width - 1);
  if (kind < 13) return apply('concat', [part(cut), part(width - cut)]);
  return apply(
    random.pick(['quotientAfter', 'remainderAfter']),
    [part(width), part(width)],
    cut + random.below(2),
  );
}

const ASSIGNMENTS = Array.from({ length: 512 }, (_, bits) =>
  [bits & 3, (bits >> 2) & 7, bits >> 5].map(BigInt),
);

test('simplifying, normalising and deciding agree with trying every value', () => {
  const answers = new Set();
  for (let seed = 0; seed < Number(process.env.WEFT_RANDOM_WORDS ?? 400); seed++) {
    const [words, random] = [new Words(), new Random(seed)];
    const decider = new Decider(words);
    const width = 1 + random.below(9);
    const { word, value } = randomWord(words, random, width, 2 + random.below(3));
    const normal = decider.algebra.normal(word);
    const taken = new Set();
    for (const values of ASSIGNMENTS) {
      const valuation = new Valuation((symbol) => values[symbol.width - 2]);
      const expected = value(values);
      taken.add(expected);
      if (valuation.of(word) !== expected || valuation.of(normal) !== expected)
        expect.fail(`seed ${seed}, values ${values}`);
    }
    for (const target of [[...taken].at(-1), random.bits(width), random.bits(width)]) {
      const answer = decider.solve([words.eq(word, words.constant(target, width))], 'thorough');
      answers.add(typeof answer);
      expect(answer === 'impossible' ? false : answer.of(word) === target, `seed ${seed}`).toBe(
        taken.has(target),
      );
    }
  }
  expect(answers.size).toBe(2);
});

test('clauses allow the true values of several words at once, and no other if all is spelt out', () => {
  for (let seed = 0; seed < Number(process.env.WEFT_RANDOM_WORDS ?? 400); seed++) {
    const [words, random] = [new Words(), new Random(seed)];
    const values = random.pick(ASSIGNMENTS);
    const op = random.pick(['mul', 'udiv', 'urem', 'urem', 'quotientAfter', 'remainderAfter']);
    const pool = Array.from({ length: 3 }, () => randomWord(words, random, 7, random.below(3)).word);
    pool.push(words.binary('sub', pool[0], pool[1]));
    const results = Array.from({ length: 6 }, () => {
      const width = 6 + random.below(3);
      const args = [0, 1].map(() => words.resize(random.pick(pool), width, random.chance(0.3)));
      return words.rebuild({ op, width, args, param: 2 + random.below(2) }, args);
    });
    const valuation = new Valuation((symbol) => values[symbol.width - 2]);
    const areTrue = (parts) =>
      words.all(parts.map((word) => words.eq(word, words.constant(valuation.of(word), word.width))));
    const allows = (exact, condition) => {
      const blaster = new Blaster(exact);
      blaster.require(areTrue([2, 3, 4].map((width) => words.symbol(width, 'x'))));
      blaster.require(condition);
      return blaster.solver.solve(Infinity);
    };
    expect(
      [allows(false, areTrue(results)), allows(true, words.not(areTrue(results)))],
      `seed ${seed}`,
    ).toEqual([true, false]);
  }
});

test('a product is put together only from all its own pieces', () => {
  let joined = 0;
  for (let seed = 0; seed < Number(process.env.WEFT_RANDOM_WORDS ?? 400); seed++) {
    const [words, random] = [new Words(), new Random(seed)];
    const [a, b] = [words.symbol(9), words.symbol(9)];
    const slip = () => (random.chance(0.06) ? 1 : 0);
    const terms = [0, 3, 6].map((low) => {
      const width = 9 - low - (low > 0 ? slip() : 0);
      const piece = words.resize(
        words.slice(slip() ? a : b, Math.max(0, low - slip()), 3 - slip()),
        width,
        slip() > 0,
      );
      const product = words.binary('mul', words.slice(slip() ? b : a, 0, width), piece);
      return width < 9 ? words.concat([product, words.constant(slip(), 9 - width)]) : product;
    });
    const sum = terms.reduce((total, term) => words.binary('add', total, term));
    const valuation = new Valuation(() => random.bits(9));
    expect(valuation.of(sum)).toBe(terms.reduce((total, term) => total + valuation.of(term), 0n) % 512n);
    joined += Number(sum.op === 'mul');
  }
  expect(joined).toBeGreaterThan(50);
});

test('each step of long division is what the proof of a divider takes it to be', () => {
  for (let a = 0n; a < 32n; a++)
    for (let b = 0n; b < 32n; b++) {
      let [quotient, remainder] = [a, 0n];
      for (let param = 1; param <= 5; param++) {
        expect(b === 0n ? remainder < 16n : remainder < b).toBe(true);
        const shifted = 2n * remainder + (quotient >> 4n);
        [quotient, remainder] = [
          ((2n * quotient) & 31n) + BigInt(shifted >= b),
          shifted >= b ? shifted - b : shifted,
        ];
        const after = (op) => compute({ op, width: 5, param, args: [] }, [a, b]);
        expect([after('quotientAfter'), after('remainderAfter')]).toEqual([quotient, remainder]);
      }
      expect([quotient, remainder]).toEqual(b === 0n ? [31n, a] : [a / b, a % b]);
    }
});

test('algebra proves at 64 bits what clauses could not', () => {
  const words = new Words();
  const [x, y] = [words.symbol(64), words.symbol(64)];
  const [plus, minus, times] = ['add', 'sub', 'mul'].map((op) => (a, b) => words.binary(op, a, b));
  const decider = new Decider(words);
  expect(decider.equal([], times(plus(x, y), minus(x, y)), minus(times(x, x), times(y, y)), 'quick')).toBe(
    true,
  );
  expect(decider.equal([], times(plus(x, y), minus(x, y)), plus(times(x, x), times(y, y)))).toBe(false);
});

test('the normal form of narrowed arithmetic keeps its value', () => {
  for (let seed = 0; seed < Number(process.env.WEFT_RANDOM_WORDS ?? 400); seed++) {
    const [random, words] = [new Random(seed), new Words()];
    const packed = words.symbol(12);
    const leaves = [words.slice(packed, 0, 4), words.slice(packed, 4, 3), packed, words.symbol(5)];
    const term = (width, depth) => {
      const kind = depth === 0 ? 0 : random.below(10);
      const inner = (bits = width) => term(bits, depth - 1);
      if (kind < 1) return words.resize(random.pick(leaves), width, random.chance(0.4));
      if (kind < 4) return words.binary(random.pick(['add', 'sub', 'add', 'mul']), inner(), inner());
      if (kind < 5)
        return words.binary(
          random.pick(['mul', 'add']),
          inner(),
          words.constant(random.below(41) - 12, width),
        );
      if (kind < 6)
        return words.binary(
          random.pick(['shl', 'shl', 'lshr', 'ashr']),
          inner(),
          words.constant(random.below(6), 3),
        );
      if (kind < 7)
        return words.mux(
          words.binary('slt', inner(), inner()),
          inner(),
          random.chance(0.3) ? words.constant(random.below(41) - 12, width) : inner(),
        );
      if (kind < 8) return words.binary(random.pick(['and', 'or', 'xor']), inner(), inner());
      return words.resize(inner(4 + random.below(16)), width, random.chance(0.5));
    };
    const word = term(6 + random.below(18), 4);
    const normal = new Decider(words).algebra.normal(word);
    for (let i = 0; i < 12; i++) {
      const values = new Valuation(({ width }) =>
        BigInt.asUintN(width, random.pick([random.bits(width), -1n, 0x888n, 0x777n])),
      );
      expect(values.of(normal), `seed ${seed}`).toBe(values.of(word));
    }
  }
});
