import { expect, it } from 'vitest';
import { Bisimulation } from '../../../checkers/timed-equivalence/bisimulation.js';
import { both } from '../../../checkers/timed-equivalence/pairs.js';
import { replay } from '../../../checkers/timed-equivalence/replay.js';
import { strategyOf } from '../../../checkers/timed-equivalence/strategy.js';
import { Limits } from '../../../solvers/limits.js';
import { Arithmetic } from '../../../solvers/polyhedra/arithmetic.js';
import { Source } from '../../../spec/source.js';
import { readLotosT } from '../../../spec/timed/lotost/read.js';
import { translateLotosT } from '../../../spec/timed/lotost/translate.js';
import { Rational } from '../../../spec/timed/rational.js';

it.each([false, true])('the replay refuses a strategy with a planted fault (untimed: %s)', (isUntimed) => {
  const either = 'a[t <= 1]; b; stop [] a[t <= 1]; c; stop';
  const texts = [`a[t <= 1]; (b; stop [] c; stop) [] ${either}`, either];
  const systems = both((side) => translateLotosT(readLotosT(new Source('a.lotost', texts[side]))));
  const comparison = { systems, isUntimed, arithmetic: new Arithmetic(), limits: new Limits() };
  const solved = new Bisimulation(comparison);
  solved.solve(comparison.arithmetic.all);
  const sound = strategyOf(solved);
  const replayed = (changes: object) => () => replay(comparison, new Map(), { ...sound, ...changes });
  const [first, second] = sound.answers;

  expect(replayed({})().answers).toHaveLength(2);
  expect(replayed({ delay: Rational.of(2) })).toThrow('a step is not possible');
  expect(replayed({ answers: [first] })).toThrow('an answer is missing');
  expect(replayed({ answers: [first, { ...second, then: first.then }] })).toThrow('an answer is missing');
});
