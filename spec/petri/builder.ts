import { ANY_TIME, ARC_KINDS, MAX_TIME, MAX_TOKENS } from './net.js';
import type { Arc, ArcKind, Interval, PetriNet, Priority } from './net.js';

interface DraftPlace {
  readonly index: number;
  readonly name: string;
  label?: string;
  tokens: number;
}

export interface DraftTransition {
  readonly index: number;
  readonly name: string;
  label?: string;
  interval: Interval;
  readonly arcs: Record<ArcKind, Map<number, number>>;
}

/** Of two arcs of a kind between the same nodes: flows add up, and of tests the stricter counts. */
const COMBINED: Readonly<Record<ArcKind, (a: number, b: number) => number>> = {
  inputs: (a, b) => a + b,
  outputs: (a, b) => a + b,
  reads: Math.max,
  inhibitors: Math.min,
};

/** Collects a net whose nodes come into being when they are first named. */
export class NetBuilder {
  name = '';
  labelsAreEvents?: boolean;
  readonly places = new Map<string, DraftPlace>();
  readonly transitions = new Map<string, DraftTransition>();
  readonly priorities: Priority[] = [];

  place(name: string): DraftPlace {
    if (!this.places.has(name)) this.places.set(name, { index: this.places.size, name, tokens: 0 });
    return this.places.get(name)!;
  }

  transition(name: string): DraftTransition {
    if (!this.transitions.has(name)) {
      const arcs = { inputs: new Map(), outputs: new Map(), reads: new Map(), inhibitors: new Map() };
      this.transitions.set(name, { index: this.transitions.size, name, interval: ANY_TIME, arcs });
    }
    return this.transitions.get(name)!;
  }

  /** False if the weight is now past the limit. */
  arc(transition: string, kind: ArcKind, place: string, weight = 1): boolean {
    const arcs = this.transition(transition).arcs[kind];
    const { index } = this.place(place);
    arcs.set(index, arcs.has(index) ? COMBINED[kind](arcs.get(index)!, weight) : weight);
    return arcs.get(index)! <= MAX_TOKENS;
  }

  /** Narrows a transition's interval, and says what is wrong with the result, if anything. */
  restrict(name: string, to: Interval): string | undefined {
    const transition = this.transition(name);
    const both = [transition.interval, to];
    const earliest = Math.max(...both.map((each) => each.earliest));
    const latest = Math.min(...both.map((each) => each.latest));
    const opensEarly = both.some((each) => each.earliest === earliest && each.opensEarly);
    const opensLate = both.some((each) => each.latest === latest && each.opensLate);
    transition.interval = { earliest, latest, opensEarly, opensLate };
    if (earliest > MAX_TIME || (latest > MAX_TIME && latest < Infinity))
      return `times are limited to ${MAX_TIME}`;
    if (earliest < latest || (earliest === latest && !opensEarly && !opensLate)) return undefined;
    return `no time lies in ${both[0] === ANY_TIME ? 'this interval' : `all the intervals of '${name}'`}`;
  }

  build(): PetriNet {
    const arcsOf = (arcs: Map<number, number>): Arc[] =>
      [...arcs].map(([place, weight]) => ({ place, weight }));
    return {
      name: this.name,
      places: [...this.places.values()].map(({ name, label, tokens }) => ({ name, label, tokens })),
      transitions: [...this.transitions.values()].map(({ name, label, interval, arcs }) => {
        const [inputs, outputs, reads, inhibitors] = ARC_KINDS.map((kind) => arcsOf(arcs[kind]));
        return { name, label, interval, inputs, outputs, reads, inhibitors };
      }),
      priorities: this.priorities,
      labelsAreEvents: this.labelsAreEvents,
    };
  }
}
