// The states of the reference interpreter.
import { LimitError } from '../../spec/diagnostics.js';
import { bind, evaluate, type Frame } from '../../spec/process/evaluate.js';
import type { Behaviour, BehaviourOf, System } from '../../spec/process/model.js';
import { hideGates, slotSet, Usage, type SlotSet } from '../../spec/process/usage.js';

/** A behaviour's surroundings. `gates` maps its slots to gate numbers, of which the visible ones come first. */
export interface Environment {
  readonly frame: Frame<bigint>;
  readonly gates: readonly number[];
}

export type ThreadNode = BehaviourOf<'exit' | 'internal' | 'wait' | 'action' | 'choice' | 'sum'>;

/** Where a `hide` was entered, and the numbers that its gates got there. */
export interface Hiding {
  readonly node: BehaviourOf<'hide'>;
  readonly numbers: readonly number[];
}

type Shape = Readonly<
  | { kind: 'stop' }
  | { kind: 'thread'; node: ThreadNode; environment: Environment }
  | { kind: 'parallel'; sync: SlotSet; left: Term; right: Term }
  | { kind: 'disable'; left: Term; right: Term }
  | { kind: 'enable'; left: Term; node: BehaviourOf<'enable'>; environment: Environment }
  | { kind: 'hide'; hidden: SlotSet; left: Term; origin?: Hiding }
>;

/** `uses` holds the numbers of the gates on which it may still act. */
export type Term = Shape & { readonly uses: SlotSet; readonly depth: number };

export const STOP: Term = { kind: 'stop', uses: 0n, depth: 0 };
export const ALL_GATES: SlotSet = -1n;

/** The most calls to unfold in search of one event. */
export const MAX_UNFOLDINGS = 1_000_000;
const MAX_DEPTH = 500;

export function endlessUnfolding(): LimitError {
  return new LimitError(`a process called itself ${MAX_UNFOLDINGS} times with no event between`);
}

/** Builds terms in one normal form, so that states with the same future are mostly the same state. */
export class Terms {
  readonly usage: Usage;

  constructor(readonly system: System) {
    this.usage = new Usage(system.specification);
  }

  initial(): Term {
    const { top, args } = this.system;
    return this.enter(top.body, { frame: args, gates: [...top.gates.keys()] });
  }

  /** Unfolds calls, definitions and guards, none of which is an event. */
  enter(node: Behaviour, environment: Environment, depth = 0, hides = 0): Term {
    limitDepth(depth);
    // Brent's cycle detection: a call that repeats with no event between can never act.
    let landmark: { node: Behaviour; environment: Environment } | undefined;
    for (let calls = 0; ;) {
      const { frame, gates } = environment;
      switch (node.kind) {
        case 'stop':
          return STOP;
        case 'guard':
          if (evaluate(node.condition, frame) === 0n) return STOP;
          node = node.next;
          break;
        case 'let': {
          const values = node.definitions.map(({ value }) => evaluate(value, frame));
          environment = {
            gates,
            frame: bind(
              frame,
              node.definitions.map(({ variable }) => variable),
              values,
            ),
          };
          node = node.next;
          break;
        }
        case 'call': {
          environment = {
            frame: node.args.map((arg) => evaluate(arg, frame)),
            gates: node.actuals.map((slot) => gates[slot]),
          };
          if (++calls > MAX_UNFOLDINGS) throw endlessUnfolding();
          if (node === landmark?.node && sameEnvironment(environment, landmark.environment)) return STOP;
          if (calls > 1 && (calls & (calls - 1)) === 0) landmark = { node, environment };
          node = node.callee.body;
          break;
        }
        case 'hide': {
          const inner = hideGates(node, gates, this.system.top.gates.length, this.usage);
          const numbers = node.hidden.map((slot) => inner[slot]);
          const body = this.enter(node.next, { frame, gates: inner }, depth + 1, hides + 1);
          return this.hide(slotSet(numbers), body, { node, numbers });
        }
        case 'parallel': {
          const sync = node.sync === 'all' ? ALL_GATES : slotSet(node.sync.map((slot) => gates[slot]));
          return this.parallel(
            sync,
            this.enter(node.left, environment, depth + 1),
            this.enter(node.right, environment, depth + 1),
          );
        }
        case 'disable':
          return this.disable(
            this.enter(node.left, environment, depth + 1),
            this.enter(node.right, environment, depth + 1),
          );
        case 'enable':
          return this.enable(this.enter(node.left, environment, depth + 1), node, environment);
        case 'choice': {
          // A silent loop through `hide` would nest here without end, so it is left to be opened as a choice.
          const only = hides < 8 ? soleComposition(node, frame) : undefined;
          if (!only) return this.thread(node, environment);
          node = only;
          break;
        }
        default:
          return this.thread(node, environment);
      }
    }
  }

  thread(node: ThreadNode, environment: Environment): Term {
    return { kind: 'thread', node, environment, uses: this.usage.gateSet(node, environment.gates), depth: 0 };
  }

  parallel(sync: SlotSet, left: Term, right: Term): Term {
    if (left === STOP && right === STOP) return STOP;
    return { kind: 'parallel', sync, left, right, uses: left.uses | right.uses, depth: above(left, right) };
  }

  disable(left: Term, right: Term): Term {
    return left === STOP
      ? right
      : { kind: 'disable', left, right, uses: left.uses | right.uses, depth: above(left, right) };
  }

  enable(left: Term, node: BehaviourOf<'enable'>, environment: Environment): Term {
    if (left === STOP) return STOP;
    const uses = left.uses | this.usage.gateSet(node.right, environment.gates);
    return { kind: 'enable', left, node, environment, uses, depth: above(left) };
  }

  /** A `hide` of gates that are no longer used goes, so a tail call under it adds no scope. */
  hide(hidden: SlotSet, left: Term, origin?: Hiding): Term {
    return (left.uses & hidden) === 0n
      ? left
      : { kind: 'hide', hidden, left, origin, uses: left.uses & ~hidden, depth: above(left) };
  }
}

/**
 * The call or composition that a choice's guards leave as its only alternative. Going straight on to it lets a
 * process build a network by recursion, as in `[n = 1] -> Cell [] [n > 1] -> (Cell ||| Row (n - 1))`.
 */
function soleComposition(
  { alternatives }: BehaviourOf<'choice'>,
  frame: Frame<bigint>,
): Behaviour | undefined {
  const composes = (node: Behaviour): boolean =>
    node.kind === 'let' || node.kind === 'guard'
      ? composes(node.next)
      : ['call', 'parallel', 'hide'].includes(node.kind);
  if (!alternatives.some(composes)) return undefined;
  const open = alternatives.filter((node) => node.kind !== 'guard' || evaluate(node.condition, frame) !== 0n);
  return open.length === 1 && composes(open[0]) ? open[0] : undefined;
}

function sameEnvironment(a: Environment, b: Environment): boolean {
  return a.frame.every((value, i) => value === b.frame[i]) && a.gates.every((gate, i) => gate === b.gates[i]);
}

function above(left: Term, right: Term = left): number {
  return limitDepth(Math.max(left.depth, right.depth) + 1);
}

export function limitDepth(depth: number): number {
  if (depth <= MAX_DEPTH) return depth;
  throw new LimitError(
    `a state nests more than ${MAX_DEPTH} operators: a process recurses through a parallel operator, '>>' or '[>'`,
  );
}
