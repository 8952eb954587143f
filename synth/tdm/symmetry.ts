// Under uniform all-to-all traffic a grid looks the same from several places. Scheduling one channel of each
// kind and copying it gives a far smaller search, and usually a shorter table.
import { coordinatesOf, nodeAt } from '../../spec/network/topology.js';
import type { TdmProblem } from '../../spec/tdm/problem.js';

/**
 * A group of permutations of the nodes that keep the links. Only the identity leaves any node in place, so a
 * packet and its copies never want the same thing in the same slot.
 */
export type Symmetry = readonly Int32Array[];

type Motion = (coordinates: readonly number[]) => number[];

/** The groups that are worth trying, the most promising first. The last is always the trivial one. */
export function symmetriesOf(problem: TdmProblem): Symmetry[] {
  const { topology } = problem;
  const { kind, size, nodes } = topology;
  const everyNode = Array.from({ length: nodes }, (_, node) => coordinatesOf(topology, node));
  const permutation = (motion: Motion): Int32Array =>
    Int32Array.from(everyNode, (node) => nodeAt(topology, motion(node)));
  const same: Motion = (node) => [...node];
  if (kind === 'custom' || !isUniform(problem)) return [[permutation(same)]];

  const groups: Motion[][] = [];
  if (kind === 'mesh') {
    const [width, height] = size;
    const turn: Motion = ([x, y, ...z]) => [width - 1 - y, x, ...z];
    const halfTurn: Motion = (node) => node.map((at, axis) => size[axis] - 1 - at);
    const mirrorX: Motion = ([x, ...rest]) => [width - 1 - x, ...rest];
    if (width === height && width % 2 === 0)
      groups.push([same, turn, (node) => turn(turn(node)), (node) => turn(turn(turn(node)))]);
    if (width % 2 === 0 && height % 2 === 0)
      groups.push([same, mirrorX, halfTurn, (node) => mirrorX(halfTurn(node))]);
    if (nodes % 2 === 0) groups.push([same, halfTurn]);
  } else {
    groups.push(everyNode.map((by) => (node) => size.map((side, axis) => (node[axis] + by[axis]) % side)));
  }
  return [...groups, [same]].map((group) => group.map(permutation));
}

/** Longer packets are left out, since a flit could meet the copy of the one behind it. */
function isUniform({ topology: { nodes, links }, faulty, channels }: TdmProblem): boolean {
  return (
    faulty.size === 0 &&
    links.every((link) => link.delay === links[0].delay) &&
    channels.every(({ packets, flits }) => flits === 1 && packets === channels[0].packets) &&
    channels.length === nodes * (nodes - 1) &&
    new Set(channels.map(({ source, destination }) => source * nodes + destination)).size === channels.length
  );
}
