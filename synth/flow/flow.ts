// The control flow of a specification, once hidden events and parallel operators are gone.
import type { Gate } from '../../spec/process/model.js';
import type { Type } from '../../spec/process/types.js';
import type { Span } from '../../spec/source.js';
import type { Computed, Memory, Value } from './values.js';

export interface VisibleGate extends Gate {
  readonly direction: 'input' | 'output';
  readonly types: readonly Type[];
  /** Whether it starts a `[>` handler anywhere. */
  readonly interrupts: boolean;
}

/** An event on a visible gate, or a pause that only lets time pass. */
export interface Event {
  /** In one sequence with the ids of values. */
  readonly id: number;
  readonly kind: 'input' | 'output' | 'pause';
  /** An index into the visible gates; -1 for a pause. */
  readonly gate: number;
  /** What it sends or receives. */
  readonly values: readonly Value[];
  /** The events that must be over before it is offered. */
  readonly after: readonly Event[];
  /** The cycles of its step that pass before it is offered. */
  readonly delay?: Value;
  readonly span: Span;
}

/** Hands over to a region, or without one ends the process. */
export interface Jump {
  readonly kind: 'jump';
  target?: Region;
  /** One for each of the target's parameters. */
  args: readonly Value[];
  /** What is written to RAM before it, in this order and after every load. */
  stores?: readonly Computed[];
  /** A wait between the last event and the jump. */
  readonly pause?: Event;
  readonly span: Span;
}

export interface Branch<Next> {
  readonly kind: 'branch';
  readonly condition: Value;
  /** Where the condition holds, and where it does not. */
  readonly outcomes: readonly [Next, Next];
  readonly span: Span;
}

/** The first arm whose guard holds and whose partner is there happens. */
export interface Select<Next> {
  readonly kind: 'select';
  readonly arms: readonly { readonly guard: Value; readonly event: Event }[];
  /** One for each arm. A further one is taken at once if no arm can be; without it the choice waits. */
  readonly outcomes: readonly Next[];
  readonly delay?: Value;
  readonly span: Span;
}

/** Events that all happen, in any order that their `after` allows, and then a transfer of control. */
export interface Block {
  readonly events: Event[];
  /** Values with ids up to this are written before the block's decision, and so do not depend on it. */
  horizon: number;
  end: Jump | Branch<Block> | Select<Block>;
}

export interface Interrupt {
  readonly event: Event;
  readonly jump: Jump;
}

/** A tree of blocks with one way in. Values reach other regions only as the arguments of jumps. */
export interface Region {
  name: string;
  parameters: readonly Value[];
  readonly root: Block;
  /** Listened for in every step of the region. The first wins a tie. */
  readonly interrupts: Interrupt[];
}

export interface Flow {
  readonly gates: readonly VisibleGate[];
  /** What reset does. Its arguments are constants. */
  readonly start: Jump;
  readonly regions: readonly Region[];
  readonly memories?: readonly Memory[];
  /** Conflicts that synthesis resolved, for the report. */
  readonly notes: readonly { readonly span: Span; readonly text: string }[];
}

/** The nodes of a tree of blocks or phases, each before those below it. */
export function preorder<
  Node extends { readonly end: { readonly kind: string; readonly outcomes?: readonly Node[] } },
>(root: Node): Node[] {
  const nodes: Node[] = [];
  const pending = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    nodes.push(node);
    if (node.end.outcomes) pending.push(...node.end.outcomes.toReversed());
  }
  return nodes;
}

export function jumpsOf(region: Region): Jump[] {
  const ends = preorder(region.root).flatMap(({ end }) => (end.kind === 'jump' ? [end] : []));
  return [...ends, ...region.interrupts.map(({ jump }) => jump)];
}

export function readsOfEvent({ kind, values, delay }: Event): Value[] {
  return [...(kind === 'output' ? values : []), ...(delay ? [delay] : [])];
}

/** What a branch or a select reads to decide. */
export function readsOfDecision<Next>(end: Branch<Next> | Select<Next>): Value[] {
  if (end.kind === 'branch') return [end.condition];
  return [
    ...end.arms.flatMap(({ guard, event }) => [guard, ...readsOfEvent(event)]),
    ...(end.delay ? [end.delay] : []),
  ];
}

/** What a block reads, apart from the arguments of its jump. */
export function readsOfBlock({ events, end }: Block): Value[] {
  return [
    ...events.flatMap(readsOfEvent),
    ...(end.kind !== 'jump' ? readsOfDecision(end) : end.pause ? readsOfEvent(end.pause) : []),
  ];
}
