import { describe as suite, expect, test } from 'vitest';
import { Limits } from '../../solvers/limits.js';
import { Arithmetic } from '../../solvers/polyhedra/arithmetic.js';
import { describe } from '../../solvers/polyhedra/describe.js';
import { LimitError } from '../../spec/diagnostics.js';
import { Random } from '../../spec/random.js';
import { allOf, anyOf, compare, holdsAt, substituteIn, variablesOf } from '../../spec/timed/guard.js';
import { constantsOf, Linear } from '../../spec/timed/linear.js';
import { Rational } from '../../spec/timed/rational.js';
import { readGuard } from '../../spec/timed/read-guard.js';
import { guardText } from '../../spec/timed/write-guard.js';
import { needProgram } from '../support/judges.js';
import { smtDeclarations, smtOf, z3 } from '../support/z3.js';

const ROUNDS = Number(process.env.WEFT_POLYHEDRA_ROUNDS ?? 1);
const SORTS = { real: () => false, integer: () => true, mixed: (name) => name === 'k' || name === 'z' };

function shown(text, isInteger = SORTS.real, assuming = 'true') {
  const arithmetic = new Arithmetic(isInteger);
  const [region, care] = [text, assuming].map((each) => arithmetic.of(readGuard(each)));
  return guardText(describe(arithmetic, region, { assuming: care }));
}

suite('conditions read as a person would write them', () => {
  test.each([
    ['not (exists s, t: a <= s <= b and c <= t <= e and s + t > 10)', 'a > b or c > e or b + e <= 10'],
    ['y = x and (not (y <= 3) or y <= 2) and 1 <= x', 'x = y and (1 <= x <= 2 or x > 3)'],
    ['x + 5 = 10 and z <= y and y <= z and y > x + 10', 'x = 5 and y = z and y > 15'],
    ['1 <= x <= 2 or 2 < x <= 3 or 2.5 <= x < 4', '1 <= x < 4'],
    ['x < 1 or x = 1', 'x <= 1'],
    ['x < y or x > y', 'x <> y'],
    ['x <= y and y <= z and z <= x', 'x = y and x = z'],
    ['x + y <= 0', 'x + y = 0'],
    ['3*x <= 1 or x >= 0', 'true'],
    ['3*x <= 1', '3*x <= 1'],
    ['x < 0', 'false'],
    ['(x <= 1 and y <= 2) or (1 <= x <= 2 and y <= 1) or (1 <= x <= 2 and 1 <= y <= 2)', 'x <= 2 and y <= 2'],
    [
      '(a > b or c < 2) and (d > e or f < 2) and (g > h or j < 2)',
      '(a > b or c < 2) and (d > e or f < 2) and (g > h or j < 2)',
    ],
  ])('%s', (text, expected) => expect(shown(text)).toBe(expected));

  test.each([
    ['exists q: x = 2*q', 'x mod 2 = 0'],
    ['exists q: 3*q < x and x < 3*q + 3', 'x mod 3 <> 0'],
    ['exists p, q: x = 3*p + 5*q and x > 7', 'x >= 8'],
    ['x > y', 'x > y'],
    ['2*x = 2*y + 1', 'false'],
    ['not (exists t: 3*k + 2 <= t <= 4*k + 3 and t > 20)', 'k <= 4'],
  ])('in integers, %s', (text, expected) => expect(shown(text, SORTS.integer)).toBe(expected));

  test('what is assumed goes unsaid', () => {
    expect(shown('a > b or c > e or b + e <= 10', SORTS.real, 'a <= b and c <= e')).toBe('b + e <= 10');
  });

  test('a count among reals is eliminated exactly, or not at all', () => {
    expect(shown('exists k: 3*k <= t <= 4*k', SORTS.mixed)).toBe(
      't = 0 or 3 <= t <= 4 or 6 <= t <= 8 or t >= 9',
    );
    expect(() => shown('exists k: 3*k <= t <= 3*k + 1', SORTS.mixed)).toThrow(LimitError);
    expect(() => shown('exists k: k*a > 3', SORTS.mixed)).toThrow(/not linear/);
  });
});

test('a product becomes linear when a factor is fixed', () => {
  const arithmetic = new Arithmetic(SORTS.mixed);
  const region = arithmetic.of(readGuard('k*(a + 1) + b <= 10'));
  const fixed = arithmetic.fix(region, new Map([['k', Rational.of(3)]]));
  expect([arithmetic.isLinear(region), guardText(describe(arithmetic, fixed))]).toEqual([
    false,
    '3*a + b <= 7',
  ]);
});

test('a range has exact ends', () => {
  const ends = (text, isInteger) => {
    const arithmetic = new Arithmetic(isInteger);
    return arithmetic
      .range(arithmetic.of(readGuard(text)), 'x')
      .map((each) => `${each.lower} ${each.upper} ${each.isUpperOpen}`);
  };
  expect(ends('3*x + y < 7 or x >= y + 9', SORTS.real)).toEqual(['0 7/3 true', '9 undefined false']);
  expect(ends('x mod 5 = 2 and 3 <= x <= 20', SORTS.integer)).toEqual(['7 17 false']);
});

