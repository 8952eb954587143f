// A table of a given period as an integer program: one variable for each channel, starting slot and edge of
// its route graph. Each channel is a flow through its graph, and each resource takes one flit in a slot.
import { loadSolver, type Constraint, type SolverLimits } from '../../solvers/highs.js';
import type { Booking, Demand, Instance } from './instance.js';
import { EDGE, FROM, LINK, OFFSET, TO } from './routes.js';

export function programSize(instance: Instance, period: number): number {
  return instance.demands.reduce(
    (sum, demand) => sum + (instance.starts(demand, period) * demand.edges.length) / EDGE,
    0,
  );
}

export async function solveExactly(
  instance: Instance,
  period: number,
  limits: SolverLimits,
): Promise<Booking[] | 'infeasible' | 'unknown'> {
  const constraints: Constraint[] = [];
  const users = new Map<number, number[]>();
  const use = (variable: number, resource: number, from: number, flits: number): void => {
    for (let slot = from; slot < from + flits; slot++) {
      const cell = resource * period + (slot % period);
      if (!users.get(cell)?.push(variable)) users.set(cell, [variable]);
    }
  };
  let variables = 0;
  for (const demand of instance.demands) {
    const { edges, vertices, flits, packets } = demand;
    const departures: number[] = [];
    for (let slot = 0; slot < instance.starts(demand, period); slot++) {
      const balances = Array.from({ length: vertices }, () => {
        return { variables: [] as number[], weights: [] as number[], min: 0, max: 0 };
      });
      for (let edge = 0; edge < edges.length; edge += EDGE, variables++) {
        const [from, to] = [edges[edge + FROM], edges[edge + TO]];
        use(variables, instance.resourceOfLink[edges[edge + LINK]], slot + edges[edge + OFFSET], flits);
        if (from === 0) use(variables, demand.inject, slot, flits);
        if (to === vertices - 1) use(variables, demand.eject, slot + demand.transit, flits);
        if (from === 0) departures.push(variables);
        balances[from].variables.push(variables);
        balances[from].weights.push(-1);
        balances[to].variables.push(variables);
        balances[to].weights.push(1);
      }
      constraints.push(...balances.slice(1, -1));
    }
    constraints.push({ variables: departures, min: packets, max: packets });
  }
  for (const rivals of users.values())
    if (rivals.length > 1) constraints.push({ variables: rivals, min: 0, max: 1 });

  const answer = (await loadSolver())({ variables, constraints }, limits);
  if (answer.status !== 'solved') return answer.status;
  const bookings: Booking[] = [];
  let first = 0;
  for (const demand of instance.demands) {
    for (let slot = 0; slot < instance.starts(demand, period); slot++, first += demand.edges.length / EDGE) {
      const edges = takenEdges(demand, answer.values.subarray(first));
      if (edges.length > 0) bookings.push({ slot, edges });
    }
  }
  return bookings;
}

function takenEdges({ edges }: Demand, taken: Uint8Array): number[] {
  const route: number[] = [];
  for (let edge = edges.length - EDGE; edge >= 0; edge -= EDGE) if (taken[edge / EDGE]) route.push(edge);
  return route;
}
