// Putting processes that cannot be split into one controller, with as few others as possible.
import { footprintOf } from './footprint.js';
import { isLeaf, leavesOf, mapNetwork, nodesOf, type Channel, type Leaf, type Network } from './network.js';

/** Why some leaves must share a controller. */
export class Conflict extends Error {
  constructor(
    /** A node above all of them. */
    readonly at: Network,
    readonly leaves: readonly Leaf[],
    reason: string,
  ) {
    super(reason);
  }
}

export const usersOf = (network: Network, channel: Channel): Leaf[] =>
  leavesOf(network).filter((leaf) => footprintOf(leaf).uses.has(channel));

/** The network with one group in place of the conflict's leaves, and the leaves that the group holds. */
export function regroup(root: Network, { at, leaves }: Conflict): { network: Network; members: Leaf[] } {
  const all = leavesOf(at);
  const parallels = nodesOf(at).filter((node) => node.kind === 'parallel');
  const uses = (part: Network, channel: Channel): boolean => footprintOf(part).uses.has(channel);
  // Parallel operators can be rearranged if none blocks a gate, and only gates between two leaves cross the cut.
  const blocks = parallels.some(({ sync, left, right }) =>
    [...sync].some((channel) => uses(left, channel) !== uses(right, channel)),
  );
  const members = new Set(blocks || leaves.length < 2 ? all : leaves);
  const synchronised = new Set(parallels.flatMap(({ sync }) => [...sync]));
  const joining = new Set<Channel>();
  for (const member of members) {
    for (const channel of footprintOf(member).uses.keys()) {
      const users = usersOf(at, channel);
      const meet = parallels.some(({ sync, left }) => sync.has(channel) && uses(left, channel));
      if (users.length > 2 && synchronised.has(channel)) for (const user of users) members.add(user);
      else if (meet) joining.add(channel);
    }
  }
  const inside = pruned(at, (leaf) => members.has(leaf))!;
  const outside = pruned(at, (leaf) => !members.has(leaf));
  const group: Network = { kind: 'group', body: inside };
  const sync = new Set(
    [...joining].filter((channel) => outside && uses(outside, channel) && uses(inside, channel)),
  );
  const joined: Network = outside
    ? { kind: 'parallel', sync, left: group, right: outside, span: parallels[0].span }
    : group;
  const network = mapNetwork(root, (node) => (node === at ? joined : undefined));
  const [only, second] = leavesOf(network);
  return { network: second ? network : only, members: all.filter((leaf) => members.has(leaf)) };
}

function pruned(network: Network, keeps: (leaf: Leaf) => boolean): Network | undefined {
  if (isLeaf(network)) return keeps(network) ? network : undefined;
  if (network.kind === 'scope') {
    const body = pruned(network.body, keeps);
    return body && !isLeaf(body) ? { ...network, body } : body;
  }
  const [left, right] = [pruned(network.left, keeps), pruned(network.right, keeps)];
  if (!left || !right) return left ?? right;
  // A gate whose partner has gone is synchronised above instead. One that never had a partner stays blocked.
  const sides = (channel: Channel, parts: readonly Network[]): number =>
    parts.filter((part) => footprintOf(part).uses.has(channel)).length;
  const kept = (channel: Channel): boolean =>
    sides(channel, [left, right]) === sides(channel, [network.left, network.right]);
  return { ...network, sync: new Set([...network.sync].filter(kept)), left, right };
}
