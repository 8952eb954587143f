// Compositional generation: compose a few components, hide what only they share, minimise, and go on.
import type { Limits } from '../solvers/limits.js';
import { LimitError } from '../spec/diagnostics.js';
import type { AutomataNetwork } from '../spec/lts/automata.js';
import { pathLts, type Lts } from '../spec/lts/lts.js';
import { INTERNAL, type Path, type StateSpace } from '../spec/lts/state-space.js';
import { Aggregation, type Interior } from './composition/aggregation.js';
import { liftPath, type Merge } from './composition/lift.js';
import { bestPair } from './composition/order.js';
import { withFinalLoops, withFinalState } from './composition/termination.js';
import { minimise, type Congruence, type Equivalence } from './equivalence/minimise.js';
import { generate } from './explore/generate.js';

export interface Size {
  readonly states: number;
  readonly transitions: number;
}

export interface CompositionStep {
  /** The components of the first network that were by now in this graph. */
  readonly members: readonly number[];
  readonly generated: Size;
  readonly minimised: Size;
}

export const sizeOf = ({ states, label }: Lts): Size => ({ states, transitions: label.length });

/** The minimal system of a network. `steps` receives each graph on the way, even if a limit is then reached. */
export function composeMinimal(
  network: AutomataNetwork,
  equivalence: Equivalence,
  limits: Limits,
  steps: CompositionStep[],
): Lts {
  const keepsInternal = equivalence === 'strong' || equivalence === 'divbranching';
  if (!keepsInternal && network.vectors.every(({ result }) => result === INTERNAL)) {
    const still = pathLts([]);
    steps.push({
      members: [...network.components.keys()],
      generated: sizeOf(still),
      minimised: sizeOf(still),
    });
    return still;
  }
  // An `exit` may have been hidden by now.
  const looping = withFinalLoops(network, () => true);
  if (looping === network) return new Composer(network, equivalence, limits, steps).run([]);
  const whole = new Composer(looping, keepsInternal ? equivalence : 'branching', limits, steps).run([]);
  const minimal = minimise(withFinalState(whole), equivalence, limits);
  steps.push({ ...steps.pop()!, minimised: sizeOf(minimal) });
  return minimal;
}

export interface Traceable {
  readonly minimal: Lts;
  /**
   * A path of the network's product with the same visible labels as these edges of `minimal`. If `isStuck`, they end
   * in a state without transitions, and so will it, unless the congruence is `branching`.
   */
  lift(edges: readonly number[], isStuck: boolean): Path;
}

/** The same, with the way back. The components of each of the `groups` in turn are composed before any others. */
export function composeTraceable(
  network: AutomataNetwork,
  congruence: Congruence,
  limits: Limits,
  steps: CompositionStep[],
  groups: readonly (readonly number[])[] = [],
): Traceable {
  const merges: Merge[] = [];
  const minimal = new Composer(network, congruence, limits, steps, merges).run(groups);
  return {
    minimal,
    lift: (edges, isStuck) => liftPath({ network, merges, minimal }, congruence, { edges, isStuck }, limits),
  };
}

class Composer {
  private readonly aggregation: Aggregation;
  /** The components that are worth minimising alone. */
  private readonly stale: Set<number>;

  constructor(
    private readonly network: AutomataNetwork,
    private readonly equivalence: Equivalence,
    private readonly limits: Limits,
    private readonly steps: CompositionStep[],
    private readonly merges?: Merge[],
  ) {
    this.aggregation = new Aggregation(network);
    this.stale = new Set(network.components.keys());
  }

  run(groups: readonly (readonly number[])[]): Lts {
    const { aggregation, limits } = this;
    const { graphs, members } = aggregation;
    if (graphs.size === 1) return this.merge(aggregation.interior([0]));
    for (const group of groups) {
      const wanted = new Set(group);
      const isInGroup = (component: number): boolean => wanted.has(members[component][0]);
      for (let left; (left = this.settled(isInGroup)).length > 1 && left.length < this.busy().length;)
        this.merge(aggregation.interior(bestPair(aggregation, left)));
    }
    for (let tried = 0; ;) {
      const left = this.settled(() => true);
      const everything = (): Interior => aggregation.interior([...graphs.keys()]);
      if (left.length <= 2) return this.merge(everything());
      const pair = bestPair(aggregation, left);
      // Parts of a ring can do far more than the closed ring can, so the whole is tried whenever it might be smaller.
      const bound = Math.min(
        limits.maxStates,
        Math.max(1000, graphs.get(pair[0])!.states * graphs.get(pair[1])!.states),
      );
      if (bound > 2 * tried) {
        const whole = everything();
        const graph = within((tried = bound), whole.product, limits);
        if (graph) return this.merge(whole, graph);
      }
      this.merge(aggregation.interior(pair));
    }
  }

  /** A component with one state hinders no other, so it can wait for the end. */
  private busy(): number[] {
    return [...this.aggregation.graphs].flatMap(([component, { states }]) => (states > 1 ? component : []));
  }

  /** Minimises single components, the smallest first, while that may help. Returns the busy ones that it `includes`. */
  private settled(includes: (component: number) => boolean): number[] {
    const { aggregation, stale } = this;
    const statesOf = (component: number): number => aggregation.graphs.get(component)!.states;
    for (let due; (due = [...stale].filter(includes)).length > 0;)
      this.merge(aggregation.interior([due.reduce((a, b) => (statesOf(b) < statesOf(a) ? b : a))]));
    return this.busy().filter(includes);
  }

  private merge(interior: Interior, graph = generate(interior.product, this.limits)): Lts {
    const { aggregation, equivalence, stale } = this;
    const { chosen } = interior;
    // τ*a bisimilarity is no congruence, and branching bisimilarity is cheaper than weak and nearly as coarse.
    const isInner = chosen.length < aggregation.graphs.size;
    const isTooCoarse = isInner && (equivalence === 'weak' || equivalence === 'tau-star');
    const minimal = minimise(graph, isTooCoarse ? 'branching' : equivalence, this.limits);
    const aggregate = aggregation.members.length;
    for (const component of chosen) stale.delete(component);
    for (const component of aggregation.replace(interior, minimal)) stale.add(component);
    this.merges?.push({ ...interior, aggregate });
    const isRepeat = chosen.length === 1 && chosen[0] >= this.network.components.length;
    if (!isRepeat || minimal.states < graph.states)
      this.steps.push({
        members: aggregation.members[aggregate],
        generated: sizeOf(graph),
        minimised: sizeOf(minimal),
      });
    return minimal;
  }
}

function within(maxStates: number, space: StateSpace, limits: Limits): Lts | undefined {
  const cap = Math.min(maxStates, 2_000_000);
  const trial = limits.within(cap);
  try {
    return generate(space, trial);
  } catch (error) {
    if (error instanceof LimitError && trial.states === cap) return undefined;
    throw error;
  }
}
