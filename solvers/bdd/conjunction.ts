// A relation kept as clusters of conjuncts, after Burch, Clarke and Long, "Symbolic Model Checking with Partitioned
// Transition Relations". A variable is quantified as soon as no later cluster reads it.
import { TRUE, type Bdd, type Edge } from './bdd.js';
import { sizeOf, supportOf } from './inspect.js';
import { breadthFirst, nextOf, type Steps } from './steps.js';

/** Neighbours are joined up to this many nodes. */
const CLUSTER_SIZE = 2500;

interface Cluster {
  readonly edge: Edge;
  readonly support: readonly number[];
}

export class Conjunction {
  private readonly clusters: Cluster[];

  constructor(
    private readonly bdd: Bdd,
    conjuncts: readonly Edge[],
  ) {
    const deepest = (edge: Edge): number =>
      supportOf(bdd, edge).reduce((most, variable) => Math.max(most, bdd.levelOf[variable]), -1);
    const ordered = conjuncts.map((edge) => [edge, deepest(edge)]).sort((a, b) => b[1] - a[1]);
    const edges = [TRUE];
    const mark = bdd.mark();
    for (const [edge] of ordered) {
      const joined = sizeOf(bdd, edge) <= CLUSTER_SIZE && bdd.and(edges.at(-1)!, edge);
      if (joined !== false && sizeOf(bdd, joined) <= CLUSTER_SIZE) edges[edges.length - 1] = joined;
      else edges.push(edge);
      bdd.release(mark, edges);
    }
    this.clusters = edges.map((edge) => ({ edge: bdd.pin(edge), support: supportOf(bdd, edge) }));
  }

  /** The function that conjoins its operand with the whole, and quantifies the variables. */
  product(quantified: readonly number[]): (f: Edge) => Edge {
    const { bdd } = this;
    const readers = new Map(quantified.map((variable) => [variable, 0]));
    for (const { support } of this.clusters)
      for (const variable of support)
        if (readers.has(variable)) readers.set(variable, readers.get(variable)! + 1);
    const unread = bdd.pin(bdd.cube(quantified.filter((variable) => readers.get(variable) === 0)));
    // The cluster that comes nearest to finishing off the variables that it reads goes next.
    const gain = ({ support }: Cluster): number =>
      support.reduce((sum, variable) => sum + 1 / (readers.get(variable) ?? Infinity), 0) /
      (1 + support.length);
    const schedule: [cluster: Edge, cube: Edge][] = [];
    for (const left = [...this.clusters]; left.length > 0;) {
      const gains = left.map(gain);
      const [{ edge, support }] = left.splice(gains.indexOf(Math.max(...gains)), 1);
      const own = support.filter((variable) => readers.has(variable));
      for (const variable of own) readers.set(variable, readers.get(variable)! - 1);
      schedule.push([edge, bdd.pin(bdd.cube(own.filter((variable) => readers.get(variable) === 0)))]);
    }
    return (f) => {
      const mark = bdd.mark();
      f = bdd.exists(f, unread);
      for (const [cluster, cube] of schedule) bdd.release(mark, [(f = bdd.andExists(f, cluster, cube))]);
      return f;
    };
  }

  /** As a relation on `bits`, with the `others` free in each step, as far as a guard allows. */
  steps(bits: readonly number[], others: readonly number[]): (guard?: Edge) => Steps {
    const { bdd } = this;
    const [forward, back] = [bits, nextOf(bits)].map((gone) => this.product([...gone, ...others]));
    const toNext = bdd.renaming(bits.map((bit) => [bit, bit + 1]));
    const toCurrent = bdd.renaming(bits.map((bit) => [bit + 1, bit]));
    return (guard = TRUE) =>
      breadthFirst(bdd, (set, backward) =>
        bdd.scope(() =>
          backward ? back(bdd.and(toNext(set), guard)) : toCurrent(forward(bdd.and(set, guard))),
        ),
      );
  }
}
