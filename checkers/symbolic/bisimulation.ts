// Bisimulation between two systems of equations over the same events, as a relation between their states. After
// Kushnarenko and Pinchinat, "Intensional Approaches for Symbolic Methods". No state and no event is ever listed.
import { FALSE, not, TRUE, type Bdd, type Edge } from '../../solvers/bdd/bdd.js';
import type { Assignment } from '../../solvers/bdd/inspect.js';
import { nextOf } from '../../solvers/bdd/steps.js';
import { synchronised, type IntensionalSystem } from './encode/intensional.js';
import { search, singleton } from './paths.js';

/** One side can show these events, and the other all but the last. */
export interface Divergence {
  readonly performer: 0 | 1;
  /** Values for the performer's variables in each step. */
  readonly transitions: readonly Assignment[];
  /** Where the other side can be before the last step. */
  readonly others: Edge;
}

export interface Relating {
  readonly holds: boolean;
  /** A failure has none if no trace was found that tells the two apart. */
  readonly divergence?: Divergence;
  /** The pairs of states that were looked at. */
  readonly pairs: Edge;
}

/** Two systems that share their diagrams and the variables of their events. */
export class Pair {
  readonly joint: IntensionalSystem;
  private readonly bdd: Bdd;

  constructor(readonly sides: readonly IntensionalSystem[]) {
    this.joint = synchronised(sides[0].equations, sides[1].equations);
    this.bdd = this.joint.bdd;
  }

  /** Whether the second simulates the first, and with `mutual` whether the two are bisimilar. */
  relate(mutual: boolean): Relating {
    const { bdd, joint } = this;
    const { initial } = joint;
    const performers = mutual ? ([0, 1] as const) : ([0] as const);
    // Read forwards, this is the shortcut for deterministic systems. For others it still proves, but does not refute.
    const { path, reached } = search(joint, initial, bdd.any(performers.map((side) => this.unmatched(side))));
    if (!path) return { holds: true, pairs: reached };
    for (const performer of performers) {
      const divergence = this.divergenceAlong(path, performer);
      if (divergence) return { holds: false, divergence, pairs: reached };
    }
    const pairs = joint.steps.closure(reached);
    return { holds: bdd.and(this.greatestRelation(pairs, mutual), initial) !== FALSE, pairs };
  }

  /** The greatest bisimulation, or simulation, inside a set of pairs that the steps do not leave. */
  greatestRelation(pairs: Edge = TRUE, mutual = true): Edge {
    const { bdd, sides } = this;
    const toNext = bdd.renaming(this.joint.bits.map((bit) => [bit, bit + 1]));
    const rounds = (mutual ? [sides, sides.toReversed()] : [sides]).map(([mover, follower]) => {
      const hidden = ({ bits, equations }: IntensionalSystem): number[] => [
        ...nextOf(bits),
        ...equations.locals,
      ];
      const answers = follower.relation().product(hidden(follower));
      const moves = mover.relation().product([...hidden(mover), ...mover.equations.events]);
      return (related: Edge): Edge =>
        bdd.without(related, moves(bdd.without(related, answers(toNext(related)))));
    });
    const mark = bdd.mark();
    let related = pairs;
    for (let before = FALSE; before !== related; bdd.release(mark, [before, related])) {
      before = related;
      for (const round of rounds) related = round(related);
    }
    return related;
  }

  /** The same for deterministic systems: the pairs that never come to differ in the events that they admit. */
  greatestInvariant(): Edge {
    const differing = this.bdd.or(this.unmatched(0), this.unmatched(1));
    return not(this.joint.steps.closure(differing, TRUE, true));
  }

  /** The pairs in which one side admits an event that the other does not. */
  private unmatched(side: number): Edge {
    const { bdd, sides, joint } = this;
    return bdd.andExists(
      sides[side].admissible(),
      not(sides[1 - side].admissible()),
      bdd.cube(joint.equations.events),
    );
  }

  /** Follows the other side through all its choices, since a path of pairs shows only one of them. */
  private divergenceAlong(path: readonly Assignment[], performer: 0 | 1): Divergence | undefined {
    const { bdd } = this;
    const [own, other] = [this.sides[performer], this.sides[1 - performer]];
    const transitions = this.joint.transitionsThrough(path);
    let others = other.initial;
    const mark = bdd.mark();
    for (const transition of transitions)
      bdd.release(mark, [(others = other.stepsOn(transition).image(others))]);
    const last = singleton(own, path.at(-1)!);
    const admitted = (system: IntensionalSystem, states: Edge): Edge =>
      bdd.andExists(system.admissible(), states, bdd.cube(system.bits));
    const extra = bdd.without(admitted(own, last), admitted(other, others));
    if (extra === FALSE) return undefined;
    transitions.push(own.transitionFrom(path.at(-1)!, extra));
    own.equations.replay(transitions);
    return { performer, transitions, others };
  }
}

/** Whether a state and an event always decide the next state. */
export function isDeterministic({ bdd, bits, equations, relation }: IntensionalSystem): boolean {
  const admits = relation().product([...nextOf(bits), ...equations.locals]);
  const mark = bdd.mark();
  return bits.every((bit) => {
    bdd.release(mark);
    const next = bdd.variable(bit + 1);
    return bdd.and(admits(next), admits(not(next))) === FALSE;
  });
}
