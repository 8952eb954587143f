// The fair paths that show why a formula fails in a graph.
import { Stepper } from '../../simulators/sync/steps.js';
import type { Limits } from '../../solvers/limits.js';
import { FALSE, isTemporal, type Formula } from '../../spec/sync/formula.js';
import type { Locals, Program, Step } from '../../spec/sync/program.js';
import { shortestPath } from '../explore/lasso.js';
import { FAR, type Violations } from './violations.js';

export interface Run {
  readonly start: Locals;
  readonly steps: readonly Step[];
  /** The steps from this index on repeat for ever. Absent only if the start itself breaks the formula. */
  readonly loop?: number;
  /** After this many steps an invariant is broken, or a wait begins that never ends. */
  readonly turn: number;
  /** Whether it is such a wait. If not, the steps after `turn` only show that the path can go on fairly. */
  readonly waits: boolean;
}

export interface Counterexample {
  /** `AG p or AG q` needs two. */
  readonly runs: readonly Run[];
  /** Whether more paths branch off them, which were found but are not listed. */
  readonly branches: boolean;
}

interface Lasso extends Pick<Run, 'loop' | 'turn' | 'waits'> {
  readonly edges: readonly number[];
}

const MAX_RUNS = 4;

/** `violations` is about some of the program's states and steps, and the formula fails in one that is initial. */
export function counterexampleOf(
  program: Program,
  formula: Formula,
  violations: Violations,
  limits: Limits,
): Counterexample {
  const { graph } = violations;
  const start = violations.start(formula)!;
  const explainer = new Explainer(violations, start, limits);
  explainer.explain(formula, [], false);
  const stepper = new Stepper(program, limits);
  const runs = explainer.lassos.map(({ edges, ...shape }): Run => {
    const steps = edges.map((edge, i) => {
      const team = graph.teams[graph.label[edge]].join();
      const from = graph.locals(i === 0 ? start : graph.target[edges[i - 1]]);
      return stepper.between(from, graph.locals(graph.target[edge]), ([move]) => move.team === team)!;
    });
    return { start: Array.from(graph.locals(start)), steps, ...shape };
  });
  return { runs, branches: explainer.branches };
}

class Explainer {
  readonly lassos: Lasso[] = [];
  branches = false;

  constructor(
    private readonly violations: Violations,
    private readonly start: number,
    private readonly limits: Limits,
  ) {}

  /** The formula fails after the edges of `stem`. Within an until, the path must also go on fairly. */
  explain(formula: Formula, stem: readonly number[], isInUntil: boolean): void {
    const { violations } = this;
    const state = this.endOf(stem);
    if (this.lassos.length === MAX_RUNS) this.branches = true;
    else if (formula.kind === 'until') {
      const distance = violations.toBreak(formula);
      const path = distance[state] === FAR ? undefined : this.descend(stem, distance);
      if (isTemporal(formula.right) && path?.length !== stem.length) this.branches = true;
      if (path) this.explain({ kind: 'or', operands: [formula.left, formula.right] }, path, true);
      else this.close(stem, formula.right);
    } else if (formula.kind === 'and') {
      this.explain(
        formula.operands.find((operand) => violations.of(operand)[state])!,
        stem,
        isInUntil,
      );
    } else if (formula.kind === 'or' && isTemporal(formula)) {
      for (const operand of formula.operands.filter(isTemporal)) this.explain(operand, stem, isInUntil);
    } else if (isInUntil) this.close(stem, FALSE);
    else this.lassos.push({ edges: [], turn: 0, waits: false });
  }

  private endOf(edges: readonly number[]): number {
    return edges.length === 0 ? this.start : this.violations.graph.target[edges.at(-1)!];
  }

  private descend(stem: readonly number[], distance: Int32Array): number[] {
    const { first, target } = this.violations.graph;
    const edges = [...stem];
    for (let state = this.endOf(stem); distance[state] > 0; state = this.endOf(edges)) {
      let edge = first[state];
      while (distance[target[edge]] !== distance[state] - 1) edge++;
      edges.push(edge);
    }
    return edges;
  }

  /** Goes on to a fair knot in which `avoided` never holds, and round it by the nearest step of whoever has yet to move. */
  private close(stem: readonly number[], avoided: Formula): void {
    const { graph } = this.violations;
    const { first, label, target, teams } = graph;
    const { knot, distance } = this.violations.avoiding(avoided);
    const edges = this.descend(stem, distance);
    const [loop, home] = [edges.length, this.endOf(edges)];
    const stays = (edge: number): boolean => knot[target[edge]] === knot[home];
    const moved = new Set<number>();
    const take = (edge: number): void => {
      edges.push(edge);
      for (const mover of teams[label[edge]]) moved.add(mover);
    };
    const goTo = (isGoal: (state: number) => boolean): void => {
      if (isGoal(this.endOf(edges))) return;
      this.limits.work(graph.states >> 4);
      shortestPath(graph, this.endOf(edges), isGoal, stays)!.forEach(take);
    };
    const freshEdge = (state: number): number | undefined => {
      for (let edge = first[state]; edge < first[state + 1]; edge++)
        if (stays(edge) && teams[label[edge]].some((mover) => !moved.has(mover))) return edge;
      return undefined;
    };
    while (moved.size < graph.components) {
      goTo((state) => freshEdge(state) !== undefined);
      take(freshEdge(this.endOf(edges))!);
    }
    goTo((state) => state === home);
    this.lassos.push({ edges, loop, turn: stem.length, waits: avoided !== FALSE });
  }
}
