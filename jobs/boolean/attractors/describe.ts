// The listed attractors as the user sees them. What was not asked for is measured only as far as it is cheap.
import { Budget } from '../../../checkers/boolean/attractors/budget.js';
import { COMPLEX, type Attractor } from '../../../checkers/boolean/attractors/census.js';
import { statesFrom } from '../../../checkers/boolean/attractors/cycles.js';
import { Measures } from '../../../checkers/boolean/attractors/measure.js';
import { trapSpaceOf } from '../../../checkers/boolean/attractors/trap.js';
import type { Cube, SymbolicNetwork } from '../../../checkers/boolean/symbolic.js';
import type { AttractorView, ListedAttractor } from '../../../figures/boolean/attractor-view.js';
import type { Update } from '../../../spec/boolean/network.js';
import { Random } from '../../../spec/random.js';
import { countValue } from '../../check/limits.js';

/** The work that goes into sizes, and into basins, that nobody asked for. No attractor takes more than half of what is left. */
const PASSING_WORK = 2_000_000;
/** The listed attractors share this many listed states, but each may have the least. */
const STATES = { shared: 16_384, least: 16 };
const RUNS = { most: 6, cycle: 128, complex: 48 };

export type Wish = 'no' | 'if cheap' | 'yes';

const patternText = (cube: Cube): string => cube.join('').replaceAll('2', '*');

export function describeAttractors(
  net: SymbolicNetwork,
  update: Update,
  listed: readonly Attractor[],
  wishes: { readonly sizes: Wish; readonly basins: Wish },
): ListedAttractor[] {
  const measureAll = <Result>(
    wish: Wish,
    measure: (measures: Measures, attractor: Attractor) => Result,
  ): (Result | undefined)[] => {
    const budget = new Budget(net.options.limits);
    const measures = new Measures(net, update, budget);
    return listed.map((attractor) => {
      if (wish !== 'if cheap') return wish === 'yes' ? measure(measures, attractor) : undefined;
      return budget.attempt((PASSING_WORK - budget.spent) / 2, () => measure(measures, attractor));
    });
  };
  // Attractors are disjoint, so those of a small network fit whole.
  const sharers = 2 ** net.rules.length <= STATES.shared ? 1 : listed.length;
  const mostStates = Math.max(STATES.least, Math.floor(STATES.shared / sharers));
  const extents = measureAll(wishes.sizes, (measures, attractor) => measures.extent(attractor, mostStates));
  const basins = measureAll(wishes.basins, (measures, attractor) => measures.basin(attractor));
  return listed.map(({ seed, period }, index) => {
    const [extent, basin] = [extents[index], basins[index]];
    const size = period === COMPLEX ? extent?.size : period;
    const states = extent?.states ?? statesFrom(net, seed, Math.min(Number(period) || 1, mostStates));
    return {
      kind: period === 1n ? 'fixed' : period === COMPLEX ? 'complex' : 'cycle',
      size: size === undefined ? null : countValue(size),
      pattern: patternText(extent?.pattern ?? trapSpaceOf(net, seed)),
      exact: extent !== undefined || period === 1n,
      states: states.map(patternText),
      ...(basin && { basin: countValue(basin.weak) }),
      ...(basin && update === 'async' && { strongBasin: countValue(basin.strong) }),
    };
  });
}

export function runsOf(
  net: SymbolicNetwork,
  update: Update,
  listed: readonly Attractor[],
  seed: number,
): AttractorView['runs'] {
  const [measures, random] = [new Measures(net, update, new Budget()), new Random(seed)];
  return [...listed.entries()]
    .filter(([, { period }]) => period !== 1n)
    .slice(0, RUNS.most)
    .map(([index, attractor]) => ({
      attractor: index,
      states: measures.run(attractor, update === 'sync' ? RUNS.cycle : RUNS.complex, random).map(patternText),
    }));
}
