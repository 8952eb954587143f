// Finds the run of a specification that a trace of labels stands for.
import {
  EXIT_GATE,
  INTERNAL_GATE,
  type Interpreter,
  type Move,
} from '../../simulators/process/interpreter.js';
import type { Term } from '../../simulators/process/term.js';
import { LimitError } from '../../spec/diagnostics.js';
import { EXIT, INTERNAL } from '../../spec/lts/state-space.js';
import { pack, parseScalar, scalarsOf, type Type } from '../../spec/process/types.js';

export interface Trace {
  /** Such as `g !3`, `i` and `exit`. */
  readonly labels: readonly string[];
  /** The index of the label at which a lasso's loop starts. */
  readonly loopStart?: number;
  /** Visible gates whose events the labels give as `i`. */
  readonly hidden?: readonly string[];
}

/** One of a state's moves, by its index, with every value fixed. */
export interface Choice {
  readonly move: number;
  readonly values: readonly bigint[];
}

export interface Replay {
  readonly choices: readonly Choice[];
  /** For each label that could be followed, the index of its choice. */
  readonly positions: readonly number[];
}

/** The states to try, beyond a few for each label. */
const BUDGET = 200_000;

/** Reads a value as `formatValue` writes it. */
export function parseValue(type: Type, text: string): bigint | undefined {
  const scalars = scalarsOf(type);
  const parts = text.replace(/[[\]]/g, '').split(',');
  if (parts.length !== scalars.length) return undefined;
  const values = parts.map((part, i) => parseScalar(scalars[i], part.trim()));
  if (values.includes(undefined)) return undefined;
  return type.kind === 'array' ? pack(scalars, values as bigint[]) : values[0];
}

export function gateName({ system }: Interpreter, { gate }: Move): string {
  return gate === INTERNAL_GATE ? INTERNAL : gate === EXIT_GATE ? EXIT : system.top.gates[gate].name;
}

function* matches(
  interpreter: Interpreter,
  term: Term,
  label: string,
  hidden: readonly string[],
): Generator<Choice> {
  const [gate, ...offers] = label.split('!').map((part) => part.trim());
  for (const [index, move] of interpreter.moves(term).entries()) {
    const name = gateName(interpreter, move);
    if ((hidden.includes(name) ? INTERNAL : name) !== gate) continue;
    let { values } = move;
    if (gate !== INTERNAL) {
      if (offers.length !== values.length) continue;
      values = offers.map((text, i) => parseValue(move.types[i], text));
      if (values.some((value, i) => value === undefined || value !== (move.values[i] ?? value))) continue;
    }
    for (const closed of interpreter.completions({ ...move, values })) yield { move: index, values: closed };
  }
}

interface Node {
  readonly term: Term;
  readonly key: string;
  /** The labels behind it. */
  readonly done: number;
  /** The key of the state in which the loop began. */
  readonly loop?: string;
  readonly parent?: Node;
  readonly choice?: Choice;
}

function replayOf(end: Node): Replay {
  const nodes: Node[] = [];
  for (let node = end; node.parent; node = node.parent) nodes.push(node);
  nodes.reverse();
  return {
    choices: nodes.map(({ choice }) => choice!),
    positions: nodes.flatMap((node, i) => (node.done > node.parent!.done ? [i] : [])),
  };
}

/**
 * A label may fit several events, so this is a depth-first search. Among the runs that fit, it prefers one
 * whose loop closes, or else one that ends in a deadlock. If none fits, it returns the one that gets furthest.
 */
function search(
  interpreter: Interpreter,
  { labels, loopStart, hidden = [] }: Trace,
  addsInternal: boolean,
): Node {
  const nodeAt = (term: Term, done: number, parent?: Node, choice?: Choice): Node => {
    const key = interpreter.codec.encode(term).join();
    return { term, key, done, loop: done === loopStart ? key : parent?.loop, parent, choice };
  };
  function* successors(node: Node): Generator<Node> {
    const wanted = node.done < labels.length ? [labels[node.done]] : [];
    for (const [order, label] of [...wanted, ...(addsInternal ? [INTERNAL] : [])].entries())
      for (const choice of matches(interpreter, node.term, label, hidden)) {
        const term = interpreter.moves(node.term)[choice.move].next(choice.values);
        yield nodeAt(term, node.done + Number(order < wanted.length), node, choice);
      }
  }
  const isGoal = ({ term, key, done, loop }: Node): boolean =>
    done === labels.length && (loopStart === undefined ? interpreter.moves(term).length === 0 : key === loop);

  let best = nodeAt(interpreter.terms.initial(), 0);
  const seen = new Set<string>();
  const stack = [successors(best)];
  // Once a run fits, the search for a better one is kept short.
  let left = BUDGET + 4 * labels.length;
  while (stack.length > 0 && left-- > 0) {
    let next: IteratorResult<Node>;
    try {
      next = stack.at(-1)!.next();
    } catch (error) {
      if (!(error instanceof LimitError)) throw error;
      continue;
    }
    if (next.done) {
      stack.pop();
      continue;
    }
    const node = next.value;
    if (isGoal(node)) return node;
    if (node.done > best.done && (best = node).done === labels.length) left = Math.min(left, BUDGET / 10);
    const place = `${node.done} ${node.key} ${node.loop}`;
    if (!seen.has(place)) stack.push(successors(node));
    seen.add(place);
  }
  return best;
}

/** A trace that does not fit as it stands may have left internal events out, so they are then put in. */
export function replay(interpreter: Interpreter, trace: Trace): Replay {
  const exact = search(interpreter, trace, false);
  if (exact.done === trace.labels.length) return replayOf(exact);
  const padded = search(interpreter, trace, true);
  return replayOf(padded.done > exact.done ? padded : exact);
}
