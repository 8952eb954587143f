import type { Application } from '../../spec/network/application.js';

/** A quadratic assignment problem: tasks go on different nodes, at the least sum of bandwidth times hops. */
export interface MappingProblem {
  readonly application: Application;
  readonly nodes: number;
  /** By `from * nodes + to`. A pair without a path has more hops than any path. */
  readonly hops: Int32Array;
  /** By node, those one hop from it or to it. */
  readonly neighbours: readonly (readonly number[])[];
}

/** Another task, and the bandwidth to it and from it. */
export interface Partner {
  readonly task: number;
  sent: number;
  received: number;
}

export function partnersOf({ tasks, edges }: Application): Partner[][] {
  const partners = tasks.map(() => new Map<number, Partner>());
  const entry = (own: number, task: number): Partner =>
    partners[own].get(task) ?? partners[own].set(task, { task, sent: 0, received: 0 }).get(task)!;
  for (const { from, to, bandwidth } of edges) {
    if (from === to || bandwidth === 0) continue;
    entry(from, to).sent += bandwidth;
    entry(to, from).received += bandwidth;
  }
  return partners.map((own) => [...own.values()]);
}

export interface Mapping {
  /** By task. */
  readonly placement: readonly number[];
  readonly cost: number;
}
