// The global usage graph: which states the units can be in together, if data and time allow everything.
import type { Module } from '../../../spec/atlantif/module.js';
import { tuples } from '../../../spec/atlantif/values.js';
import { usageOf, type Effect, type LocalEdge, type StateUsage } from './usage.js';

export const INACTIVE = -1;
/** What one graph may cost, in states of units that its edges write down. */
const MAX_WORK = 600_000;

export interface GlobalEdge extends Effect {
  readonly source: GlobalNode;
  readonly target: GlobalNode;
  /** Absent for a jump without a communication. */
  readonly gate?: number;
  readonly participants: readonly number[];
}

export interface GlobalNode {
  /** By unit, its state or `INACTIVE`. */
  readonly states: readonly number[];
  readonly edges: GlobalEdge[];
  /** The last edge of a shortest way here. */
  arrival?: GlobalEdge;
}

export interface UsageGraph {
  /** Breadth first, from the initial one. */
  readonly nodes: readonly GlobalNode[];
  readonly isComplete: boolean;
  /** Whether it follows every unit. Those that it does not are taken to be ready for anything. */
  readonly isWhole: boolean;
}

/** The edges of a shortest way to a node. */
export function wayTo(node: GlobalNode): GlobalEdge[] {
  const edges: GlobalEdge[] = [];
  for (let edge = node.arrival; edge; edge = edge.source.arrival) edges.push(edge);
  return edges.reverse();
}

export class Usage {
  /** By unit and state. */
  readonly local: readonly (readonly StateUsage[])[];
  private readonly graphs = new Map<string, UsageGraph>();

  constructor(readonly module: Module) {
    this.local = module.units.map(usageOf);
  }

  /**
   * Looks for faults that concern some units. Their own graph is small and has every run, so what it lacks never
   * happens. What it has is sought again in the whole graph, unless that is too large.
   */
  search<Fault>(
    units: readonly number[],
    find: (graph: UsageGraph) => Fault[],
  ): { faults: Fault[]; isSettled: boolean } {
    const own = this.graphOf(units);
    const suspected = find(own);
    if (own.isComplete && suspected.length === 0) return { faults: [], isSettled: true };
    const whole = this.graphOf(this.module.units.map(({ index }) => index));
    if (whole.isComplete) return { faults: find(whole), isSettled: true };
    return { faults: suspected, isSettled: suspected.length > 0 };
  }

  /** "after A, B", or "at the start". */
  occasion({ isWhole }: UsageGraph, way: readonly GlobalEdge[]): string {
    const gates = way.flatMap(({ gate }) =>
      gate === undefined ? [] : [this.module.synchronizers[gate].gate],
    );
    if (!isWhole) return 'on some runs';
    return gates.length === 0
      ? 'at the start'
      : `after ${gates.length > 8 ? '…, ' : ''}${gates.slice(-8).join(', ')}`;
  }

  private graphOf(units: readonly number[]): UsageGraph {
    const followed = new Set(units.toSorted((a, b) => a - b));
    const key = [...followed].join();
    if (!this.graphs.has(key)) this.graphs.set(key, this.explore(followed));
    return this.graphs.get(key)!;
  }

  private explore(followed: ReadonlySet<number>): UsageGraph {
    const { init, units, synchronizers } = this.module;
    const only = (list: readonly number[]): number[] => list.filter((unit) => followed.has(unit));
    const meetings = synchronizers.flatMap(({ sets, stop, start }, gate) =>
      [...new Map(sets.map((set) => [only(set).join(), only(set)])).values()]
        .map((set) => ({ gate: gate as number | undefined, set, stop: only(stop), start: only(start) }))
        .filter(({ set, stop, start }) => set.length + stop.length + start.length > 0),
    );
    for (const unit of followed) meetings.push({ gate: undefined, set: [unit], stop: [], start: [] });

    const nodes = new Map<string, GlobalNode>();
    const nodeOf = (states: number[]): GlobalNode => {
      const key = states.join();
      return nodes.get(key) ?? nodes.set(key, { states, edges: [] }).get(key)!;
    };
    const first = nodeOf(
      units.map(({ index }) => (followed.has(index) && init.includes(index) ? 0 : INACTIVE)),
    );
    const result = (isComplete: boolean): UsageGraph => ({
      nodes: [...nodes.values()],
      isComplete,
      isWhole: followed.size === units.length,
    });
    let work = 0;
    for (const source of nodes.values())
      for (const { gate, set, stop, start } of meetings) {
        const choices = set.map((unit): LocalEdge[] =>
          (this.local[unit][source.states[unit]]?.edges ?? []).filter((edge) => edge.gate === gate),
        );
        const ways = choices.reduce((product, { length }) => product * length, 1);
        if ((work += 1 + ways * units.length) > MAX_WORK) return result(false);
        for (const chosen of ways > 0 ? tuples(choices) : []) {
          const states = [...source.states];
          set.forEach((unit, at) => (states[unit] = chosen[at].target));
          for (const unit of stop) states[unit] = INACTIVE;
          for (const unit of start) states[unit] = 0;
          const assigned = chosen.reduce((all, edge) => all | edge.assigned, 0n);
          const reset = chosen.reduce((all, edge) => all | edge.reset, 0n);
          const edge = { source, target: nodeOf(states), gate, participants: set, assigned, reset };
          source.edges.push(edge);
          if (edge.target !== first) edge.target.arrival ??= edge;
        }
      }
    return result(true);
  }
}
