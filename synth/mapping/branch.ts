import type { Effort } from '../../solvers/effort.js';
import { partnersOf, type Mapping, type MappingProblem, type Partner } from './problem.js';

/** The search recurses once for each task, and has no hope of ending with more than this. */
export const MOST_BRANCHED_TASKS = 40;
const ROUNDING = 1e-11;

/**
 * Branch and bound. Tasks are placed one by one, the most tightly bound first. A task that is still to come
 * costs at least what it would on its best free node, and an edge between two such tasks at least one hop.
 */
export class BranchAndBound {
  private readonly order: number[] = [];
  private readonly partners: Partner[][];
  private readonly nodeOf: number[];
  private readonly isTaken: Uint8Array;
  /** By depth, then `task * nodes + node`: the cost of the task's edges to the tasks placed so far. */
  private readonly costs: Float64Array[];
  /** By depth, the bandwidth between tasks that are not yet placed. */
  private readonly unplaced: number[] = [];

  constructor(
    private readonly problem: MappingProblem,
    public best: Mapping,
    private readonly effort: Effort,
  ) {
    const partners = (this.partners = partnersOf(problem.application));
    const left = new Set(partners.keys());
    const weight = (task: number, counts: (other: number) => boolean): number =>
      partners[task].reduce((sum, each) => sum + (counts(each.task) ? each.sent + each.received : 0), 0);
    const pull = (task: number): number =>
      weight(task, (other) => !left.has(other)) + weight(task, () => true) / 4;
    while (left.size > 0) {
      this.unplaced.push(
        [...left].reduce((sum, task) => sum + weight(task, (other) => left.has(other)), 0) / 2,
      );
      const next = [...left].reduce((a, b) => (pull(b) > pull(a) ? b : a));
      this.order.push(next);
      left.delete(next);
    }
    this.nodeOf = partners.map(() => -1);
    this.isTaken = new Uint8Array(problem.nodes);
    this.costs = [0, ...this.order].map(() => new Float64Array(partners.length * problem.nodes));
  }

  /** Improves `best`, and says whether it is now known to be the optimum. `firstNodes` may leave out mirror images. */
  search(firstNodes: readonly number[]): boolean {
    return firstNodes.every((node) => this.place(0, node, 0));
  }

  private place(depth: number, node: number, before: number): boolean {
    const { order, costs, isTaken, nodeOf } = this;
    const { nodes, hops } = this.problem;
    const task = order[depth];
    const cost = before + costs[depth][task * nodes + node];
    nodeOf[task] = node;
    if (depth + 1 === order.length) {
      if (this.beats(cost)) this.best = { placement: [...nodeOf], cost };
      return true;
    }
    if (!this.effort.spend(order.length - depth)) return false;
    const next = costs[depth + 1];
    next.set(costs[depth]);
    for (const { task: other, sent, received } of this.partners[task]) {
      for (let at = 0; at < nodes; at++)
        next[other * nodes + at] += sent * hops[node * nodes + at] + received * hops[at * nodes + node];
    }
    isTaken[node] = 1;
    let floor = cost + this.unplaced[depth + 1];
    for (let later = depth + 2; later < order.length; later++) floor += this.cheapest(next, order[later]);
    let isComplete = true;
    for (let at = 0; at < nodes && isComplete; at++) {
      if (!isTaken[at] && this.beats(floor + next[order[depth + 1] * nodes + at]))
        isComplete = this.place(depth + 1, at, cost);
    }
    isTaken[node] = 0;
    return isComplete;
  }

  private cheapest(costs: Float64Array, task: number): number {
    const { nodes } = this.problem;
    let least = Infinity;
    for (let at = 0; at < nodes; at++)
      if (!this.isTaken[at] && costs[task * nodes + at] < least) least = costs[task * nodes + at];
    return least;
  }

  private beats(cost: number): boolean {
    return cost < this.best.cost * (1 - ROUNDING);
  }
}
