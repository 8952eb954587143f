// From a network file to the platform and the traffic that a slot table must carry.
import { tableFault } from '../../checkers/tdm/table.js';
import { trafficRandom } from '../../simulators/traffic/lagged-fibonacci.js';
import { destinations } from '../../simulators/traffic/patterns.js';
import { InputError, type Diagnostic } from '../../spec/diagnostics.js';
import { withCommas } from '../../spec/words.js';
import { SizeError } from '../../spec/limits.js';
import type { Network } from '../../spec/network/network.js';
import { Place } from '../../spec/network/reading.js';
import type { Topology } from '../../spec/network/topology.js';
import type { Source } from '../../spec/source.js';
import type { PoseidonProblem } from '../../spec/tdm/poseidon.js';
import { allToAll, MAX_TDM_FLITS, MAX_TDM_NODES, withUnitDelays } from '../../spec/tdm/problem.js';
import type { Channel, Platform, SlotTable } from '../../spec/tdm/problem.js';
import { readTable } from '../../spec/tdm/table-file.js';
import { proportionalChannels, type Stream } from '../../synth/tdm/bandwidths.js';
import { loadNetwork } from '../noc/load.js';

export interface TdmInput {
  readonly platform: Platform;
  /** Whether links take their own delays. */
  readonly pipelined: boolean;
  /** Packets for each period, or bandwidths in the unit of which a link carries `linkBandwidth`. */
  readonly traffic: { readonly channels: readonly Channel[] } | Rates;
  readonly network?: Network;
  readonly available?: number;
  readonly warnings: readonly Diagnostic[];
}

interface Rates {
  readonly streams: readonly Stream[];
  readonly linkBandwidth: number;
}

type Wiring = Pick<Network, 'topology' | 'faults'>;

const PERMUTATIONS = ['transpose', 'bitcomp', 'bitrev', 'shuffle', 'tornado', 'neighbor', 'randperm'];

/** A table repeats for ever, so it avoids every link that is faulty at any time. */
export function platformOf({ topology, faults }: Wiring, pipelined: boolean): Platform {
  if (topology.nodes > MAX_TDM_NODES)
    throw new SizeError(`this network has ${topology.nodes} nodes, and the limit here is ${MAX_TDM_NODES}`);
  return {
    topology: pipelined ? topology : withUnitDelays(topology),
    faulty: new Set(faults.map(({ link }) => link)),
  };
}

export const isPoseidon = (path: string): boolean => /\.xml$/i.test(path);

export async function loadPoseidon(
  [path, ...more]: readonly string[],
  read: (path: string) => Source,
): Promise<PoseidonProblem> {
  if (more.length > 1 || !more.every(isPoseidon))
    throw InputError.of('a Poseidon platform takes no overrides, and at most one more XML file');
  return (await import('../../spec/tdm/poseidon.js')).readPoseidon(read(path), more.map(read)[0]);
}

export async function loadTdmInput(
  [path, ...more]: readonly string[],
  options: { allToAll: boolean; pipelined: boolean; resolution: number },
  read: (path: string) => Source,
): Promise<TdmInput> {
  if (isPoseidon(path)) {
    const { topology, channels, available, warnings } = await loadPoseidon([path, ...more], read);
    const traffic = { channels: options.allToAll ? everyPair(topology) : channels };
    const pipelined = topology.links.some((link) => link.delay > 1);
    return { platform: { topology, faulty: new Set() }, pipelined, traffic, available, warnings };
  }
  const { network, warnings } = await loadNetwork(path, more, read);
  const { topology } = network;
  const message = 'some links take several cycles, but the table gives each one slot';
  const isRushed = !options.pipelined && topology.links.some((link) => link.delay > 1);
  return {
    platform: platformOf(network, options.pipelined),
    pipelined: options.pipelined,
    traffic: options.allToAll ? { channels: everyPair(topology) } : trafficOf(network, options.resolution),
    network,
    warnings: isRushed ? [...warnings, { severity: 'warning', message, hint: 'add --pipelined' }] : warnings,
  };
}

function everyPair({ nodes }: Topology): Channel[] {
  if (nodes * (nodes - 1) > MAX_TDM_FLITS)
    throw InputError.of(
      `all-to-all traffic on ${nodes} nodes is over ${withCommas(MAX_TDM_FLITS)} flits, which is the limit`,
    );
  return allToAll(Array.from({ length: nodes }, (_, node) => node));
}

function trafficOf(
  { topology, traffic: { load, replies } }: Network,
  resolution: number,
): TdmInput['traffic'] {
  const { nodes } = topology;
  const merged = (flows: readonly Stream[]): Stream[] => {
    const bandwidths = new Map<number, number>();
    const back = replies
      ? flows.map((flow) => ({ ...flow, source: flow.destination, destination: flow.source }))
      : [];
    for (const { source, destination, bandwidth } of [...flows, ...back]) {
      const key = source * nodes + destination;
      if (source !== destination) bandwidths.set(key, (bandwidths.get(key) ?? 0) + bandwidth);
    }
    return [...bandwidths].map(([key, bandwidth]) => ({
      source: Math.floor(key / nodes),
      destination: key % nodes,
      bandwidth,
    }));
  };
  const relative = (flows: readonly Stream[]): TdmInput['traffic'] => ({
    channels: proportionalChannels(merged(flows), resolution),
  });
  if (load.kind === 'trace')
    return relative(load.packets.map((packet) => ({ ...packet, bandwidth: packet.flits })));
  const { pattern } = load;
  if (pattern.kind === 'flows') {
    const { flows, linkBandwidth } = pattern;
    return linkBandwidth ? { streams: merged(flows), linkBandwidth } : relative(flows);
  }
  if (!PERMUTATIONS.includes(pattern.kind)) return { channels: everyPair(topology) };
  const partner = destinations(pattern, topology, trafficRandom(0));
  return relative(
    Array.from({ length: nodes }, (_, source) => ({ source, destination: partner(source), bandwidth: 1 })),
  );
}

/** A stored table, which must be right for this network. */
export function loadTable(source: Source, network: Wiring): { platform: Platform; table: SlotTable } {
  const { table, pipelined } = readTable(source, network.topology);
  const platform = platformOf(network, pipelined);
  const fault = tableFault(platform, table);
  if (fault) new Place(source, { start: 0, end: 0 }).refuse(`this table cannot run on the network: ${fault}`);
  return { platform, table };
}
