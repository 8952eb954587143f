// The quotient of a system that is never listed, after Fernandez, Kerbrat and Mounier, "Symbolic Equivalence Checking".
// Only classes that are known to hold a reachable state are split, so the cost follows the size of the quotient.
import { FALSE, type Edge } from '../../solvers/bdd/bdd.js';
import type { Limits } from '../../solvers/limits.js';
import { buildLts, TAU, type Lts } from '../../spec/lts/lts.js';
import { INTERNAL } from '../../spec/lts/state-space.js';
import { minimise, type Equivalence } from '../equivalence/minimise.js';
import { endless } from './paths.js';
import type { Action, SymbolicSystem } from './system.js';

/** A node of the tree of splits. The leaves are the classes. */
interface Block {
  readonly states: Edge;
  parts?: readonly [Block, Block];
  /** Every transition of its states is covered by one of these. */
  moves: Move[];
  /** Whether it is known to hold a reachable state, and whether it waits to be looked at. */
  isReached: boolean;
  isQueued: boolean;
  /** The classes that were found stable with a move into this one. */
  readonly predecessors: Set<Block>;
}

interface Move {
  readonly label: number;
  readonly target: Block;
  /** Whether every state of the source is known to have it. */
  readonly isStable: boolean;
}

/** The label of the move that goes on internally within its class for ever. */
const DIVERGENCE = -1;

/** `universe` is closed under transitions and has the initial state: the reachable states, or all. */
export function minimalModel(
  system: SymbolicSystem,
  equivalence: Equivalence,
  universe: Edge,
  limits: Limits,
): Lts {
  if (equivalence === 'weak')
    return minimise(minimalModel(system, 'branching', universe, limits), 'weak', limits);
  return new Refinement(system, equivalence, universe, limits).quotient();
}

class Refinement {
  private readonly actions: readonly Action[];
  private readonly isBranching: boolean;
  private readonly queue: Block[] = [];
  private start: Block;
  private classes = 1;

  constructor(
    private readonly system: SymbolicSystem,
    private readonly equivalence: Equivalence,
    private readonly universe: Edge,
    private readonly limits: Limits,
  ) {
    this.actions = [{ label: INTERNAL, steps: system.internal }, ...system.actions(universe)];
    this.isBranching = equivalence.endsWith('branching');
    const root = (this.start = this.blockOf(universe));
    const labels = [...this.actions.keys()].slice(equivalence === 'tau-star' ? 1 : 0);
    if (equivalence === 'divbranching') labels.push(DIVERGENCE);
    // Visible labels go first, since they split without a walk down the tree.
    root.moves = labels.map((label) => ({ label, target: root, isStable: false })).reverse();
    this.reach(root);
  }

  quotient(): Lts {
    const { bdd } = this.system;
    const mark = bdd.mark();
    for (let block; (block = this.queue.pop()); bdd.release(mark)) {
      block.isQueued = false;
      this.stabilise(block);
    }
    const numbers = new Map([[this.start, 0]]);
    const found = [this.start];
    return buildLts(
      { initial: 0, labels: this.actions.map(({ label }) => label) },
      () => found.length,
      (state, transitions) => {
        for (const { label, target, isStable } of found[state].moves) {
          if (!isStable) continue;
          if (!numbers.has(target)) numbers.set(target, found.push(target) - 1);
          transitions.add(label === DIVERGENCE ? TAU : label, numbers.get(target)!);
        }
      },
    );
  }

  /** Splits the class by the first move that only some of its states have, or else reaches its successors. */
  private stabilise(block: Block): void {
    const { bdd } = this.system;
    const { states } = block;
    const sources =
      this.equivalence === 'tau-star' ? this.system.internal.closure(states, this.universe) : states;
    const [open, settled] = [block.moves.toReversed(), [] as Move[]];
    for (let move, mark = bdd.mark(); (move = open.pop()); bdd.release(mark)) {
      const { label, target, isStable } = move;
      this.limits.work();
      if (target.parts) {
        const leaves =
          label === DIVERGENCE
            ? [block]
            : this.leavesMeeting(target, this.actions[label].steps.image(sources));
        for (const leaf of leaves) open.push({ label, target: leaf, isStable: false });
        continue;
      }
      // An inert move splits nothing, but is kept for the parts of the class, between which it may not be inert.
      if (isStable || (this.isBranching && label === TAU && target === block)) {
        settled.push(move);
        continue;
      }
      const able = this.statesWith(move, states);
      if (able === states) settled.push({ label, target, isStable: true });
      else if (able !== FALSE) return this.split(block, able, [...settled, move, ...open.reverse()]);
    }
    block.moves = settled;
    for (const { target } of settled) {
      target.predecessors.add(block);
      if (!target.isReached) this.reach(target);
    }
  }

  private statesWith({ label, target }: Move, states: Edge): Edge {
    const { bdd, internal } = this.system;
    if (label === DIVERGENCE) return endless(bdd, internal, states);
    const before = this.actions[label].steps.image(target.states, true);
    if (this.equivalence === 'tau-star')
      return bdd.and(states, internal.closure(bdd.and(before, this.universe), this.universe, true));
    const direct = bdd.and(states, before);
    return this.isBranching ? internal.closure(direct, states, true) : direct;
  }

  private leavesMeeting(top: Block, set: Edge): Block[] {
    const { bdd } = this.system;
    const leaves: Block[] = [];
    const stack = [{ block: top, inside: bdd.and(set, top.states) }];
    for (let next; (next = stack.pop());) {
      const { block, inside } = next;
      if (inside === FALSE) continue;
      if (!block.parts) leaves.push(block);
      for (const part of block.parts ?? []) stack.push({ block: part, inside: bdd.and(inside, part.states) });
    }
    return leaves;
  }

  private split(block: Block, able: Edge, moves: readonly Move[]): void {
    const { bdd, initial } = this.system;
    this.limits.reached(++this.classes, 0);
    block.parts = [this.blockOf(able), this.blockOf(bdd.without(block.states, able))];
    block.moves = [];
    // A branching move may have led through the states that are now in the other part.
    for (const part of block.parts)
      part.moves = this.isBranching ? moves.map((move) => ({ ...move, isStable: false })) : [...moves];
    for (const predecessor of block.predecessors)
      if (!predecessor.parts && !predecessor.isQueued) this.reach(predecessor);
    block.predecessors.clear();
    if (block === this.start)
      this.reach((this.start = block.parts[bdd.and(able, initial) === FALSE ? 1 : 0]));
  }

  private reach(block: Block): void {
    block.isReached = block.isQueued = true;
    this.queue.push(block);
  }

  private blockOf(states: Edge): Block {
    this.system.bdd.pin(states);
    return { states, moves: [], isReached: false, isQueued: false, predecessors: new Set() };
  }
}
