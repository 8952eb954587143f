// A schedule of a given length as an integer program. Each variable says that a task has started by a step, which keeps
// every precedence to two terms and the linear relaxation tight.
import type { BinaryProgram, Constraint } from '../../../solvers/highs.js';
import type { Bounds } from './bounds.js';
import type { Problem } from './problem.js';

/** A weight, for whether a task has started by a step. */
type Term = readonly [weight: number, task: number, step: number];

export class TimeIndexed {
  readonly variables: number;
  /** By task: its latest start, and the number of its first variable. */
  private readonly latest: number[];
  private readonly first = [0];

  /** The length is at least that of the bounds. */
  constructor(
    private readonly problem: Problem,
    private readonly bounds: Bounds,
    private readonly length: number,
  ) {
    this.latest = bounds.tails.map((tail) => length - tail);
    this.latest.forEach((latest, task) => this.first.push(this.first[task] + latest - bounds.heads[task]));
    this.variables = this.first.at(-1)!;
  }

  program(): BinaryProgram {
    const { tasks, pools } = this.problem;
    const rows: Constraint[] = [];
    const loads = pools.map(() => Array.from({ length: this.length }, (): Term[] => []));
    tasks.forEach(({ after, pool, occupancy }, task) => {
      const [head, latest] = [this.bounds.heads[task], this.latest[task]];
      for (let step = head; step <= latest; step++)
        for (const { task: before, lag } of [{ task, lag: -1 }, ...after])
          rows.push(
            ...this.atMost(0, [
              [1, task, step],
              [-1, before, step - lag],
            ]),
          );
      for (let step = head; pool !== undefined && step < latest + occupancy; step++)
        loads[pool][step].push([1, task, step], [-1, task, step - occupancy]);
    });
    pools.forEach(({ units, busy = [] }, pool) =>
      loads[pool].forEach((terms, step) =>
        rows.push(...this.atMost(Math.max(0, units - (busy[step] ?? 0)), terms)),
      ),
    );
    return { variables: this.variables, constraints: rows };
  }

  startsIn(values: Uint8Array): number[] {
    return this.latest.map(
      (latest, task) =>
        latest - values.subarray(this.first[task], this.first[task + 1]).reduce((a, b) => a + b, 0),
    );
  }

  /** No row if it always holds. Outside a task's window its term is a constant. */
  private atMost(max: number, terms: readonly Term[]): Constraint[] {
    const [variables, weights] = [[] as number[], [] as number[]];
    for (const [weight, task, step] of terms) {
      if (step >= this.latest[task]) max -= weight;
      else if (step >= this.bounds.heads[task]) {
        variables.push(this.first[task] + step - this.bounds.heads[task]);
        weights.push(weight);
      }
    }
    const highest = weights.reduce((sum, weight) => sum + Math.max(weight, 0), 0);
    return highest <= max ? [] : [{ variables, weights, min: -Infinity, max }];
  }
}
