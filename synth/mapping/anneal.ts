import type { Effort } from '../../solvers/effort.js';
import type { Random } from '../../spec/random.js';
import { partnersOf, type Mapping, type MappingProblem } from './problem.js';

const EMPTY = -1;
const STAGES = 100;
/** The share of moves that take a task to a partner's side, where it is far likelier to stay. */
const NEAR_MOVES = 0.7;

/** Simulated annealing. A move swaps the contents of two nodes. */
export class Annealer {
  private readonly nodeOf: Int32Array;
  private readonly taskAt: Int32Array;
  /** Each task's partners are the entries from `first[task]` up to `first[task + 1]`. */
  private readonly first: Int32Array;
  private readonly partner: Int32Array;
  private readonly sent: Float64Array;
  private readonly received: Float64Array;
  private readonly hot: number;
  private readonly cold: number;

  constructor(
    private readonly problem: MappingProblem,
    private readonly random: Random,
  ) {
    const { application, nodes } = problem;
    const partners = partnersOf(application);
    const entries = partners.flat();
    this.nodeOf = Int32Array.from(partners.keys());
    this.taskAt = Int32Array.from({ length: nodes }, (_, node) => (node < partners.length ? node : EMPTY));
    this.first = new Int32Array(partners.length + 1);
    partners.forEach((own, task) => (this.first[task + 1] = this.first[task] + own.length));
    this.partner = Int32Array.from(entries, (entry) => entry.task);
    this.sent = Float64Array.from(entries, (entry) => entry.sent);
    this.received = Float64Array.from(entries, (entry) => entry.received);
    // Bandwidths may span many orders of magnitude, and each freezes near its own temperature.
    const weights = entries.map((entry) => entry.sent + entry.received);
    this.hot = weights.reduce((most, weight) => Math.max(most, weight), Number.MIN_VALUE);
    this.cold = Math.max(
      weights.reduce((least, weight) => Math.min(least, weight), this.hot) / 5,
      this.hot / 1e6,
    );
  }

  /** Cools once from hot in about `moves` moves, and returns the best placement on the way. */
  cool(moves: number, effort: Effort): Mapping {
    let best = this.current();
    const perStage = Math.ceil(moves / STAGES);
    for (let stage = 0; stage < STAGES && effort.spend(perStage); stage++) {
      // The heavy edges settle the layout, so the high temperatures get most of the stages.
      const progress = (stage / (STAGES - 1)) ** 2;
      this.wander(perStage, this.hot * (this.cold / this.hot) ** progress);
      const found = this.current();
      if (found.cost < best.cost) best = found;
    }
    return best;
  }

  private wander(moves: number, temperature: number): void {
    const { random, nodeOf, taskAt, first } = this;
    for (let move = 0; move < moves; move++) {
      const task = random.below(nodeOf.length);
      const partners = first[task + 1] - first[task];
      let target = random.below(taskAt.length);
      if (partners > 0 && random.chance(NEAR_MOVES)) {
        const around = this.problem.neighbours[nodeOf[this.partner[first[task] + random.below(partners)]]];
        if (around.length > 0) target = around[random.below(around.length)];
      }
      const [origin, other] = [nodeOf[task], taskAt[target]];
      if (other === task) continue;
      const rise = this.rise(task, origin, target) + (other === EMPTY ? 0 : this.rise(other, target, origin));
      if (rise > 0 && (rise > 20 * temperature || random.fraction() >= Math.exp(-rise / temperature)))
        continue;
      nodeOf[task] = target;
      taskAt[target] = task;
      taskAt[origin] = other;
      if (other !== EMPTY) nodeOf[other] = origin;
    }
  }

  /** What a task's edges cost more after it swaps nodes. Of an edge between the two, each counts what it sends. */
  private rise(task: number, origin: number, target: number): number {
    const { hops, nodes } = this.problem;
    let rise = 0;
    for (let entry = this.first[task]; entry < this.first[task + 1]; entry++) {
      const there = this.nodeOf[this.partner[entry]];
      if (there === target) {
        rise += this.sent[entry] * (hops[target * nodes + origin] - hops[origin * nodes + target]);
      } else {
        rise += this.sent[entry] * (hops[target * nodes + there] - hops[origin * nodes + there]);
        rise += this.received[entry] * (hops[there * nodes + target] - hops[there * nodes + origin]);
      }
    }
    return rise;
  }

  private current(): Mapping {
    const { hops, nodes } = this.problem;
    let cost = 0;
    this.nodeOf.forEach((node, task) => {
      for (let entry = this.first[task]; entry < this.first[task + 1]; entry++)
        cost += this.sent[entry] * hops[node * nodes + this.nodeOf[this.partner[entry]]];
    });
    return { placement: [...this.nodeOf], cost };
  }
}
