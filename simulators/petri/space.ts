import { atMost, below, type Bound } from '../../solvers/dbm.js';
import type { PackedState, Proposition, StateSpace } from '../../spec/lts/state-space.js';
import { precedence, type PetriNet } from '../../spec/petri/net.js';
import { ClassCodec } from './codec.js';
import { TokenGame } from './token-game.js';

export type Visit = (label: string, target: PackedState) => void;

/** What the state spaces of a net share. Labels are transitions' names, and propositions count the tokens in places. */
export abstract class NetSpace implements StateSpace {
  abstract readonly kind: 'markings' | 'linear' | 'strong';
  readonly game: TokenGame;
  protected readonly codec = new ClassCodec();
  protected readonly precedes: (higher: number, lower: number) => boolean;
  /** By transition, the bounds that its interval puts on a time x: on x, and on −x. */
  protected readonly upper: readonly Bound[];
  protected readonly lower: readonly Bound[];
  /** The marking and the enabled transitions of the state at hand, and of its successor. */
  protected readonly marking: Int32Array;
  protected readonly enabled: Int32Array;
  protected readonly nextMarking: Int32Array;
  protected readonly nextEnabled: Int32Array;
  /** See `TokenGame.findPersistent`. */
  protected readonly sources: Int32Array;

  constructor(readonly net: PetriNet) {
    const intervals = net.transitions.map((transition) => transition.interval);
    this.game = new TokenGame(net);
    this.precedes = precedence(net);
    this.upper = intervals.map(({ latest, opensLate }) => (opensLate ? below : atMost)(latest));
    this.lower = intervals.map(({ earliest, opensEarly }) => (opensEarly ? below : atMost)(-earliest) | 0);
    this.marking = new Int32Array(net.places.length);
    this.nextMarking = this.marking.slice();
    this.enabled = new Int32Array(net.transitions.length + 1);
    this.nextEnabled = this.enabled.slice();
    this.sources = this.enabled.slice();
  }

  abstract initial(): PackedState;
  abstract successors(state: PackedState, visit: Visit): void;

  /** It may be called from within `visit`. */
  markingOf(state: PackedState, marking = new Int32Array(this.marking.length)): Int32Array {
    this.codec.unpackMarking(state, marking);
    return marking;
  }

  get propositions(): Proposition[] {
    const marking = this.marking.slice();
    return this.net.places.map(({ name }, place) => ({
      name,
      width: 31,
      read: (state) => BigInt(this.markingOf(state, marking)[place]),
    }));
  }

  /** Fills `marking` and `enabled`, and returns the size of the state's matrix. */
  protected open(state: PackedState): number {
    this.codec.unpackMarking(state, this.marking);
    return this.game.listEnabled(this.marking, this.enabled);
  }

  /** Fills `nextMarking`, `nextEnabled` and `sources` for the initial state, and returns the size of its matrix. */
  protected begin(): number {
    this.nextMarking.set(this.game.initial());
    this.sources.fill(0);
    return this.game.listEnabled(this.nextMarking, this.nextEnabled);
  }

  /** The same for the state after a transition. */
  protected advance(transition: number, size: number): number {
    const { game, nextMarking, nextEnabled } = this;
    game.fire(transition, this.marking, nextMarking);
    const nextSize = game.listEnabled(nextMarking, nextEnabled);
    game.findPersistent(transition, this.enabled, size, nextEnabled, nextSize, this.sources);
    return nextSize;
  }
}

/** For a net without times, whose classes are just its markings. */
export class MarkingSpace extends NetSpace {
  readonly kind = 'markings';

  initial(): PackedState {
    return this.codec.pack(this.game.initial()).slice();
  }

  successors(state: PackedState, visit: Visit): void {
    const { game, enabled, nextMarking } = this;
    const end = this.open(state);
    for (let at = 1; at < end; at++) {
      if (this.net.priorities.length > 0 && this.isOutranked(enabled[at], end)) continue;
      game.fire(enabled[at], this.marking, nextMarking);
      visit(game.labels[enabled[at]], this.codec.pack(nextMarking));
    }
  }

  private isOutranked(transition: number, end: number): boolean {
    return this.enabled.subarray(1, end).some((other) => this.precedes(other, transition));
  }
}
