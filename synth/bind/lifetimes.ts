// Which values each step must keep in registers.
//
// A step may last many cycles, and its gates complete independently. So an operation reads its operands
// and stores its result in the step's first cycle, before any input can overwrite them. Whatever is read
// later (by an output, a guard, a wait, a jump, an interrupt or a late operation) is kept to the step's end.
// Where such a reader is chained to an operation, that one is late too.
import { readsOfDecision, readsOfEvent, type Region } from '../flow/flow.js';
import { sourcesOf, type Computed, type Value } from '../flow/values.js';
import {
  definedIn,
  finishesEarly,
  followersOfPorts,
  type Machine,
  type Phase,
  type State,
} from '../schedule/machine.js';
import { isSequential, latencyOf } from '../schedule/resources.js';

export interface Lifetimes {
  /** The operations whose result is taken in the last cycle of a step instead. */
  readonly late: ReadonlySet<Computed>;
  /** The inputs and results that an operation, an event or a decision reads in the step that makes them. */
  readonly chained: ReadonlySet<Value>;
  /** The divisions whose divisor is in its register to the step's end anyway. */
  readonly steadyDivisors: ReadonlySet<Computed>;
  /** What a phase itself reads until its step ends. */
  readonly held: ReadonlyMap<Phase, readonly Value[]>;
  /** What must be in a register at the end of the step, on any way through a phase. */
  readonly kept: ReadonlyMap<Phase, ReadonlySet<Value>>;
}

export { definedIn };

export function findLifetimes(machine: Machine): Lifetimes {
  const { states, schedule, origins } = machine;
  const { resources } = schedule;
  const late = followersOfPorts(machine);
  const chained = new Set<Value>();
  const steadyDivisors = new Set<Computed>();
  const held = new Map<Phase, readonly Value[]>();
  const kept = new Map<Phase, ReadonlySet<Value>>();
  const liveOnEntry = new Map<State, Set<Value>>();

  for (const state of states.toReversed()) {
    const isFresh = (value: Value): boolean => origins.get(value)?.state === state;
    for (const phase of state.phases.toReversed()) {
      const { end, events, starting, finishing } = phase;
      const own = new Set<Value>(phase.parent ? [] : interruptSources(state.region));
      const hold = (values: readonly Value[]): void => {
        for (const source of sourcesOf(values)) {
          if (isFresh(source) && source.kind === 'operation') late.add(source);
          // An input that arrives just as the step ends is taken straight from its port.
          else if (!isFresh(source) || finishesEarly(origins.get(source)!, schedule)) own.add(source);
        }
      };
      const reads = [...events.flatMap(readsOfEvent), ...('outcomes' in end ? readsOfDecision(end) : [])];
      hold(end.kind === 'jump' ? [...reads, ...end.args] : reads);
      for (const operation of [...starting, ...finishing]) {
        if (isSequential(operation, resources) || latencyOf(operation, resources) > 1) late.add(operation);
      }
      // The sequential divider copies its operands in its first cycle.
      for (const operation of starting.toReversed())
        if (late.has(operation) && !isSequential(operation, resources)) hold(operation.operands);
      for (const source of sourcesOf([...reads, ...starting.flatMap(({ operands }) => operands)]))
        if (isFresh(source)) chained.add(source);
      held.set(phase, [...own]);

      const all = end.kind === 'next' ? liveOnEntry.get(end.state)! : new Set<Value>();
      for (const value of own) all.add(value);
      if (end.kind === 'branch' || end.kind === 'select')
        for (const outcome of end.outcomes) for (const value of kept.get(outcome)!) all.add(value);
      kept.set(phase, all);
      const steady = 'outcomes' in end ? own : all;
      for (const operation of starting)
        if (
          isSequential(operation, resources) &&
          operation.operands[1].sources.every((source) => steady.has(source))
        )
          steadyDivisors.add(operation);
    }
    const live = new Set(kept.get(state.phases[0]));
    for (const phase of state.phases.toReversed()) {
      for (const source of sourcesOf(phase.starting.flatMap(({ operands }) => operands))) live.add(source);
      for (const value of definedIn(phase)) live.delete(value);
    }
    liveOnEntry.set(state, live);
  }
  return { late, chained, steadyDivisors, held, kept };
}

function interruptSources({ interrupts }: Region): Value[] {
  return sourcesOf(interrupts.flatMap(({ jump }) => jump.args)).filter(({ kind }) => kind === 'parameter');
}
