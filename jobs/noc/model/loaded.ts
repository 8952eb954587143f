// Questions about the network under any traffic. None of them explores its whole state space.
import { findKnot } from '../../../checkers/composition/knots.js';
import { isFinalLoop, withFinalLoops } from '../../../checkers/composition/termination.js';
import { passKnot, tieKnot, type Step } from '../../../checkers/composition/tie.js';
import { composeTraceable, type CompositionStep, type Traceable } from '../../../checkers/compositional.js';
import { findDeadlock } from '../../../checkers/explore/deadlock.js';
import { shortestPath } from '../../../checkers/explore/lasso.js';
import { labelBetween } from '../../../checkers/explore/paths.js';
import type { Limits } from '../../../solvers/limits.js';
import { stronglyConnected } from '../../../solvers/scc.js';
import { LimitError } from '../../../spec/diagnostics.js';
import { relabelNetwork, type AutomataNetwork } from '../../../spec/lts/automata.js';
import { groupBy } from '../../../spec/lts/lts.js';
import { INTERNAL, type PackedState, type Path, type StateSpace } from '../../../spec/lts/state-space.js';
import type { Architecture, Unit } from '../../../spec/network/model/architecture.js';
import { handovers } from '../../../spec/network/model/packets.js';
import { unitsInOrder } from '../../../spec/network/model/write-model.js';
import type { Automata } from './automata.js';

/** How an event is expected to come about. It guides the search, and proves nothing. */
export interface Hint {
  /** The labels by which its packets enter. */
  readonly sends: readonly string[];
  /** The arbiters that are busy by then. */
  readonly busy: readonly Unit[];
}

export type Method = 'minimise' | 'pairwise';

/** The most states of a search that has another way to fall back on. */
const QUICK_STATES = 50_000;
/** The most packets that are tried in search of one event. */
const FEW_PACKETS = 3;

export class LoadedNetwork {
  /** The graphs on the way to the answer about deadlock, and the method that gave it. */
  readonly steps: CompositionStep[] = [];
  method?: Method;
  private readonly network: AutomataNetwork;

  constructor(
    private readonly automata: Automata,
    private readonly architecture: Architecture,
    private readonly limits: Limits,
  ) {
    this.network = withFinalLoops(automata.network);
  }

  /** Every label that the processes, each taken alone, do not rule out. */
  conceivable(): string[] {
    return [...new Set(this.network.vectors.map(({ result }) => result))];
  }

  deadlock(method: Method | 'auto'): Path | undefined {
    if (method === 'minimise') return this.minimisedDeadlock(this.limits);
    const quick = method === 'auto' && this.quickly((limits) => this.minimisedDeadlock(limits));
    if (quick) return quick.result;
    const paired = this.pairwiseDeadlock();
    if (paired) return paired.result;
    if (method === 'auto') return this.minimisedDeadlock(this.limits);
    throw new LimitError('some processes could block each other, but no way into that state was found');
  }

  /** A path that ends with this label, if there is one. */
  pathTo(label: string, hint?: Hint): Path | undefined {
    return (
      this.withFewPackets(label, hint?.sends) ??
      (hint && this.pastBusy(label, hint.busy)) ??
      this.minimisedPath(label)
    );
  }

  private withFewPackets(label: string, sends?: readonly string[]): Path | undefined {
    for (let packets = 1; packets <= FEW_PACKETS; packets++) {
      const space = fewPackets(this.automata.product, label, packets, sends);
      const found = this.quickly((limits) => findDeadlock(space, limits));
      if (!found) break;
      if (found.result)
        return {
          labels: found.result.labels,
          states: found.result.states.map((state) => state.slice(0, -1)),
        };
    }
    return undefined;
  }

  private pastBusy(label: string, busy: readonly Unit[]): Path | undefined {
    const units = unitsInOrder(this.architecture);
    const knot = this.network.components.map(({ initial, states }, own) =>
      busy.includes(units[own]) ? [...Array(states).keys()].filter((state) => state !== initial) : [initial],
    );
    const steps = passKnot(this.network, knot, label, this.limits);
    return steps && this.pathOf(steps);
  }

  private pathOf(steps: readonly Step[]): Path {
    return {
      labels: steps.map(({ label }) => label),
      states: steps.map(({ locals }) => this.automata.product.pack(locals)),
    };
  }

