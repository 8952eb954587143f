// A controller's states as timed steps: one for each way through a state's decisions.
import type { Span } from '../../spec/source.js';
import { operandWidth, type Binding } from '../bind/binding.js';
import type { Event } from '../flow/flow.js';
import { constantOf, type Value } from '../flow/values.js';
import { armEvent, lineage, type Machine, type Phase, type State } from '../schedule/machine.js';
import { isSequential } from '../schedule/resources.js';

/** Loading the sequential divider, and taking its result. */
const DIVIDER_OVERHEAD = 2;

/** Some cycles, and as long again as the slowest of some things holds them up. */
export interface Time {
  readonly cycles: number;
  /** Gates with a handshake. */
  readonly gates: readonly number[];
  /** Waits whose length the data decide. */
  readonly pauses: readonly Value[];
}

export interface TimedEvent extends Time {
  readonly event: Event;
}

export interface Step extends Time {
  /** Absent where the process ends. */
  readonly next?: State;
  /** Each with its time from the start of the step. */
  readonly events: readonly TimedEvent[];
  readonly span?: Span;
}

export function stepsOf(state: State, binding: Binding): Step[] {
  const { machine, unitOf } = binding;
  return state.phases.flatMap((leaf) => {
    const { end } = leaf;
    if (end.kind !== 'next' && end.kind !== 'jump') return [];
    const way = lineage(leaf);
    const events = way.flatMap((phase) => eventsIn(phase, machine));
    const divisions = way
      .flatMap(({ starting }) => starting)
      .filter((operation) => isSequential(operation, machine.schedule.resources))
      .map((operation) => fixed(operandWidth(binding, unitOf.get(operation)!, 0) + DIVIDER_OVERHEAD));
    const choices = way.flatMap(({ end }) => (end.kind === 'select' ? delayed(end.delay) : []));
    return {
      ...longest([fixed(1), ...events, ...divisions, ...choices]),
      next: end.kind === 'next' ? end.state : end.target && machine.entries.get(end.target),
      events,
      span: events[0]?.event.span ?? way.flatMap(({ starting }) => starting)[0]?.span,
    };
  });
}

function eventsIn(phase: Phase, { schedule }: Machine): TimedEvent[] {
  const timed = (event: Event, delay: Value | undefined): TimedEvent => {
    const hasHandshake = event.kind !== 'pause' && !schedule.flow.gates[event.gate].level;
    return { ...delayed(delay), gates: hasHandshake ? [event.gate] : [], event };
  };
  const events = phase.events.map((event) => timed(event, event.delay));
  const [arm, choice] = [armEvent(phase), phase.parent?.end];
  return arm && choice?.kind === 'select' ? [timed(arm, choice.delay), ...events] : events;
}

function fixed(cycles: number): Time {
  return { cycles, gates: [], pauses: [] };
}

function delayed(delay: Value | undefined): Time {
  const cycles = delay ? constantOf(delay) : 0n;
  return cycles === undefined ? { ...fixed(1), pauses: [delay!] } : fixed(1 + Number(cycles));
}

/** Of things that run side by side. */
export function longest(times: readonly Time[]): Time {
  return {
    cycles: times.reduce((most, { cycles }) => Math.max(most, cycles), 0),
    gates: [...new Set(times.flatMap(({ gates }) => gates))].sort((a, b) => a - b),
    pauses: [...new Set(times.flatMap(({ pauses }) => pauses))],
  };
}
