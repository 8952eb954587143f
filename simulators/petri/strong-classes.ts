// Berthomieu and Vernadat's strong state classes: a marking, and for how long its transitions have been enabled
// when it is entered. They know when a transition can fire, which is what priorities ask.
import { Dbm, negated, UNBOUNDED } from '../../solvers/dbm.js';
import type { PackedState } from '../../spec/lts/state-space.js';
import { NetSpace, type Visit } from './space.js';

export class StrongClasses extends NetSpace {
  readonly kind = 'strong';

  initial(): PackedState {
    const size = this.begin();
    return this.codec.pack(this.nextMarking, this.relax(Dbm.zero(size))[0].bounds, size).slice();
  }

  successors(state: PackedState, visit: Visit): void {
    const { enabled, upper, lower } = this;
    const size = this.open(state);
    const waiting = new Dbm(size, new Int32Array(size * size));
    this.codec.unpackBounds(state, waiting.bounds, size);
    waiting.elapse();
    for (let clock = 1; clock < size; clock++) waiting.constrain(clock, 0, upper[enabled[clock]]);
    for (let fired = 1; fired < size; fired++) {
      const transition = enabled[fired];
      if (!waiting.admits(0, fired, lower[transition])) continue;
      const firing = waiting.clone();
      let canFire = firing.constrain(0, fired, lower[transition]);
      for (let rival = 1; canFire && rival < size; rival++)
        if (this.precedes(enabled[rival], transition))
          canFire = firing.constrain(rival, 0, negated(lower[enabled[rival]]));
      if (!canFire) continue;
      const nextSize = this.advance(transition, size);
      for (const zone of this.relax(firing.select([...this.sources.subarray(0, nextSize)])))
        visit(this.game.labels[transition], this.codec.pack(this.nextMarking, zone.bounds, nextSize));
    }
  }

  /**
   * Once a transition without a latest time can fire, its clock's value no longer matters, and forgetting it
   * keeps the classes finite. A zone in which it may or may not be ready yet is split in two.
   */
  private relax(zone: Dbm): Dbm[] {
    const parts = [zone];
    for (let clock = 1; clock < zone.size; clock++) {
      const transition = this.nextEnabled[clock];
      if (this.upper[transition] !== UNBOUNDED) continue;
      const ready = this.lower[transition];
      for (const part of parts.filter((each) => each.admits(0, clock, ready))) {
        if (part.admits(clock, 0, negated(ready))) {
          parts.push(part.clone());
          parts.at(-1)!.constrain(clock, 0, negated(ready));
        }
        part.constrain(0, clock, ready);
        part.release(clock);
        part.constrain(0, clock, ready);
      }
    }
    return parts;
  }
}
