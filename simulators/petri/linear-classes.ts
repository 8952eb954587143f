// Berthomieu and Menasche's state classes: a marking, and the times from now at which its enabled transitions
// may fire. They keep a net's markings and firing sequences, but cannot express priorities.
import { AT_MOST_ZERO, sum, UNBOUNDED } from '../../solvers/dbm.js';
import type { PackedState } from '../../spec/lts/state-space.js';
import { NetSpace, type Visit } from './space.js';

export class LinearClasses extends NetSpace {
  readonly kind = 'linear';
  private domain = new Int32Array(0);
  private nextDomain = new Int32Array(0);
  /** By variable, the bound on the earliest of all firing times less that variable. */
  private readonly earliest = this.enabled.slice();

  initial(): PackedState {
    return this.successor(0, 0, this.begin()).slice();
  }

  successors(state: PackedState, visit: Visit): void {
    const size = this.open(state);
    if (this.domain.length < size * size) this.domain = new Int32Array(2 * size * size);
    const { domain, earliest, enabled } = this;
    this.codec.unpackBounds(state, domain, size);
    earliest.fill(UNBOUNDED, 0, size);
    for (let i = 1; i < size; i++)
      for (let j = 1; j < size; j++) earliest[j] = Math.min(earliest[j], domain[i * size + j]);
    for (let fired = 1; fired < size; fired++) {
      const canBeFirst = earliest[fired] === AT_MOST_ZERO;
      if (canBeFirst)
        visit(
          this.game.labels[enabled[fired]],
          this.successor(fired, size, this.advance(enabled[fired], size)),
        );
    }
  }

  /** The closed matrix after a firing, in one pass, as Boucheneb and Mullins give it. */
  private successor(fired: number, size: number, nextSize: number): PackedState {
    if (this.nextDomain.length < nextSize * nextSize)
      this.nextDomain = new Int32Array(2 * nextSize * nextSize);
    const { domain, nextDomain: next, earliest, sources, nextEnabled } = this;
    next[0] = AT_MOST_ZERO;
    for (let i = 1; i < nextSize; i++) {
      next[i * nextSize] = sources[i] > 0 ? domain[sources[i] * size + fired] : this.upper[nextEnabled[i]];
      next[i] = sources[i] > 0 ? earliest[sources[i]] : this.lower[nextEnabled[i]];
    }
    for (let i = 1; i < nextSize; i++) {
      for (let j = 1; j < nextSize; j++) {
        const kept = sources[i] > 0 && sources[j] > 0 ? domain[sources[i] * size + sources[j]] : UNBOUNDED;
        next[i * nextSize + j] = i === j ? AT_MOST_ZERO : Math.min(kept, sum(next[i * nextSize], next[j]));
      }
    }
    return this.codec.pack(this.nextMarking, next, nextSize);
  }
}
