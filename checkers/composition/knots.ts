// Deadlock by pairs. A component's state is a suspect while each partner has a suspect state in which the two can do
// nothing together. Every deadlock is made of suspects, so there is none if they cannot all be stuck at once.
import type { Limits } from '../../solvers/limits.js';
import type { AutomataNetwork, Part, SynchronisationVector } from '../../spec/lts/automata.js';
import { TAU, type Lts } from '../../spec/lts/lts.js';

/** By component: the states in which it may be stuck. */
export type Knot = readonly (readonly number[])[];

/** One end of the vectors that two components share. */
interface Side {
  readonly component: number;
  /** By state: the vectors that it is ready for. */
  readonly ready: readonly (readonly number[])[];
}

/**
 * Undefined if the network has no state without transitions. Otherwise suspects, which may not be reachable, with as
 * many components as will go in their initial states.
 */
export function findKnot(network: AutomataNetwork, limits: Limits): Knot | undefined {
  const narrowing = new Narrowing(network, limits);
  let knot = narrowing.narrowed(narrowing.waiting(), network.components.keys());
  if (!knot) return undefined;
  for (const [component, { initial }] of network.components.entries()) {
    const before: Knot = knot;
    const own = before[component];
    if (own.length === 1 || !own.includes(initial)) continue;
    const only = (states: number[]): Knot | undefined =>
      narrowing.narrowed(before.with(component, states), [component]);
    knot = only([initial]) ?? only(own.filter((state) => state !== initial));
    if (!knot) return before;
  }
  return knot;
}

const labelsAt = ({ first, label }: Lts, state: number): Int32Array =>
  label.subarray(first[state], first[state + 1]);

function reachable({ initial, first, target }: Lts): number[] {
  const found = new Set([initial]);
  for (const state of found)
    for (const next of target.subarray(first[state], first[state + 1])) found.add(next);
  return [...found];
}

class Narrowing {
  /** By component: its own side and the partner's, for each partner. */
  private readonly pairs: [own: Side, partner: Side][][];
  private readonly multiway: SynchronisationVector[];

  constructor(
    private readonly network: AutomataNetwork,
    private readonly limits: Limits,
  ) {
    const { components, vectors } = network;
    this.multiway = vectors.filter(({ parts }) => parts.length > 2);
    this.pairs = components.map(() => []);
    const shared = new Map<string, (readonly Part[])[]>();
    for (const { parts } of vectors.filter(({ parts }) => parts.length === 2)) {
      const key = `${parts[0].component} ${parts[1].component}`;
      if (!shared.has(key)) shared.set(key, []);
      shared.get(key)!.push(parts);
    }
    for (const group of shared.values()) {
      const [a, b] = [0, 1].map((end) => this.sideOf(group.map((parts) => parts[end])));
      this.pairs[a.component].push([a, b]);
      this.pairs[b.component].push([b, a]);
    }
  }

  /** The states in which a component can do nothing alone. */
  waiting(): Knot {
    const { components, vectors } = this.network;
    const free = components.map(() => new Set([TAU]));
    for (const { parts } of vectors) if (parts.length === 1) free[parts[0].component].add(parts[0].label);
    return components.map((lts, component) =>
      reachable(lts).filter((state) => !labelsAt(lts, state).some((label) => free[component].has(label))),
    );
  }

  /** Clears suspects until no more can be, starting with the partners of the `changed`. */
  narrowed(start: Knot, changed: Iterable<number>): Knot | undefined {
    const suspects = [...start];
    const due = new Set(changed);
    for (const component of due) {
      due.delete(component);
      if (suspects[component].length === 0) return undefined;
      for (const [own, partner] of this.pairs[component]) {
        const before = suspects[partner.component];
        const kept = before.filter((theirs) =>
          suspects[component].some((state) => areDisjoint(own.ready[state], partner.ready[theirs])),
        );
        this.limits.work(before.length);
        suspects[partner.component] = kept;
        if (kept.length < before.length) due.add(partner.component);
      }
    }
    const isSure = ({ component, label }: Part): boolean =>
      suspects[component].every((state) =>
        labelsAt(this.network.components[component], state).includes(label),
      );
    return this.multiway.some(({ parts }) => parts.every(isSure)) ? undefined : suspects;
  }

  private sideOf(parts: readonly Part[]): Side {
    const { component } = parts[0];
    const lts = this.network.components[component];
    const uses = new Map<number, number[]>();
    parts.forEach(({ label }, vector) => uses.get(label)?.push(vector) ?? uses.set(label, [vector]));
    const ready = Array.from({ length: lts.states }, (_, state) =>
      Array.from(labelsAt(lts, state)).flatMap((label) => uses.get(label) ?? []),
    );
    this.limits.work(lts.label.length);
    return { component, ready };
  }
}

const areDisjoint = (a: readonly number[], b: readonly number[]): boolean =>
  !a.some((item) => b.includes(item));