  private minimisedPath(label: string): Path | undefined {
    const { minimal, lift } = this.minimised((own) => own === label, this.limits, []);
    const edgeWith = (state: number): number => {
      const { first, labels } = minimal;
      const own = minimal.label.subarray(first[state], first[state + 1]).indexOf(labels.indexOf(label));
      return own < 0 ? -1 : first[state] + own;
    };
    const stem = edgeWith(0) >= 0 ? [] : shortestPath(minimal, 0, (state) => edgeWith(state) >= 0);
    return stem && lift([...stem, edgeWith(stem.length > 0 ? minimal.target[stem.at(-1)!] : 0)], false);
  }

  private minimisedDeadlock(limits: Limits): Path | undefined {
    this.steps.length = 0;
    const { minimal, lift } = this.minimised(isFinalLoop, limits, this.steps);
    const isStuck = (state: number): boolean => minimal.first[state] === minimal.first[state + 1];
    const edges = isStuck(0) ? [] : shortestPath(minimal, 0, isStuck);
    const path = edges && lift(edges, true);
    this.method = 'minimise';
    return path;
  }

  /** Undefined if it cannot tell. */
  private pairwiseDeadlock(): { result?: Path } | undefined {
    const { network, limits } = this;
    const knot = findKnot(network, limits);
    const result = knot && this.pathOf(tieKnot(network, knot, limits) ?? []);
    if (result && !isStuck(this.automata.product, result)) return undefined;
    this.method = 'pairwise';
    this.steps.length = 0;
    return { result };
  }

  /** A lifted path gets the hidden labels back. */
  private minimised(
    isVisible: (label: string) => boolean,
    limits: Limits,
    steps: CompositionStep[],
  ): Traceable {
    const { product } = this.automata;
    const hide = (label: string): string => (isVisible(label) ? label : INTERNAL);
    const groups = downstreamFirst(this.architecture);
    const traceable = composeTraceable(
      relabelNetwork(this.network, hide),
      'divbranching',
      limits,
      steps,
      groups,
    );
    return {
      minimal: traceable.minimal,
      lift(edges, endsStuck) {
        const { labels, states } = traceable.lift(edges, endsStuck);
        const shown = labels.map((own, i) =>
          labelBetween(
            product,
            states[i - 1] ?? product.initial(),
            states[i],
            (label) => hide(label) === own,
          )!,
        );
        return { labels: shown, states };
      },
    };
  }

  /** Undefined if it takes more than a few states. */
  private quickly<Result>(work: (limits: Limits) => Result): { result: Result } | undefined {
    const limits = this.limits.within(Math.min(QUICK_STATES, this.limits.maxStates));
    try {
      return { result: work(limits) };
    } catch (error) {
      if (error instanceof LimitError && limits.states === limits.maxStates) return undefined;
      throw error;
    }
  }
}

export function isStuck(space: StateSpace, { states }: Path): boolean {
  let ways = 0;
  space.successors(states.at(-1) ?? space.initial(), () => ways++);
  return ways === 0;
}

/**
 * The processes in sets that can pass a packet round, each set after all that it passes packets to. With everything
 * hidden, a set that always drains minimises to one state, and so drops out before those that feed it are composed.
 */
function downstreamFirst(architecture: Architecture): number[][] {
  const numbers = new Map(unitsInOrder(architecture).map((unit, number) => [unit, number]));
  const edges = handovers(architecture);
  const { first, order } = groupBy(
    Int32Array.from(edges, ([from]) => numbers.get(from)!),
    numbers.size,
  );
  const { component, count } = stronglyConnected({
    first,
    target: order.map((edge) => numbers.get(edges[edge][1])!),
  });
  const groups = Array.from({ length: count }, (): number[] => []);
  component.forEach((group, unit) => groups[group].push(unit));
  return groups;
}

/** The runs in which only so many packets enter, counted in a last word. The state after `goal` is the only deadlock. */
function fewPackets(
  product: Automata['product'],
  goal: string,
  packets: number,
  sends?: readonly string[],
): StateSpace {
  const { width } = product;
  const next = new Uint32Array(width + 1);
  const reached = packets + 1;
  return {
    width: width + 1,
    initial: () => Uint32Array.of(...product.initial(), 0),
    terminated: (state: PackedState) => state[width] !== reached,
    successors(state, visit) {
      const sent = state[width];
      if (sent === reached) return;
      product.successors(state, (label, target) => {
        const isSend = label.startsWith('send');
        if (isSend && (sent === packets || sends?.includes(label) === false)) return;
        next.set(target);
        next[width] = label === goal ? reached : sent + Number(isSend);
        visit(label, next);
      });
    },
  };
}
