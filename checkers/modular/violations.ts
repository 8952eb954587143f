// Where formulas of fair ACTL fail in a graph. Each failure rests on paths alone, so it stays when edges are added.
import type { Limits } from '../../solvers/limits.js';
import { stronglyConnected } from '../../solvers/scc.js';
import { gather, groupBy } from '../../spec/lts/lts.js';
import { FALSE, failsIn, isTemporal, type Formula, type Until } from '../../spec/sync/formula.js';
import type { FairGraph } from './fair-graph.js';

export const FAR = -1;

/** The fair paths that stay within some states. */
export interface FairPaths {
  /** By state: the number of its strongly connected component if that has a fair cycle, or else `FAR`. */
  readonly knot: Int32Array;
  /** By state: the fewest steps to such a component, or `FAR`. */
  readonly distance: Int32Array;
}

function memoised<Key, Value>(known: Map<Key, Value>, key: Key, compute: () => Value): Value {
  if (!known.has(key)) known.set(key, compute());
  return known.get(key)!;
}

/** Takes time linear in the graph for each operator. */
export class Violations {
  private readonly failing = new Map<Formula, Uint8Array>();
  private readonly breaks = new Map<Until, Int32Array>();
  private readonly loops = new Map<Formula, FairPaths>();
  private reverse?: { first: Int32Array; source: Int32Array };

  /** With `countsDeadEnds`, a path that breaks an until counts even if it cannot go on fairly. */
  constructor(
    readonly graph: FairGraph,
    private readonly limits: Limits,
    private readonly countsDeadEnds = false,
  ) {}

  /** For other formulas on the same graph. It keeps what they all need, and forgets the rest. */
  another(countsDeadEnds = false): Violations {
    const other = new Violations(this.graph, this.limits, countsDeadEnds);
    other.reverse = this.reverse;
    if (this.loops.has(FALSE)) other.loops.set(FALSE, this.avoiding(FALSE));
    return other;
  }

  /** An initial state in which the formula fails. */
  start(formula: Formula): number | undefined {
    const failing = this.of(formula);
    return this.graph.initial.find((state) => failing[state]);
  }

  /** By state: 1 if the formula fails there. */
  of(formula: Formula): Uint8Array {
    return memoised(this.failing, formula, () => {
      const { graph, limits } = this;
      if (formula.kind === 'constant') return new Uint8Array(graph.states).fill(Number(!formula.value));
      if (formula.kind === 'until') {
        const [broken, endless] = [
          this.toBreak(formula),
          formula.weak ? undefined : this.avoiding(formula.right),
        ];
        return this.where((state) => broken[state] !== FAR || (endless?.distance[state] ?? FAR) !== FAR);
      }
      if (formula.kind === 'literal' || !isTemporal(formula))
        return this.where((state) => (limits.work(), failsIn(formula, graph.locals(state))));
      const parts = formula.operands.map((operand) => this.of(operand));
      const quantifier = formula.kind === 'and' ? 'some' : 'every';
      return this.where((state) => parts[quantifier]((part) => part[state]));
    });
  }

  /** By state: the fewest steps, all without `right`, to a state that lacks `left` too and starts a fair path. */
  toBreak(until: Until): Int32Array {
    return memoised(this.breaks, until, () => {
      const [left, right] = [this.of(until.left), this.of(until.right)];
      if (!left.includes(1)) return new Int32Array(left.length).fill(FAR);
      const fair = this.countsDeadEnds ? undefined : this.avoiding(FALSE).distance;
      return this.distances((state) => left[state] === 1 && fair?.[state] !== FAR, right);
    });
  }

  /** The fair paths on which a formula never holds. For `FALSE` those are all. */
  avoiding(formula: Formula): FairPaths {
    return memoised(this.loops, formula, () => {
      const within = this.of(formula);
      const knot = this.fairKnots(within);
      return { knot, distance: this.distances((state) => knot[state] !== FAR, within) };
    });
  }

  private where(test: (state: number) => boolean): Uint8Array {
    const found = new Uint8Array(this.graph.states);
    for (let state = 0; state < found.length; state++) if (test(state)) found[state] = 1;
    return found;
  }

  private fairKnots(within: Uint8Array): Int32Array {
    const { graph, limits } = this;
    const { first, label, target, teams } = graph;
    const { component, count, cyclic } = stronglyConnected(graph, (edge) => within[target[edge]] === 1);
    const members = groupBy(component, count);
    // By team and by automaton: the last knot in which it was seen to move.
    const teamSeen = new Int32Array(teams.length).fill(FAR);
    const moverSeen = new Int32Array(graph.components).fill(FAR);
    const knots = new Int32Array(graph.states).fill(FAR);
    for (let knot = 0; knot < count; knot++) {
      if (!cyclic[knot]) continue;
      const states = members.order.subarray(members.first[knot], members.first[knot + 1]);
      let movers = 0;
      for (const state of states) {
        limits.work();
        for (let edge = first[state]; edge < first[state + 1]; edge++) {
          if (component[target[edge]] !== knot || teamSeen[label[edge]] === knot) continue;
          teamSeen[label[edge]] = knot;
          for (const mover of teams[label[edge]]) {
            if (moverSeen[mover] !== knot) movers++;
            moverSeen[mover] = knot;
          }
        }
      }
      if (movers === graph.components) for (const state of states) knots[state] = knot;
    }
    return knots;
  }

  /** Searches backwards from the goals. A path lies `within` up to and including its goal. */
  private distances(isGoal: (state: number) => boolean, within: Uint8Array): Int32Array {
    const { states } = this.graph;
    const { first, source } = (this.reverse ??= this.reversed());
    const distance = new Int32Array(states).fill(FAR);
    const queue = new Int32Array(states);
    let queued = 0;
    for (let state = 0; state < states; state++)
      if (within[state] && isGoal(state)) distance[(queue[queued++] = state)] = 0;
    for (let at = 0; at < queued; at++) {
      const state = queue[at];
      this.limits.work();
      for (let edge = first[state]; edge < first[state + 1]; edge++) {
        const before = source[edge];
        if (distance[before] === FAR && within[before])
          distance[(queue[queued++] = before)] = distance[state] + 1;
      }
    }
    return distance;
  }

  private reversed(): { first: Int32Array; source: Int32Array } {
    const { graph } = this;
    const sources = new Int32Array(graph.target.length);
    for (let state = 0; state < graph.states; state++)
      sources.fill(state, graph.first[state], graph.first[state + 1]);
    const { first, order } = groupBy(graph.target, graph.states);
    return { first, source: gather(sources, order) };
  }
}
