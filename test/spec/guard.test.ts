import { expect, test } from 'vitest';
import { holdsAt, substituteIn, variablesOf } from '../../spec/timed/guard.js';
import { Linear } from '../../spec/timed/linear.js';
import { Rational } from '../../spec/timed/rational.js';
import { readGuard } from '../../spec/timed/read-guard.js';
import { guardText } from '../../spec/timed/write-guard.js';

test('numbers are exact', () => {
  const texts = ['0.1', '7/3', '1e-3', '-2.50', '.5', '9007199254740993', '1/0', '', '2x'];
  expect(texts.map((text) => Rational.parse(text)?.toString())).toEqual([
    '0.1',
    '7/3',
    '0.001',
    '-2.5',
    '0.5',
    '9007199254740993',
    undefined,
    undefined,
    undefined,
  ]);
  expect(holdsAt(readGuard('0.1 + 0.2 = 0.3'), new Map())).toBe(true);
  expect([Rational.of(-7, 2).floor(), Rational.of(7, -2).ceiling()]).toEqual([-4n, -3n]);
});

test.each([
  ['1 ≤ x ∧ x < 2', '1 <= x < 2'],
  ['(x + 1)*2 >= y/3 || not (y == 1 && x != 2)', '2*x + 2 >= 1/3*y or y <> 1 or x = 2'],
  ['x > 1 implies (y) > 2', 'x <= 1 or y > 2'],
  ['not exists u: u > x', 'forall u: u <= x'],
  ['(x + y) mod 3 <> 1', '(x + y) mod 3 <> 1'],
])('%s is written in a form that reads back', (text, written) => {
  expect([text, written].map((each) => guardText(readGuard(each)))).toEqual([written, written]);
});

test('substitution captures no variable', () => {
  const guard = substituteIn(readGuard('exists u: u > x'), new Map([['x', Linear.of('u')]]));
  expect([guardText(guard), variablesOf(guard)]).toEqual(["exists u': u' > u", ['u']]);
});

test.each(
  [
    ['x + 1', 'guard:1:1: this is a value, not a condition'],
    ['2x < 1', "guard:1:1: '2x' is not a number"],
    ['1 < x*y', 'guard:1:5: this multiplies two variables'],
    ['x/0 < 1', 'a divisor must be a number other than 0'],
    ['x mod 3 = 3', 'a remainder must be a whole number from 0 to 2'],
    ['(x < 1) + 2 < 3', 'this is a condition, not a value'],
    ['('.repeat(20_000), 'nested more than 200 deep'],
  ].map(([text, message]) => ({ text, message })),
)('$message', ({ text, message }) => {
  expect(() => readGuard(text, 'guard', {})).toThrow(message);
});
