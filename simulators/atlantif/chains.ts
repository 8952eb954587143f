// A module's steps: silent meetings, then one that is not, with what they ask of the timers.
import { Fault } from '../../spec/atlantif/evaluate.js';
import type { Module } from '../../spec/atlantif/module.js';
import { Diagnostics, LimitError } from '../../spec/diagnostics.js';
import { INTERNAL } from '../../spec/lts/state-space.js';
import { Rational } from '../../spec/timed/rational.js';
import { endOf, later, type Interval } from './intervals.js';
import { INACTIVE, type Configuration, type Meeting, type System } from './system.js';

/** The least of some units' timers at the start of the chain, each less an amount. With no unit, it is zero. */
export type Timer = ReadonlyMap<number, Rational>;

export interface TimerTest {
  readonly unit: number;
  readonly timer: Timer;
  readonly window: readonly Interval[];
  /** The last instant of a `must` window. */
  readonly deadline?: Rational;
}

export interface Chain {
  readonly label: string;
  readonly meetings: readonly Meeting[];
  /** The least value that each of these units' timers must have. */
  readonly waits: Timer;
  readonly tests: readonly TimerTest[];
  readonly isUrgent: boolean;
  /** The timers that it changes. */
  readonly timers: ReadonlyMap<number, Timer>;
  /** After a fault, the meetings may be unfinished. */
  readonly outcome: Configuration | Fault;
}

interface Prefix extends Pick<Chain, 'meetings' | 'waits' | 'timers'> {
  readonly configuration: Configuration;
  /** For each silent meeting that has not yet led to another, the units that it affected. */
  readonly affections: readonly (readonly number[])[];
}

const MAX_PREFIXES = 20_000;
const MAX_LENGTH = 1000;
const ZERO: Timer = new Map();

/** The larger amount for each unit: the least of the timers, or all of the waits. */
function merged(timers: readonly Timer[]): Timer {
  const all = new Map<number, Rational>();
  for (const timer of timers)
    for (const [unit, amount] of timer) all.set(unit, later(amount, all.get(unit) ?? amount));
  return all;
}

function remainder({ timers }: Prefix, unit: number, wait: Rational): Timer {
  const timer = timers.get(unit);
  return new Map(timer ? [...timer].map(([source, amount]) => [source, amount.plus(wait)]) : [[unit, wait]]);
}

function keyOf({ configuration, affections, waits, timers }: Prefix): string {
  const text = (timer: Timer): string =>
    [...timer]
      .map((term) => term.join(':'))
      .sort()
      .join();
  const changed = [...timers].map(([unit, timer]) => `${unit}=${text(timer)}`);
  return [configuration.id, affections.map(String).sort().join('|'), text(waits), ...changed.sort()].join(
    ' ',
  );
}

export function chainsFrom(system: System, start: Configuration): Chain[] {
  const { synchronizers } = system.module;
  const chains: Chain[] = [];
  const prefixes: Prefix[] = [
    { configuration: start, meetings: [], waits: ZERO, timers: new Map(), affections: [] },
  ];
  const seen = new Set<string>();
  for (const prefix of prefixes) {
    const { configuration } = prefix;
    for (const [unit, state] of configuration.states.entries()) {
      if (state === INACTIVE || (prefix.meetings.length > 0 && !prefix.timers.has(unit))) continue;
      for (const { fault, wait } of system.ready(configuration, unit).faults) {
        const waits = merged([prefix.waits, remainder(prefix, unit, wait)]);
        chains.push({ ...prefix, label: INTERNAL, waits, tests: [], isUrgent: false, outcome: fault });
      }
    }
    for (const meeting of system.meetings(configuration)) {
      const { gate, parts, outcome } = meeting;
      const { tag, stop, start: started } = synchronizers[gate];
      const units = parts.map(({ unit }) => unit);
      const affections = prefix.affections.filter(
        (affected) => !affected.some((unit) => units.includes(unit)),
      );
      if (tag !== 'silent' && affections.length > 0) continue;
      const remainders = parts.map(({ unit, proposal }) => remainder(prefix, unit, proposal.wait));
      const waits = merged([prefix.waits, ...remainders]);
      const affected = [...new Set([...units.filter((unit) => !stop.includes(unit)), ...started])].sort();
      const timers = new Map([...prefix.timers].filter(([unit]) => !stop.includes(unit)));
      const passed = tag === 'silent' ? merged(remainders) : ZERO;
      for (const unit of affected) timers.set(unit, passed);
      const meetings = [...prefix.meetings, meeting];
      if (tag !== 'silent' || outcome instanceof Fault) {
        const tests = parts.flatMap(({ unit, proposal: { window, communication } }, at) =>
          communication.window
            ? [
                {
                  unit,
                  timer: remainders[at],
                  window,
                  deadline: communication.isMust ? endOf(window) : undefined,
                },
              ]
            : [],
        );
        const label = tag === 'visible' ? meeting.text : INTERNAL;
        chains.push({ label, meetings, waits, tests, isUrgent: tag === 'urgent', timers, outcome });
      } else if (affected.length > 0) {
        const next = {
          configuration: outcome,
          meetings,
          waits,
          timers,
          affections: [...affections, affected],
        };
        if (seen.size === seen.add(keyOf(next)).size) continue;
        if (prefixes.push(next) > MAX_PREFIXES || meetings.length > MAX_LENGTH) {
          const message =
            "silent steps can follow one another too long here: make a gate in their loop 'hidden'";
          raise(system.module, new Fault(parts[0].proposal.communication.span, message, true));
        }
      }
    }
  }
  return chains;
}

/** Reports a fault that a run has come to. */
export function raise({ source }: Module, { span, message, isLimit }: Fault, hint?: string): never {
  if (isLimit) throw new LimitError(`at line ${source.position(span.start).line}, ${message}`);
  return new Diagnostics(source).fatal(span, message, hint);
}