test('the limits end a long computation', () => {
  const limits = new Limits(Infinity, () => {
    throw new LimitError('out of time');
  });
  const clauses = Array.from({ length: 30 }, (_, at) => `(a${at} > 1 or b${at} > 1)`).join(' and ');
  expect(() => new Arithmetic(SORTS.real, limits).of(readGuard(clauses))).toThrow('out of time');
});

function randomGuard(random, names, depth, sort) {
  if (depth === 0) {
    const term = () =>
      Linear.of(random.pick(names)).scaled(Rational.of(random.pick([1, 1, 1, -1, -1, 2, -2, 3])));
    const sum = Linear.sum(Array.from({ length: 1 + random.below(3) }, term));
    if (sort === 'integer' && random.chance(0.1))
      return {
        kind: 'congruent',
        value: sum,
        modulus: BigInt(2 + random.below(2)),
        remainder: BigInt(random.below(2)),
      };
    const constant = Rational.of(random.below(10) - 2, random.pick([1, 1, 1, 2]));
    return compare(sum, random.pick(['<', '<=', '<=', '>', '>=', '>=', '=', '<>']), constant);
  }
  const bound = ['u', 'k'].find((name) => !names.includes(name));
  if (bound && random.chance(depth === 3 ? 0.9 : 0.25)) {
    const operand = randomGuard(random, [...names, bound, bound], Math.max(1, depth - 1), sort);
    return { kind: random.pick(['exists', 'forall']), names: [bound], operand };
  }
  if (random.chance(0.1)) return { kind: 'not', operand: randomGuard(random, names, depth - 1, sort) };
  const operands = Array.from({ length: 2 + random.below(2) }, () =>
    randomGuard(random, names, depth - 1, sort),
  );
  return random.pick([allOf, anyOf])(operands);
}

/** What z3 says of whether each pair of guards differs. */
function differences(pairs, isInteger) {
  const queries = pairs.map(
    ([a, b]) =>
      `(push) (assert (distinct ${smtOf(a, isInteger)} ${smtOf(b, isInteger)})) (check-sat-using (or-else (try-for qsat 1000) (try-for (then qe smt) 1000) skip)) (pop)`,
  );
  return z3([smtDeclarations(['x', 'y', 'z'], isInteger), ...queries].join('\n'), 120 * ROUNDS);
}

test.for([
  ['real', 100],
  ['integer', 40],
  ['mixed', 40],
])('elimination over %s variables agrees with z3', ([sort, count], context) => {
  needProgram(context, 'z3');
  const [isInteger, pairs] = [SORTS[sort], []];
  for (let seed = 0; seed < count * ROUNDS; seed++) {
    const random = new Random(seed);
    const guard = randomGuard(random, ['x', 'y', 'z'], sort === 'real' ? 3 : 2, sort);
    let credit = 100;
    const arithmetic = new Arithmetic(
      isInteger,
      new Limits(Infinity, () => {
        if (credit-- === 0) throw new LimitError('too long for a test');
      }),
    );
    try {
      const region = arithmetic.of(guard);
      const text = guardText(describe(arithmetic, region));
      const read = readGuard(text);
      const point = arithmetic.point(region, ['x', 'y', 'z']);
      expect(point ? holdsAt(read, point) : text === 'false', `${guardText(guard)} as ${text}`).toBe(true);
      expect(variablesOf(read).filter((name) => !'xyz'.includes(name))).toEqual([]);
      // z3 cannot always eliminate an integer among reals, but it decides single points.
      const at = constantsOf(
        new Map([...'xyz'].map((name) => [name, Rational.of(random.below(9), isInteger(name) ? 1 : 2)])),
      );
      pairs.push(sort === 'mixed' ? [substituteIn(guard, at), substituteIn(read, at)] : [guard, read]);
    } catch (error) {
      if (!(error instanceof LimitError)) throw error;
    }
  }
  const answers = differences(pairs, isInteger);
  if (ROUNDS > 1)
    console.log(sort, count * ROUNDS, pairs.length, answers.filter((answer) => answer === 'unsat').length);
  expect(pairs.filter((_, at) => answers[at] === 'sat').map((pair) => pair.map(guardText))).toEqual([]);
  expect(answers.filter((answer) => answer === 'unsat').length).toBeGreaterThan(0.8 * count * ROUNDS);
});

test('z3 notices a bound that has lost its strictness', (context) => {
  needProgram(context, 'z3');
  const pairs = ['x < y', 'x <= y'].map((text) => [readGuard('exists u: x < u <= y'), readGuard(text)]);
  expect(differences(pairs, SORTS.real)).toEqual(['unsat', 'sat']);
});
