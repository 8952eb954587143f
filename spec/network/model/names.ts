// The identifiers of a generated model. They are made of numbers and directions, never of a user's text.
import { nodeName, portName } from '../names.js';
import type { Topology } from '../topology.js';
import { DIVERTED, PLAIN, type Architecture, type Packet, type Unit } from './architecture.js';

export const nodeId = (topology: Topology, node: number): string =>
  nodeName(topology, node).replaceAll(',', '_');

/** A value of the type `Address`. */
export function addressOf(topology: Topology, packet: Packet): string {
  return packet === PLAIN ? 'Plain' : packet === DIVERTED ? 'Diverted' : `N${nodeId(topology, packet)}`;
}

/** Such as `west`, or `west_vc1` where there are several lanes. */
export function sideId({ topology, lanes }: Architecture, { port, lane, link }: Unit): string {
  return portName(topology, port) + (link >= 0 && lanes.length > 1 ? `_vc${lanes[lane].firstVc}` : '');
}

export function unitId(architecture: Architecture, unit: Unit): string {
  return `${nodeId(architecture.topology, unit.node)}_${sideId(architecture, unit)}`;
}

/** A value of the type `Inlet`. */
export const inputOf = (architecture: Architecture, router: Unit): string =>
  `From_${sideId(architecture, router)}`;

/** The label of the event in which a router gives a packet up. */
export function lossLabel(
  architecture: Architecture,
  gate: 'drop' | 'fail',
  router: Unit,
  packet: Packet,
): string {
  const [here, own] = [router.node, packet].map((each) => addressOf(architecture.topology, each));
  return `${gate} !${here} !${inputOf(architecture, router)} !${own}`;
}

export function sendLabel(topology: Topology, source: number, packet: Packet): string {
  return `send !${addressOf(topology, source)} !${addressOf(topology, packet)}`;
}
