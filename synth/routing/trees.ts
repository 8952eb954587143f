// A tree into a root and a tree out of it. If they share no channel, going in and then out connects every pair
// without a cycle of turns. Up-down routing is the case in which each is the other reversed.
import { linksBetween, type Topology } from '../../spec/network/topology.js';
import type { Random } from '../../spec/random.js';

/** What is left of a network. Its working links connect its nodes, and touch no others. */
export interface Survivor {
  readonly topology: Topology;
  readonly nodes: readonly number[];
  readonly broken: ReadonlySet<number>;
}

/** By node: its link towards the root, and its link from it. The root has -1. */
export interface Trees {
  readonly inward: Int32Array;
  readonly outward: Int32Array;
}

const DETOUR_ATTEMPTS = 8;

/** With `mayShare`, the trees are for different virtual channels and always exist. */
export function treesAt(
  survivor: Survivor,
  root: number,
  mayShare: boolean,
  random: Random,
): Trees | undefined {
  const { topology, broken } = survivor;
  const { links } = topology;
  const isTwoWay = (link: number): boolean =>
    linksBetween(topology, links[link].to, links[link].from).some((back) => !broken.has(back));
  const grow = (
    side: keyof Trees,
    usable: (link: number) => boolean,
    shuffle?: Random,
  ): Int32Array | undefined => growTree(survivor, root, side, usable, shuffle);
  if (mayShare) return { inward: grow('inward', () => true)!, outward: grow('outward', () => true)! };

  const pair = (usable: (link: number) => boolean, shuffle?: Random): Trees | undefined => {
    const [one, other] = random.chance(0.5)
      ? (['inward', 'outward'] as const)
      : (['outward', 'inward'] as const);
    const first = grow(one, usable, shuffle);
    const taken = new Set(first);
    const second = first && grow(other, (link) => usable(link) && !taken.has(link));
    return (
      second && (one === 'inward' ? { inward: first, outward: second } : { inward: second, outward: first })
    );
  };
  let trees = (random.chance(0.5) ? pair(() => true) : undefined) ?? pair(isTwoWay);
  // Whether two such trees exist is NP-complete, so beyond the two-way links this is a guess.
  for (let attempt = 0; !trees && attempt < DETOUR_ATTEMPTS; attempt++) trees = pair(() => true, random);
  return trees;
}

/** Breadth first, or in a random order. Along the last axis first, so a mesh's tree into its root is routed XY. */
function growTree(
  { topology, nodes, broken }: Survivor,
  root: number,
  side: keyof Trees,
  usable: (link: number) => boolean,
  shuffle?: Random,
): Int32Array | undefined {
  const { ports, links } = topology;
  const [attached, farEnd] =
    side === 'inward' ? ([topology.inLink, 'from'] as const) : ([topology.outLink, 'to'] as const);
  const tree = new Int32Array(topology.nodes).fill(-1);
  const frontier: number[] = [];
  const reach = (node: number): void => {
    for (let port = ports - 2; port >= 0; port--) {
      const link = attached[node * ports + port];
      if (link >= 0 && !broken.has(link) && usable(link)) frontier.push(link);
    }
  };
  let reached = 1;
  reach(root);
  for (let index = 0; index < frontier.length; index++) {
    const pick = index + (shuffle?.below(frontier.length - index) ?? 0);
    const link = frontier[pick];
    frontier[pick] = frontier[index];
    const node = links[link][farEnd];
    if (node === root || tree[node] >= 0) continue;
    tree[node] = link;
    reached++;
    reach(node);
  }
  return reached === nodes.length ? tree : undefined;
}
