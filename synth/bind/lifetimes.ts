// Which values each step must keep in registers.
//
// A step may last many cycles, and its gates complete independently. So an operation reads its operands
// and stores its result in the step's first cycle, before any input can overwrite them. Whatever is read
// later (by an output, a guard, a wait, a jump, an interrupt or a late operation) is kept to the step's end.
import { readsOfDecision, readsOfEvent, type Region } from '../flow/flow.js';
import { sourcesOf, type Computed, type Value } from '../flow/values.js';
import {
  armEvent,
  finishesEarly,
  lineage,
  type Machine,
  type Phase,
  type State,
} from '../schedule/machine.js';
import { isSequential, latencyOf } from '../schedule/resources.js';

export interface Lifetimes {
  /** The operations whose result is taken in the last cycle of a step instead. */
  readonly late: ReadonlySet<Computed>;
  /** What a phase itself reads until its step ends. */
  readonly held: ReadonlyMap<Phase, readonly Value[]>;
  /** What must be in a register at the end of the step, on any way through a phase. */
  readonly kept: ReadonlyMap<Phase, ReadonlySet<Value>>;
}

/** The values that come into being in a phase. */
export function definedIn(phase: Phase): Value[] {
  const received = [armEvent(phase), ...phase.events].flatMap((event) =>
    event?.kind === 'input' ? event.values : [],
  );
  return [...received, ...phase.finishing];
}

export function findLifetimes({ states, schedule }: Machine): Lifetimes {
  const { resources } = schedule;
  const late = new Set<Computed>();
  const held = new Map<Phase, readonly Value[]>();
  const kept = new Map<Phase, ReadonlySet<Value>>();
  const liveOnEntry = new Map<State, Set<Value>>();

  for (const state of states.toReversed()) {
    for (const phase of state.phases.toReversed()) {
      const { end, events, starting, finishing } = phase;
      const reads = events.flatMap(readsOfEvent);
      const own = new Set<Value>(phase.parent ? [] : interruptSources(state.region));
      if (end.kind === 'branch' || end.kind === 'select') reads.push(...readsOfDecision(end));
      if (end.kind === 'jump') {
        // A value that arrives just as the step ends goes straight to its parameter.
        const arriving = new Set(
          lineage(phase).flatMap((above): readonly Value[] =>
            finishesEarly(above, schedule) ? above.finishing : definedIn(above),
          ),
        );
        for (const source of sourcesOf(end.args)) {
          if (!arriving.has(source)) own.add(source);
          else if (source.kind === 'operation') late.add(source);
        }
      }
      for (const operation of [...starting, ...finishing]) {
        if (isSequential(operation, resources) || latencyOf(operation, resources) > 1) late.add(operation);
      }
      // The sequential divider copies its operands in its first cycle.
      const lateOperands = starting.flatMap((operation) =>
        late.has(operation) && !isSequential(operation, resources) ? operation.operands : [],
      );
      for (const source of sourcesOf([...reads, ...lateOperands])) own.add(source);
      held.set(phase, [...own]);

      const all = end.kind === 'next' ? liveOnEntry.get(end.state)! : new Set<Value>();
      for (const value of own) all.add(value);
      if (end.kind === 'branch' || end.kind === 'select')
        for (const outcome of end.outcomes) for (const value of kept.get(outcome)!) all.add(value);
      kept.set(phase, all);
    }
    const live = new Set(kept.get(state.phases[0]));
    for (const phase of state.phases) {
      for (const source of sourcesOf(phase.starting.flatMap(({ operands }) => operands))) live.add(source);
      for (const value of definedIn(phase)) live.delete(value);
    }
    liveOnEntry.set(state, live);
  }
  return { late, held, kept };
}

function interruptSources({ interrupts }: Region): Value[] {
  return sourcesOf(interrupts.flatMap(({ jump }) => jump.args)).filter(({ kind }) => kind === 'parameter');
}
