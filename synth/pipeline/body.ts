// One iteration of a loop as a graph without branches: events get enables, and merging values multiplexers.
import type { Span } from '../../spec/source.js';
import type { Event, Jump } from '../flow/flow.js';
import type { Computed, Value } from '../flow/values.js';

interface Common {
  /** Greater than the ids of its operands, except for a carried value. */
  readonly id: number;
  readonly width: number;
  readonly operands: readonly Node[];
  readonly span: Span;
  /** What the flow calls it, if anything. */
  readonly value?: Value;
}

/** An event. Its first operand says whether the iteration has it; the others are what an output sends. */
export interface Access extends Common {
  readonly kind: 'input' | 'output';
  readonly gate: number;
  /** Absent for the event that hands the loop's results back. */
  readonly event?: Event;
  /** What must be over before it happens. */
  readonly after: readonly Access[];
  /** The events before the decisions that lead to it. It takes no earlier step than they do. */
  readonly behind: readonly Access[];
  /** Whether another iteration can follow one that has it. */
  readonly goesOn: boolean;
}

/** A parameter that the loop changes. Its one operand is what the next iteration gets. */
export interface Carried extends Common {
  readonly kind: 'carried';
  readonly value: Value;
  operands: readonly Node[];
}

export type Operation = Common & { readonly kind: 'operation'; readonly value: Computed };
/** A condition that is worked out in one step, and then goes along as a bit. */
export type Test = Common & { readonly kind: 'test' };
export type Received = Common & { readonly kind: 'received'; readonly from: Access; readonly low: number };
/** Wiring of the flow, or else the logic that replaces branches. */
export type Wiring = Common & { readonly kind: 'wiring'; readonly glue?: 'and' | 'or' | 'not' | 'if' };

export type Node =
  | Access
  | Carried
  | Operation
  | Test
  | Received
  | Wiring
  | (Common & Readonly<{ kind: 'constant'; bits: bigint } | { kind: 'invariant'; value: Value }>);

/** What takes a step. A carried value's step is the one that writes it for the next iteration. */
export type Item = Access | Carried | Operation | Test;

export interface Exit {
  readonly jump: Jump;
  /** The indices of the arguments that the pipeline computes. The others are constants or unchanged parameters. */
  readonly computed: readonly number[];
  /** The jump's arguments in terms of the header's parameters, where they are not computed. */
  readonly known: readonly (Value | undefined)[];
}

export interface Body {
  readonly name: string;
  readonly span: Span;
  /** Each after those that it reads in its own iteration. */
  readonly items: readonly Item[];
  readonly received: readonly Received[];
  /** The header's parameters that the iterations read. */
  readonly parameters: readonly (Node & { readonly value: Value })[];
  /** Whether this is the last iteration. Absent if the loop never ends. */
  readonly leaves?: Test;
  readonly exits: readonly Exit[];
  /** It sends a bit for each exit but the last, and then what each computes. Absent if nothing waits for the loop. */
  readonly finish?: Access;
}

export const isAccess = (node: Node): node is Access => node.kind === 'input' || node.kind === 'output';

/** The wiring that nodes are made of, operands first, down to what `stops` accepts. */
export function wiringOf(nodes: readonly Node[], stops: (node: Node) => boolean): Wiring[] {
  const found = new Set<Wiring>();
  const reach = (node: Node): unknown => node.kind === 'wiring' && !stops(node) && found.add(node);
  nodes.forEach(reach);
  for (const { operands } of found) operands.forEach(reach);
  return [...found].sort((a, b) => a.id - b.id);
}
