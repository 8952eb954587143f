import { precedence, type PetriNet, type Transition } from '../../spec/petri/net.js';

/** A net at one moment, straight from the definition. It shares nothing with the state classes, and so judges them. */
export class NetRun {
  now = 0;
  marking: number[];
  /** By transition, when it was last enabled, if it is enabled. */
  since: (number | undefined)[];
  private readonly precedes: (higher: number, lower: number) => boolean;

  /** Times count `scale` to the net's unit, so that fractions stay exact. */
  constructor(
    private readonly net: PetriNet,
    private readonly scale = 1,
  ) {
    this.precedes = precedence(net);
    this.marking = net.places.map((place) => place.tokens);
    this.since = net.transitions.map((transition) => (this.enables(transition) ? 0 : undefined));
  }

  /** Whether time can pass until then without a transition's being overdue. */
  canWaitUntil(time: number): boolean {
    const isInTime = ({ interval: { latest, opensLate } }: Transition, index: number): boolean => {
      const overdue = time - (this.since[index] ?? Infinity) - latest * this.scale;
      return opensLate ? overdue < 0 : overdue <= 0;
    };
    return time >= this.now && this.net.transitions.every(isInTime);
  }

  canFire(transition: number, time: number): boolean {
    const isReady = (index: number): boolean => {
      const { earliest, opensEarly } = this.net.transitions[index].interval;
      const surplus = time - (this.since[index] ?? Infinity) - earliest * this.scale;
      return opensEarly ? surplus > 0 : surplus >= 0;
    };
    const isOutranked = this.since.some((_, other) => isReady(other) && this.precedes(other, transition));
    return isReady(transition) && !isOutranked && this.canWaitUntil(time);
  }

  fire(fired: number, time: number): void {
    const { transitions } = this.net;
    this.marking = [...this.marking];
    for (const { place, weight } of transitions[fired].inputs) this.marking[place] -= weight;
    const kept = transitions.map((each, index) =>
      index !== fired && this.enables(each) ? this.since[index] : undefined,
    );
    for (const { place, weight } of transitions[fired].outputs) this.marking[place] += weight;
    this.since = transitions.map((each, index) => (this.enables(each) ? (kept[index] ?? time) : undefined));
    this.now = time;
  }

  private enables({ inputs, reads, inhibitors }: Transition): boolean {
    return (
      [inputs, reads].every((arcs) => arcs.every(({ place, weight }) => this.marking[place] >= weight)) &&
      inhibitors.every(({ place, weight }) => this.marking[place] < weight)
    );
  }
}
