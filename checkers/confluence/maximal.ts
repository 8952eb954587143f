// The largest confluent set of internal transitions, found on demand: Pace, Lang and Mateescu, "Calculating
// τ-Confluence Compositionally". A transition is confluent if whatever else could happen can still happen after it.
import { BesSolver, FALSE, type EquationKind, type EquationSystem } from '../../solvers/bes.js';
import { PairTable } from '../../solvers/state-table.js';
import type { IntList } from '../../spec/int-list.js';
import { TAU } from '../../spec/lts/lts.js';
import type { LazyGraph } from '../explore/graph.js';

const TRANSITION: EquationKind = { conjunctive: true, greatest: true, linear: false, marked: false };
const DIAMOND: EquationKind = { ...TRANSITION, conjunctive: false };

/**
 * The pair (q1, q2) says that the internal transition between them is confluent. The pair (~e, q2) says that the
 * half diamond which it makes with transition e of q1 can be closed.
 */
export class Confluence implements EquationSystem {
  private readonly pairs = new PairTable();
  private readonly solver: BesSolver;

  /** Transitions that are not `possible` are taken not to be confluent, unexamined. */
  constructor(
    private readonly graph: LazyGraph,
    private readonly possible: (source: number, target: number) => boolean = () => true,
  ) {
    for (const constant of [0, 1]) this.pairs.number(constant, -1);
    this.solver = new BesSolver(this, graph.limits);
  }

  isConfluent(source: number, target: number): boolean {
    return this.solver.solve(this.pairs.number(source, target));
  }

  kind(variable: number): EquationKind {
    return (this.pairs.word(variable, 0) | 0) < 0 ? DIAMOND : TRANSITION;
  }

  expand(variable: number, operands: IntList): void {
    const { graph, pairs } = this;
    const [head, q2] = [pairs.word(variable, 0) | 0, pairs.word(variable, 1)];
    if (head < 0) {
      for (const q4 of this.closings(~head, q2))
        operands.push(pairs.number(graph.edges.target.items[~head], q4));
      return;
    }
    if (!this.possible(head, q2)) return operands.push(FALSE);
    const start = operands.length;
    for (let edge = graph.first(head); edge < graph.end(head); edge++) {
      const q3 = graph.edges.target.items[edge];
      if (this.reaches(q2, graph.edges.label.items[edge], q3)) continue;
      // A diamond that nothing closes settles the matter before any other is explored.
      const closings = this.closings(edge, q2);
      if (closings.length === 0) {
        operands.length = start;
        return operands.push(FALSE);
      }
      operands.push(closings.length === 1 ? pairs.number(q3, closings[0]) : pairs.number(~edge, q2));
    }
  }

  /** The states that q2 reaches as the transition does, and that its target reaches by an internal step. */
  private closings(transition: number, q2: number): number[] {
    const { graph } = this;
    const [label, q3] = [graph.edges.label.items[transition], graph.edges.target.items[transition]];
    const found: number[] = [];
    for (let edge = graph.first(q3); edge < graph.end(q3) && graph.edges.label.items[edge] === TAU; edge++) {
      const q4 = graph.edges.target.items[edge];
      if (this.reaches(q2, label, q4)) found.push(q4);
    }
    return found;
  }

  /** An internal step may also stay put. */
  private reaches(source: number, label: number, target: number): boolean {
    const { graph } = this;
    if (label === TAU && source === target) return true;
    for (let edge = graph.first(source); edge < graph.end(source); edge++)
      if (graph.edges.target.items[edge] === target && graph.edges.label.items[edge] === label) return true;
    return false;
  }
}
