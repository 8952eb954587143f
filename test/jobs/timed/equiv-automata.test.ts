import { expect, it } from 'vitest';
import { runJob } from '../../../jobs/run.js';
import { Random } from '../../../spec/random.js';
import { Source } from '../../../spec/source.js';
import { holdsAt } from '../../../spec/timed/guard.js';
import { Rational } from '../../../spec/timed/rational.js';
import { readGuard } from '../../../spec/timed/read-guard.js';
import { readOnePtia } from '../../../spec/timed/read-ptia.js';
import { areBisimilar, meets, type Concrete } from '../../support/concrete-timed.js';
import type { Bound } from '../../support/random-lotost.js';
import { behaviourOf, testsAlike } from '../../support/testing-equivalence.js';

const CASES = Number(process.env.WEFT_RANDOM_CASES ?? 9);

interface Edge {
  from: number;
  to: number;
  action: string;
  bounds: Bound[];
}

function randomBound(random: Random, operator: string): Bound {
  return random.chance(0.4)
    ? { operator, name: random.pick(['p', 'q']), plus: 0 }
    : { operator, plus: random.below(2) + (operator[0] === '<' ? 1 : 0) };
}

/** With internal steps, an automaton has no loops, and they come second in paths of three edges. */
function randomPair(random: Random, hasInternal: boolean): Edge[][] {
  const edges = Array.from({ length: 6 }, (_, index) => {
    const from = index % 3;
    const operators = hasInternal ? ['>=', '<='] : [random.pick(['>=', '>']), random.pick(['<=', '<'])];
    return {
      from,
      to: hasInternal ? from + 1 : random.below(3),
      action: hasInternal && from === 1 && random.chance(0.7) ? 'tau' : random.pick(['a', 'a', 'b']),
      bounds: operators.map((operator) => randomBound(random, operator)),
    };
  });
  const variant = structuredClone(edges);
  const { bounds } = random.pick(variant);
  const at = random.below(2);
  bounds[at] = { operator: bounds[at].operator, name: bounds[at].name === 'p' ? 'q' : 'p', plus: 0 };
  return [edges, variant];
}

function textOf(edges: Edge[]): string {
  const guard = (bounds: Bound[]) =>
    bounds.map(({ operator, name, plus }) => `t ${operator} ${name ?? plus}`).join(' and ');
  const lines = edges.map(
    ({ from, to, action, bounds }) => `s${from} -> s${to} : ${action} [${guard(bounds)}]`,
  );
  return ['automaton A', 'parameters p, q', 'initial s0', ...lines].join('\n');
}

function concrete(edges: Edge[], values: Record<string, number>): Concrete<{ state: number; t: number }> {
  return {
    initial: { state: 0, t: 0 },
    key: ({ state }) => String(state),
    after: ({ state }, t) => ({ state, t }),
    clocks: () => [],
    moves: ({ state, t }) =>
      edges
        .filter(({ from, bounds }) => from === state && meets([bounds], t, values))
        .map(({ action, to }) => [action, { state: to, t: 0 }]),
  };
}

async function equiv(pair: Edge[][], options: object) {
  const texts = { 'a.ptia': textOf(pair[0]), 'b.ptia': textOf(pair[1]) };
  return (
    await runJob({ command: 'timed equiv', inputs: Object.keys(texts), texts, options: { ...options } })
  ).summary;
}

const valuationOf = (values: object) =>
  new Map(Object.entries(values).map(([name, value]) => [name, Rational.of(2 * value, 2)]));

it.each([false, true])(
  'automata with loops agree with a game on regions (untimed: %s)',
  { timeout: 600_000 },
  async (untimed) => {
    const verdicts = new Set();
    for (let seed = 1; seed <= CASES; seed++) {
      const pair = randomPair(new Random(seed), false);
      const { condition, verdict } = await equiv(pair, { untimed, at: ['p=1,q=1.5'] });
      for (let point = 0; point < 36; point++) {
        const values = { p: (point % 6) / 2, q: Math.floor(point / 6) / 2 };
        const time = { isDense: true, unit: 0.5, horizon: 3 };
        const expected = areBisimilar(concrete(pair[0], values), concrete(pair[1], values), time, untimed);
        expect(holdsAt(readGuard(condition), valuationOf(values)), `seed ${seed}, point ${point}`).toBe(
          expected,
        );
        if (values.p === 1 && values.q === 1.5) expect(verdict).toBe(expected ? 'holds' : 'fails');
        verdicts.add(expected);
      }
    }
    expect(verdicts.size).toBe(2);
  },
);

it(
  'with internal steps, holds means the same tests pass, and fails that the traces differ',
  { timeout: 600_000 },
  async () => {
    const verdicts = new Set();
    for (let seed = 1; seed <= CASES; seed++) {
      const random = new Random(seed);
      const pair = randomPair(random, true);
      if (!pair[0].some(({ action }) => action === 'tau')) continue;
      const values = { p: random.below(4), q: random.below(4) };
      const { verdict } = await equiv(pair, { discrete: true, at: [`p=${values.p},q=${values.q}`] });
      const [left, right] = pair.map((edges) =>
        behaviourOf(readOnePtia(new Source('a.ptia', textOf(edges))), values, 3),
      );
      expect(testsAlike(left, right, verdict === 'holds'), `seed ${seed}: ${verdict}`).toBe(
        verdict !== 'fails',
      );
      verdicts.add(verdict);
    }
    expect([...verdicts]).toEqual(expect.arrayContaining(['holds', 'fails']));
  },
);
