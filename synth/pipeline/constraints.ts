// What the steps of a loop's items must satisfy, within an iteration and from one to the next.
import { delayOf, SHARING_DELAY } from '../schedule/delays.js';
import { latencyOf, type Resources } from '../schedule/resources.js';
import type { Computed } from '../flow/values.js';
import { isAccess, wiringOf, type Access, type Body, type Item, type Node, type Wiring } from './body.js';

/** An item's step is at least `lag` after that of `from`, in its own iteration or the one before. */
export interface Constraint {
  readonly from: Item;
  readonly lag: number;
  /** Set if `from` belongs to the iteration before: it says why that one matters. */
  readonly across?: 'value' | 'gate' | 'input';
  /** Set if a value is read: the delay of the wiring between. */
  readonly wiring?: number;
}

/** A table of logic, as in the delay model. */
const GLUE_DELAY = SHARING_DELAY;

function wiringDelay({ glue, value }: Wiring): number {
  return !glue ? delayOf(value as Computed) : glue === 'not' ? 0 : GLUE_DELAY;
}

export function lengthOf(item: Item, resources: Resources): number {
  return item.kind === 'operation' ? latencyOf(item.value, resources) : 1;
}

export interface Needs {
  readonly constraints: readonly Constraint[];
  /** The longest wiring from any register to the item. */
  readonly wiring: number;
}

/** `chains` says which operations may be read in the step that computes them. */
export function needsOf(body: Body, resources: Resources, chains: (item: Item) => boolean): Map<Item, Needs> {
  const known = new Map<Node, ReadonlyMap<Node, number>>();
  const through = (operands: readonly Node[], extra: number): Map<Node, number> => {
    const delays = new Map<Node, number>();
    for (const operand of operands)
      for (const [source, delay] of known.get(operand) ?? [[operand, 0] as const])
        delays.set(source, Math.max(delays.get(source) ?? 0, delay + extra));
    return delays;
  };
  const accesses = body.items.filter(isAccess);
  const needs = new Map<Item, Needs>();
  for (const item of body.items) {
    for (const wiring of wiringOf(item.operands, (node) => known.has(node)))
      known.set(wiring, through(wiring.operands, wiringDelay(wiring)));
    const sources = through(item.operands, 0);
    // A carried value's register takes a result or an input on the very edge that would store it.
    const direct = item.kind === 'carried';
    const constraints = [...sources].flatMap(([source, wiring]): Constraint | [] => {
      if (source.kind === 'carried') return { from: source, lag: 1, across: 'value' };
      if (source.kind === 'received') return { from: source.from, lag: direct ? 0 : 1 };
      if (source.kind === 'test') return { from: source, lag: 0, wiring };
      if (source.kind !== 'operation') return [];
      return { from: source, lag: lengthOf(source, resources) - Number(direct || chains(source)), wiring };
    });
    if (isAccess(item)) constraints.push(...orderOf(item, accesses));
    needs.set(item, { constraints, wiring: [...sources.values()].reduce((a, b) => Math.max(a, b), 0) });
  }
  // The pipeline is empty once it has handed its results back.
  const { finish } = body;
  const others = body.items.filter((item) => item !== finish);
  if (finish) {
    const last = others.map((from) => ({ from, lag: lengthOf(from, resources) - 1 }));
    needs.set(finish, { ...needs.get(finish)!, constraints: [...needs.get(finish)!.constraints, ...last] });
  }
  return needs;
}

/**
 * An input's `ready` can wait for another event of its own cycle; an output's `valid` cannot. No event overtakes
 * an input or an event on its own gate, so only outputs fall behind the next iteration.
 */
function orderOf(access: Access, all: readonly Access[]): Constraint[] {
  const lagAfter = ({ gate }: Access): number => Number(access.kind === 'output' || gate === access.gate);
  const earlier = new Set(access.after);
  for (const { after } of earlier) for (const before of after) earlier.add(before);
  return [
    ...[...earlier].map((from) => ({ from, lag: lagAfter(from) })),
    ...access.behind.map((from) => ({ from, lag: 0 })),
    ...all
      .filter(({ kind, gate, goesOn }) => goesOn && (kind === 'input' || gate === access.gate))
      .map((from): Constraint => ({
        from,
        lag: lagAfter(from),
        across: from.gate === access.gate ? 'gate' : 'input',
      })),
  ];
}
