// A schedule as the states of a controller. A step is one state on each branch that reaches it.
import {
  preorder,
  type Block,
  type Branch,
  type Event,
  type Jump,
  type Region,
  type Select,
} from '../flow/flow.js';
import type { Computed, Value } from '../flow/values.js';
import { isLoad, isSequential, latencyOf, occupancyOf } from './resources.js';
import type { Schedule } from './schedule.js';

/** What one block does in one step. A state is a tree of these, since a decision is made within a step. */
export interface Phase {
  readonly state: State;
  readonly parent?: Phase;
  readonly block: Block;
  readonly events: readonly Event[];
  readonly starting: readonly Computed[];
  /** The operations that keep their unit from starting another. */
  readonly occupying: readonly Computed[];
  readonly finishing: readonly Computed[];
  readonly end: Jump | Branch<Phase> | Select<Phase> | { readonly kind: 'next'; readonly state: State };
}

export interface State {
  readonly name: string;
  readonly step: number;
  readonly region: Region;
  /** The root first, and each phase before those below it. */
  readonly phases: readonly Phase[];
}

export interface Machine {
  readonly schedule: Schedule;
  /** A state comes before every state that follows it within its region. */
  readonly states: readonly State[];
  readonly entries: ReadonlyMap<Region, State>;
  /** Where each input and result comes into being. Whatever reads it in the same state is chained to it. */
  readonly origins: ReadonlyMap<Value, Phase>;
}

type Draft<Of> = { -readonly [Key in keyof Of]: Of[Key] };
type Work = Record<'starting' | 'occupying' | 'finishing', Computed[]> & { events: Event[] };

export function buildMachine(schedule: Schedule): Machine {
  const work = new Map([...schedule.blocks.keys()].map((block) => [block, workByStep(block, schedule)]));
  const states: Draft<State>[] = [];
  const pending: [Draft<State>, Block][] = [];
  const plan = (region: Region, block: Block, step: number): State => {
    const state = { name: '', step, region, phases: [] };
    pending.push([state, block]);
    return state;
  };
  const build = (state: State, block: Block, parent?: Phase): Phase => {
    const { first, last } = schedule.blocks.get(block)!;
    const phase = {
      state,
      parent,
      block,
      ...work.get(block)![state.step - first],
    } as Partial<Phase> as Draft<Phase>;
    const { end } = block;
    if (state.step < last) phase.end = { kind: 'next', state: plan(state.region, block, state.step + 1) };
    else if (end.kind === 'jump') phase.end = end;
    else
      phase.end = {
        ...end,
        outcomes: end.outcomes.map((outcome) => build(state, outcome, phase)),
      } as Phase['end'];
    return phase;
  };

  const entries = new Map<Region, State>();
  for (const region of schedule.flow.regions) {
    entries.set(region, plan(region, region.root, schedule.blocks.get(region.root)!.first));
    for (const [state, block] of pending) {
      state.phases = preorder(build(state, block));
      states.push(state);
    }
    pending.length = 0;
  }
  nameStates(states);
  const origins = new Map<Value, Phase>();
  for (const { phases } of states)
    for (const phase of phases) for (const value of definedIn(phase)) origins.set(value, phase);
  return { schedule, states, entries, origins };
}

function workByStep(block: Block, { blocks, start, resources }: Schedule): Work[] {
  const { first, last, operations } = blocks.get(block)!;
  const work = Array.from({ length: last - first + 1 }, (): Work => ({
    events: [],
    starting: [],
    occupying: [],
    finishing: [],
  }));
  const pause = block.end.kind === 'jump' ? block.end.pause : undefined;
  for (const event of [...block.events, ...(pause ? [pause] : [])])
    work[start.get(event)! - first].events.push(event);
  for (const operation of operations) {
    const at = start.get(operation)! - first;
    work[at].starting.push(operation);
    for (let i = 0; i < occupancyOf(operation, resources); i++) work[at + i].occupying.push(operation);
    work[at + latencyOf(operation, resources) - 1].finishing.push(operation);
  }
  return work;
}

/** `S6`, or `S6_1` and `S6_2` where branches share a step's number. */
function nameStates(states: readonly Draft<State>[]): void {
  const byStep: Draft<State>[][] = [];
  for (const state of states) (byStep[state.step] ??= []).push(state);
  byStep.forEach((same, step) =>
    same.forEach((state, i) => (state.name = same.length > 1 ? `S${step}_${i + 1}` : `S${step}`)),
  );
}

/** A phase and those above it, the root last. */
export function lineage(phase: Phase): Phase[] {
  const phases: Phase[] = [];
  for (let above: Phase | undefined = phase; above; above = above.parent) phases.push(above);
  return phases;
}

/** The event of the select's arm that leads to a phase. */
export function armEvent(phase: Phase): Event | undefined {
  const end = phase.parent?.end;
  return end?.kind === 'select' ? end.arms[end.outcomes.indexOf(phase)]?.event : undefined;
}

/** The values that come into being in a phase. */
export function definedIn(phase: Phase): Value[] {
  const received = [armEvent(phase), ...phase.events].flatMap((event) =>
    event?.kind === 'input' ? event.values : [],
  );
  return [...received, ...phase.finishing];
}

/** The operations that are chained to an input, and so have their result only once it has come. */
export function followersOfPorts({ states, origins }: Machine): Set<Computed> {
  const followers = new Set<Computed>();
  for (const state of states) {
    const follows = (source: Value): boolean =>
      origins.get(source)?.state === state &&
      (source.kind !== 'operation' || (followers.has(source) && !isLoad(source)));
    for (const { starting } of state.phases)
      for (const operation of starting)
        if (operation.operands.some(({ sources }) => sources.some(follows))) followers.add(operation);
  }
  return followers;
}

/** How many things in a phase can keep its step from ending. */
export function stallsIn({ events, starting, end }: Phase, { resources }: Schedule): number {
  return (
    events.length +
    starting.filter((operation) => isSequential(operation, resources)).length +
    Number(end.kind === 'select')
  );
}

/** Whether an event of this phase can be over before its step is, and so has to be remembered. */
export function finishesEarly(phase: Phase, schedule: Schedule): boolean {
  const together = [...lineage(phase).slice(1), ...preorder(phase)];
  return together.reduce((sum, other) => sum + stallsIn(other, schedule), 0) > 1;
}
