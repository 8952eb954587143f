import { Effort, effortWithin, type SearchLimits } from '../../solvers/effort.js';
import type { Application } from '../../spec/network/application.js';
import { coordinatesOf } from '../../spec/network/topology.js';
import { Random } from '../../spec/random.js';
import { withUnitDelays, type Platform } from '../../spec/tdm/problem.js';
import { Routes } from '../tdm/routes.js';
import { Annealer } from './anneal.js';
import { BranchAndBound, MOST_BRANCHED_TASKS } from './branch.js';
import type { Mapping, MappingProblem } from './problem.js';

/** The usual effort in moves, by the number of tasks. */
const MOVES = { perCubedTask: 4000, most: 3.5e7, perCoolingAndSquaredTask: 600 };
const BRANCHING_WORK = 1.5e8;
const NO_PATH = 2 ** 24;

export interface MappingResult extends Mapping {
  readonly optimal: boolean;
}

/** Places each task on a node of its own. There must be enough nodes. */
export function mapApplication(
  application: Application,
  platform: Platform,
  limits: SearchLimits,
): MappingResult {
  const problem = problemOf(application, platform);
  const tasks = application.tasks.length;
  const edges = application.edges.filter(({ from, to }) => from !== to);
  const oneHopEach = edges.reduce((sum, edge) => sum + edge.bandwidth, 0) * (1 + 1e-12);
  // A move costs more the more partners a task has.
  const usual = Math.min(MOVES.perCubedTask * tasks ** 3, MOVES.most / Math.max(1, edges.length / tasks / 2));
  const effort = effortWithin(limits, usual);
  const moves = Math.min(limits.iterations ?? usual, MOVES.perCoolingAndSquaredTask * tasks ** 2);
  const annealer = new Annealer(problem, new Random(limits.seed));
  // A short cooling comes first, so that an early deadline does not leave the placement hot.
  let best = annealer.cool(moves / 30, effort);
  const anneal = (coolings: number): void => {
    for (let done = 0; done < coolings && !effort.isOver && best.cost > oneHopEach; done++) {
      const found = annealer.cool(Math.min(moves, effort.stepsLeft), effort);
      if (found.cost < best.cost) best = found;
    }
  };
  anneal(8);
  if (best.cost > oneHopEach && tasks <= MOST_BRANCHED_TASKS) {
    const steps = Math.min(limits.iterations ?? Infinity, BRANCHING_WORK / problem.nodes);
    const tree = new BranchAndBound(problem, best, new Effort(steps, limits.deadline, limits.poll));
    if (tree.search(distinctNodes(platform))) return { ...tree.best, optimal: true };
    best = tree.best;
  }
  anneal(Infinity);
  return { ...best, optimal: best.cost <= oneHopEach };
}

function problemOf(application: Application, { topology, faulty }: Platform): MappingProblem {
  const { nodes } = topology;
  const routes = new Routes({ topology: withUnitDelays(topology), faulty });
  const hops = new Int32Array(nodes * nodes);
  const neighbours = routes.outgoing.map(() => new Set<number>());
  for (let to = 0; to < nodes; to++) {
    const distances = routes.distancesTo(to);
    for (let from = 0; from < nodes; from++) hops[from * nodes + to] = Math.min(distances[from], NO_PATH);
  }
  for (const { from, to } of routes.outgoing.flat().map((link) => topology.links[link])) {
    neighbours[from].add(to);
    neighbours[to].add(from);
  }
  return { application, nodes, hops, neighbours: neighbours.map((own) => [...own].sort((a, b) => a - b)) };
}

/** One node of each kind: a whole grid looks the same in a mirror, and a torus from anywhere. */
function distinctNodes({ topology, faulty }: Platform): number[] {
  const { kind, size, nodes } = topology;
  const everyNode = Array.from({ length: nodes }, (_, node) => node);
  if (kind === 'custom' || faulty.size > 0) return everyNode;
  if (kind !== 'mesh') return [0];
  return everyNode.filter((node) => {
    const at = coordinatesOf(topology, node);
    return size.every((side, axis) => 2 * at[axis] < side) && (size[0] !== size[1] || at[0] >= at[1]);
  });
}
