// Runs a module at exact times.
import { Fault } from '../../spec/atlantif/evaluate.js';
import type { Module } from '../../spec/atlantif/module.js';
import { Rational } from '../../spec/timed/rational.js';
import { chainsFrom, raise, type Chain, type Timer } from './chains.js';
import {
  ALWAYS,
  contains,
  earlier,
  firstOf,
  from,
  intersection,
  shifted,
  upTo,
  type Interval,
} from './intervals.js';
import { INACTIVE, System, type Configuration } from './system.js';

/** A state of a run, with the way to it. */
export interface Moment {
  readonly configuration: Configuration;
  /** By unit. That of an inactive one means nothing. */
  readonly timers: readonly Rational[];
  readonly time: Rational;
  readonly last?: RunStep;
}

export interface RunStep {
  readonly before: Moment;
  /** Absent if time only passes. */
  readonly chain?: Chain;
}

/** A chain, with the delays after which it can be taken. */
export interface Prospect {
  readonly chain: Chain;
  readonly delays: readonly Interval[];
}

/** The longest delay, and the chain that then stops time. */
export interface Horizon {
  readonly delay: Rational;
  readonly chain: Chain;
}

const SHOWN_EVENTS = 12;

export function eventText({ meetings }: Chain): string {
  return meetings.at(-1)!.text;
}

/** The moments after the first, up to this one. */
export function historyOf(moment: Moment): (Moment & { readonly last: RunStep })[] {
  const moments = [];
  for (let at = moment; at.last; at = at.last.before) moments.push({ ...at, last: at.last });
  return moments.reverse();
}

/** The same for moments that differ only in their past. */
export function momentKey({ configuration, timers }: Moment): string {
  return `${configuration.id} ${timers.filter((_, unit) => configuration.states[unit] !== INACTIVE).join()}`;
}

export function hasEnded({ states }: Configuration): boolean {
  return states.every((state) => state === INACTIVE);
}

function valueOf(timer: Timer, { timers }: Moment): Rational {
  return timer.size === 0
    ? Rational.ZERO
    : [...timer].map(([unit, amount]) => timers[unit].minus(amount)).reduce(earlier);
}

export class Simulator {
  readonly system: System;
  readonly start: Moment;
  private readonly chains = new Map<Configuration, readonly Chain[]>();

  constructor(readonly module: Module) {
    this.system = new System(module);
    this.start = {
      configuration: this.system.initial,
      timers: module.units.map(() => Rational.ZERO),
      time: Rational.ZERO,
    };
  }

  chainsOf(configuration: Configuration): readonly Chain[] {
    const { chains, system } = this;
    return (
      chains.get(configuration) ??
      chains.set(configuration, chainsFrom(system, configuration)).get(configuration)!
    );
  }

  /** The delays after which the timers allow a chain, if nothing stops time before. */
  delaysFor({ waits, tests }: Chain, moment: Moment): Interval[] {
    return tests.reduce(
      (delays, { timer, window }) => intersection(delays, shifted(window, valueOf(timer, moment).negated())),
      intersection(ALWAYS, [from(valueOf(waits, moment).negated())]),
    );
  }

  /** Undefined if time can pass for ever. */
  horizon(moment: Moment): Horizon | undefined {
    let nearest: Horizon | undefined;
    for (const chain of this.chainsOf(moment.configuration)) {
      const stops = chain.tests.flatMap(
        ({ timer, deadline }) => deadline?.minus(valueOf(timer, moment)) ?? [],
      );
      if (!chain.isUrgent && stops.length === 0) continue;
      const delays = this.delaysFor(chain, moment);
      if (chain.isUrgent) stops.push(...delays.map(({ low }) => low));
      for (const delay of stops)
        if (contains(delays, delay) && (!nearest || delay.compare(nearest.delay) < 0))
          nearest = { delay, chain };
    }
    return nearest;
  }

  /** Everything that can happen next. With none, the module has ended or is in a deadlock. */
  prospects(moment: Moment): Prospect[] {
    const reach = [upTo(this.horizon(moment)?.delay)];
    return this.chainsOf(moment.configuration)
      .map((chain) => ({ chain, delays: intersection(this.delaysFor(chain, moment), reach) }))
      .filter(({ delays }) => delays.length > 0);
  }

  /** Undefined if that much time cannot pass. */
  wait(moment: Moment, delay: Rational): Moment | undefined {
    if (delay.sign === 0) return moment;
    const { timing } = this.module;
    if (timing === 'none' || (timing === 'discrete' && !delay.isInteger)) return undefined;
    if (!contains([upTo(this.horizon(moment)?.delay)], delay)) return undefined;
    const { configuration, timers, time } = moment;
    return {
      configuration,
      timers: timers.map((timer) => timer.plus(delay)),
      time: time.plus(delay),
      last: { before: moment },
    };
  }

  /** Undefined if the chain cannot be taken now. Throws if it goes wrong. */
  fire(moment: Moment, chain: Chain): Moment | undefined {
    if (
      !this.chainsOf(moment.configuration).includes(chain) ||
      !contains(this.delaysFor(chain, moment), Rational.ZERO)
    )
      return undefined;
    if (chain.outcome instanceof Fault) raise(this.module, chain.outcome, this.wayTo(moment));
    const timers = moment.timers.map((old, unit) =>
      chain.timers.has(unit) ? valueOf(chain.timers.get(unit)!, moment) : old,
    );
    return { configuration: chain.outcome, timers, time: moment.time, last: { before: moment, chain } };
  }

  /** Takes a chain at the first of some delays that are known to allow it. */
  follow(moment: Moment, { chain, delays }: { chain?: Chain; delays: readonly Interval[] }): Moment {
    const waited =
      delays.length > 0
        ? this.wait(moment, firstOf(shifted(delays, moment.time)).minus(moment.time))
        : undefined;
    const next = waited && chain ? this.fire(waited, chain) : waited;
    if (!next) throw new Error(`step ${historyOf(moment).length + 1} of a timed trace does not replay`);
    return next;
  }

  private wayTo(moment: Moment): string {
    const at = (time: Rational): string => (this.module.timing === 'none' ? '' : ` at ${time}`);
    const events = historyOf(moment).flatMap(({ last: { chain }, time }) =>
      chain ? eventText(chain) + at(time) : [],
    );
    const shown = events.length > SHOWN_EVENTS ? ['…', ...events.slice(-SHOWN_EVENTS)] : events;
    return `a run comes to this${at(moment.time)}, ${events.length > 0 ? `after ${shown.join(', ')}` : 'before any event'}`;
  }
}
