import { intersection, isEmpty, upTo, type Interval } from '../../simulators/atlantif/intervals.js';
import type { Moment } from '../../simulators/atlantif/simulator.js';
import { isStrict, limitOf } from '../../solvers/dbm.js';
import { Rational } from '../../spec/timed/rational.js';
import type { Automaton } from './automaton.js';
import type { Federation } from './zones.js';

/** The possible delays that take a moment of the simulator into a set of its location. */
export function delaysInto(automaton: Automaton, moment: Moment, set: Federation): Interval[] {
  const values = automaton.unitsOf(moment.configuration).map((unit) => moment.timers[unit] ?? Rational.ZERO);
  const reach = upTo(automaton.simulator.horizon(moment)?.delay);
  return set.flatMap((zone) => {
    let delays = [reach];
    for (const { left, right, bound } of zone.differences()) {
      const slack = Rational.of(limitOf(bound), automaton.scale).minus(values[left].minus(values[right]));
      const below = { ...upTo(slack), isHighOpen: isStrict(bound) };
      if (left === 0)
        delays = intersection(delays, [
          { low: slack.negated(), isLowOpen: isStrict(bound), isHighOpen: true },
        ]);
      else if (right === 0) delays = intersection(delays, [below]);
      // A difference of two clocks does not change with time.
      else if (isEmpty(below)) return [];
    }
    return delays;
  });
}
