// For each clock of a location, the largest value that it can still be compared with.
import type { Chain } from '../../simulators/atlantif/chains.js';
import type { Interval } from '../../simulators/atlantif/intervals.js';
import type { Configuration } from '../../simulators/atlantif/system.js';
import { Rational } from '../../spec/timed/rational.js';
import type { Automaton } from './automaton.js';

/** Thrown when a ceiling that a search has used proves too low. It has been raised. */
export class RaisedCeiling extends Error {}

/** A timer that silent steps count down in a cycle may have no ceiling at all. */
const MAX_RAISES = 24;
const UNREAD = -1;

/**
 * A unit's own action gives its ceiling, except where a silent step hands its timer to others. Those ceilings are
 * learnt: a search states what each of its steps needs, and starts again whenever one has to rise.
 */
export class Ceilings {
  /** Set if a ceiling was left too low. The zones then hold every reachable state, and perhaps others. */
  isUnbounded = false;
  private readonly learnt = new Map<string, { ceiling: number; raises: number }>();
  private readonly known = new Map<Configuration, number[]>();

  constructor(private readonly automaton: Automaton) {}

  of(configuration: Configuration): readonly number[] {
    let ceilings = this.known.get(configuration);
    if (ceilings) return ceilings;
    const { automaton } = this;
    ceilings = automaton.unitsOf(configuration).map((unit, clock) => {
      if (clock === 0) return 0;
      const { proposals, faults } = automaton.simulator.system.ready(configuration, unit);
      let ceiling = this.learnt.get(`${unit} ${configuration.states[unit]}`)?.ceiling ?? UNREAD;
      for (const { wait, window } of proposals) ceiling = Math.max(ceiling, this.largest(wait, window));
      for (const { wait } of faults) ceiling = Math.max(ceiling, this.largest(wait, []));
      return ceiling;
    });
    this.known.set(configuration, ceilings);
    return ceilings;
  }

  /** For the tests of a chain, whether or not it is taken. */
  coverTests(source: Configuration, { meetings, waits, tests }: Chain): void {
    const { synchronizers } = this.automaton.simulator.module;
    if (meetings.every(({ gate }) => synchronizers[gate].tag !== 'silent')) return;
    for (const [unit, wait] of waits) this.need(source, unit, this.largest(wait, []));
    for (const { timer, window } of tests)
      for (const [unit, less] of timer) this.need(source, unit, this.largest(less, window));
  }

  /** For the timers that a chain carries over. */
  coverStep(source: Configuration, { timers }: Chain, target: Configuration): void {
    const ceilings = this.of(target);
    for (const [clock, unit] of this.automaton.unitsOf(target).entries()) {
      if (clock === 0 || ceilings[clock] === UNREAD) continue;
      for (const [from, less] of timers.get(unit) ?? [[unit, Rational.ZERO] as const])
        this.need(source, from, ceilings[clock] + this.automaton.ticks(less));
    }
  }

  private largest(wait: Rational, window: readonly Interval[]): number {
    const { automaton } = this;
    const waited = automaton.ticks(wait);
    let largest = waited > 0 ? waited : UNREAD;
    for (const { low, isLowOpen, high } of window) {
      const first = automaton.ticks(low);
      if (high || isLowOpen || first > 0)
        largest = Math.max(largest, waited + (high ? automaton.ticks(high) : first));
    }
    return largest;
  }

  private need(configuration: Configuration, unit: number, ceiling: number): void {
    const clock = this.automaton.unitsOf(configuration).indexOf(unit);
    if (clock < 0 || this.of(configuration)[clock] >= ceiling) return;
    const key = `${unit} ${configuration.states[unit]}`;
    const raises = (this.learnt.get(key)?.raises ?? 0) + 1;
    this.isUnbounded ||= raises > MAX_RAISES;
    if (raises > MAX_RAISES) return;
    this.learnt.set(key, { ceiling, raises });
    this.known.clear();
    throw new RaisedCeiling();
  }
}
