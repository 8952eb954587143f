// A network with further faults, and the states that its links pass through.
import { InputError } from '../diagnostics.js';
import { faultyLinksAt, type Fault, type Network } from './network.js';
import { upDownTable } from './routing/up-down.js';
import { workingPorts, type Topology } from './topology.js';

export interface FaultSet {
  readonly links: readonly number[];
  readonly routers: readonly number[];
}

export const NO_FAULTS: FaultSet = { links: [], routers: [] };

const forEver = (link: number): Fault => ({ link, from: 0, until: Infinity });

/** The links that are faulty from the first cycle to the last. */
export function lastingFaults(faults: readonly Fault[]): number[] {
  return faults.filter(({ from, until }) => from === 0 && until === Infinity).map((fault) => fault.link);
}

export function routerFaults({ links }: Topology, routers: readonly number[]): Fault[] {
  if (routers.length === 0) return [];
  const failed = new Set(routers);
  return links.flatMap(({ from, to }, link) => (failed.has(from) || failed.has(to) ? forEver(link) : []));
}

/** The network as it would be read if its file had these faults too. */
export function withFaults(network: Network, { links, routers }: FaultSet): Network {
  if (links.length + routers.length === 0) return network;
  const faults = [...network.faults, ...links.map(forEver), ...routerFaults(network.topology, routers)];
  return rerouted({ ...network, faults, failedRouters: [...(network.failedRouters ?? []), ...routers] });
}

/** Up-down's table is built around the lasting faults. */
function rerouted(network: Network): Network {
  if (network.routing.name !== 'up-down') return network;
  const routing = upDownTable(network.topology, lastingFaults(network.faults), (message, hint) => {
    throw InputError.of(message, hint);
  });
  return { ...network, routing };
}

/** The network with its routing as it is, and just these links faulty for ever. */
export function frozenAt(network: Network, faulty: readonly number[]): Network {
  return { ...network, faults: faulty.map(forEver) };
}

/** The different sets of links that are faulty at one time, in the order in which they first occur. */
export function faultPhases(faults: readonly Fault[]): number[][] {
  const cycles = new Set([0, ...faults.flatMap(({ from, until }) => [from, until])]);
  cycles.delete(Infinity);
  const phases = [...cycles]
    .sort((a, b) => a - b)
    .map((cycle) => [...new Set(faultyLinksAt(faults, cycle))].sort((a, b) => a - b));
  return [...new Map(phases.map((links) => [links.join(), links])).values()];
}

/** For each router, every mask of working ports that it has at some time. */
export function portStates({ topology, faults }: Network): number[][] {
  const states = Array.from({ length: topology.nodes }, (): number[] => []);
  for (const faulty of faultPhases(faults)) {
    workingPorts(topology, faulty).forEach((mask, node) => {
      if (!states[node].includes(mask)) states[node].push(mask);
    });
  }
  return states;
}

/** The links that are faulty once nothing changes any more. */
export function finalFaults(faults: readonly Fault[]): number[] {
  return faults.filter(({ until }) => until === Infinity).map((fault) => fault.link);
}

/** Whether a head that is offered nothing is lost. One that waits is routed again when its router's links change. */
export function strandsIn({ topology, faults, router }: Network): (node: number, working: number) => boolean {
  if (router.unroutable === 'drop') return () => true;
  const final = workingPorts(topology, finalFaults(faults));
  return (node, working) => working === final[node];
}

/** The nodes whose routers have not failed. */
export function liveNodes({ topology, failedRouters }: Network): number[] {
  const failed = new Set(failedRouters);
  return Array.from({ length: topology.nodes }, (_, node) => node).filter((node) => !failed.has(node));
}
