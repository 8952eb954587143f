import type { PetriNet, TimedFiring } from '../../spec/petri/net.js';

export interface PetriView {
  readonly net: PetriNet;
  readonly facts: Readonly<Record<string, number>>;
  /** By place, the most tokens that it ever holds. */
  readonly bounds?: readonly number[];
  /** By transition, whether it never fires. */
  readonly isDead?: readonly boolean[];
  /** To a deadlock. */
  readonly trace?: readonly TimedFiring[];
}
