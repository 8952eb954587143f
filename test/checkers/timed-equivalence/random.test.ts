import { describe, expect, it } from 'vitest';
import { Bisimulation } from '../../../checkers/timed-equivalence/bisimulation.js';
import { both, type Comparison } from '../../../checkers/timed-equivalence/pairs.js';
import { replay } from '../../../checkers/timed-equivalence/replay.js';
import { strategyOf } from '../../../checkers/timed-equivalence/strategy.js';
import { Limits } from '../../../solvers/limits.js';
import { Arithmetic } from '../../../solvers/polyhedra/arithmetic.js';
import { Random } from '../../../spec/random.js';
import { Source } from '../../../spec/source.js';
import { holdsAt } from '../../../spec/timed/guard.js';
import { readLotosT } from '../../../spec/timed/lotost/read.js';
import { translateLotosT } from '../../../spec/timed/lotost/translate.js';
import { Rational } from '../../../spec/timed/rational.js';
import { areBisimilar, interpret } from '../../support/concrete-timed.js';
import { modelText, randomModel, variantOf } from '../../support/random-lotost.js';

const CASES = Number(process.env.WEFT_RANDOM_CASES ?? 10);

describe('the condition for random LOTOS/T pairs agrees with an interpreter', () => {
  it.each([
    { name: 'timed, integer time, with loops', isDense: false, isUntimed: false, depth: 3 },
    { name: 'untimed, integer time, with loops', isDense: false, isUntimed: true, depth: 2.5 },
    { name: 'timed, dense time', isDense: true, isUntimed: false, depth: 2.5 },
    { name: 'untimed, dense time', isDense: true, isUntimed: true, depth: 2 },
  ])('$name', { timeout: 600_000 }, ({ isDense, isUntimed, depth }) => {
    const seen = { inside: 0, outside: 0, boundary: 0 };
    for (let seed = 1; seed <= CASES; seed++) {
      const random = new Random(seed * 4 + Number(isDense) * 2 + Number(isUntimed));
      const first = randomModel(random, { depth, loops: !isDense });
      const models = [first, variantOf(random, first)];
      const isPersistent = random.chance(0.25);
      const texts = models.map(modelText);
      const comparison: Comparison = {
        systems: both((side) =>
          translateLotosT(readLotosT(new Source('random.lotost', texts[side])), { isPersistent }),
        ),
        isUntimed,
        arithmetic: new Arithmetic(() => !isDense),
        limits: new Limits(),
      };
      const { arithmetic } = comparison;
      const differs = arithmetic.toGuard(new Bisimulation(comparison).solve(arithmetic.all, 40));
      const valuation = (p: number, q: number) =>
        new Map(Object.entries({ p, q }).map(([name, value]) => [name, Rational.of(value * 2, 2)]));
      const holds = (p: number, q: number) => !holdsAt(differs, valuation(p, q));

      const step = isDense ? 0.5 : 1;
      const points = Array.from({ length: 30 }, () => [0, 0].map(() => step * random.below(3 / step + 1)));
      const isOnBoundary = ([p, q]: number[]) =>
        holds(p, q) !== holds(p + step, q) || holds(p, q) !== holds(p, q + step);
      const chosen = [true, false].flatMap((isInside) =>
        [true, false].map((isOn) =>
          points.find((point) => holds(point[0], point[1]) === isInside && isOnBoundary(point) === isOn),
        ),
      );
      for (const [p, q] of chosen.filter((point) => point !== undefined)) {
        const time = { isDense, unit: (p % 1) + (q % 1) > 0 ? 0.5 : 1, horizon: 5 };
        const [left, right] = models.map((model) => interpret(model, { p, q }, time, isPersistent));
        const expected = areBisimilar(left, right, time, isUntimed);
        const where = `seed ${seed}, p = ${p}, q = ${q}, persistent ${isPersistent}:\n${texts.join('\n')}\n`;
        expect(holds(p, q), where).toBe(expected);
        const atPoint = new Bisimulation(comparison, valuation(p, q));
        expect(arithmetic.isEmpty(atPoint.solve(arithmetic.all, 40)), where).toBe(expected);
        if (!expected) replay(comparison, valuation(p, q), strategyOf(atPoint));
        seen[expected ? 'inside' : 'outside']++;
        if (isOnBoundary([p, q])) seen.boundary++;
      }
    }
    for (const count of Object.values(seen)) expect(count).toBeGreaterThanOrEqual(CASES / 6);
  });
});
