// Tells a proof where each process's events show inside the circuit.
import type { Tap } from '../../spec/netlist/ports.js';
import { footprintOf } from './footprint.js';
import { isLeaf, leavesOf, type Leaf, type Network } from './network.js';
import type { Component } from './wiring.js';

/** `rebuilt` says that the reference has the shape of the network, and not that of the text. */
export function tapsOf(
  root: Network,
  paths: ReadonlyMap<Leaf, readonly string[]>,
  componentOf: (leaf: Leaf) => Component,
  rebuilt: boolean,
): Tap[] {
  const visit = (network: Network, place: string): Tap[] => {
    if (network.kind === 'parallel')
      return [...visit(network.left, `${place}l`), ...visit(network.right, `${place}r`)];
    if (!isLeaf(network)) return visit(network.body, place);
    if (network.kind === 'queue') return [];
    const { channels, gates, lagging } = componentOf(network);
    const places = rebuilt ? [place] : placesInText(network);
    return channels.flatMap((channel, i): Tap | [] => {
      const { handshake } = gates[i];
      if (!handshake || channel.made || lagging?.includes(i)) return [];
      const uses = footprintOf(network).uses.get(channel)!;
      const wires = [handshake.valid, handshake.ready].map(({ name }) =>
        [...paths.get(network)!, name].join('.'),
      );
      return { places, actions: uses.map(({ action }) => action.span), wires };
    });
  };
  return visit(root, '');
}

function placesInText(leaf: Leaf): string[] {
  if (leaf.kind === 'group') return leavesOf(leaf.body).flatMap(placesInText);
  return leaf.kind === 'task' ? [leaf.place] : [];
}
