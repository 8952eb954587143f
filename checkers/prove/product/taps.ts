// Follows the hidden events of a network where the circuit shows them. A wrong tap only makes the proof fail.
import type { Tap } from '../../../spec/netlist/ports.js';
import type { Move } from '../semantics/moves.js';

export class Taps {
  private readonly known = new WeakMap<Move, number[][]>();

  constructor(readonly all: readonly Tap[]) {}

  /** Whether the circuit shows when it takes this move. */
  shows(move: Move): boolean {
    return this.all.length > 0 && this.of(move).length > 0;
  }

  /** The taps that fired and are not due to this move. Undefined if one that it needs did not fire. */
  after(move: Move, fired: readonly number[]): readonly number[] | undefined {
    if (!this.shows(move)) return fired;
    const own = this.of(move).map((taps) => taps.find((tap) => fired.includes(tap)));
    return own.includes(undefined) ? undefined : fired.filter((tap) => !own.includes(tap));
  }

  /** For each action of the move that has taps: those taps. */
  private of(move: Move): number[][] {
    let taps = this.known.get(move);
    if (taps) return taps;
    taps = move.actions
      .map(({ place, node }) =>
        [...this.all.keys()].filter((i) => {
          const { places, actions } = this.all[i];
          return (
            actions.some(({ start, end }) => start === node.span.start && end === node.span.end) &&
            places.some((prefix) => place.startsWith(prefix))
          );
        }),
      )
      .filter((candidates) => candidates.length > 0);
    this.known.set(move, taps);
    return taps;
  }
}
