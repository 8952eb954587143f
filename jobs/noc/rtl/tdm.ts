// `weft noc rtl --tdm`: a network file or a Poseidon platform, with a slot table.
import { guarantees, overtaker } from '../../../checkers/tdm/table.js';
import type { Offer } from '../../../simulators/tdm/ports.js';
import { firstOffers } from '../../../simulators/tdm/traffic.js';
import type { Diagnostic } from '../../../spec/diagnostics.js';
import { count } from '../../../spec/words.js';
import { nodeName, topologyName } from '../../../spec/network/names.js';
import type { Network } from '../../../spec/network/network.js';
import { Place } from '../../../spec/network/reading.js';
import { coordinatesOf, type Topology } from '../../../spec/network/topology.js';
import { longestPacket } from '../../../spec/network/traffic.js';
import type { Source } from '../../../spec/source.js';
import type { Pair, Platform, SlotTable } from '../../../spec/tdm/problem.js';
import { fullLoad, gatheredLatencies } from '../../../synth/noc/tdm/latency.js';
import { buildTdmNetwork, type TdmNetwork } from '../../../synth/noc/tdm/network.js';
import { printTdmTestbench } from '../../../synth/noc/tdm/testbench.js';
import type { JobContext } from '../../job.js';
import { isPoseidon, loadPoseidon, loadTable } from '../../tdm/load.js';
import { networkToSimulate } from '../load.js';
import { withNames } from '../wording.js';
import { hardwareStyle, PACKETS_PER_NODE, type NetworkBuilder, type RtlOptions } from './built.js';

const POSEIDON_FLIT_BITS = 32;

const RUSHED: Diagnostic = {
  severity: 'warning',
  message: 'some links take several cycles, but the table gives each one slot',
  hint: 'make the table with --pipelined',
};

/** An entry of `channels` in `--json`. */
interface BuiltChannel {
  readonly source: readonly number[];
  readonly destination: readonly number[];
  readonly worstLatency: number;
  readonly gatheredLatency?: number;
  readonly sendQueue: number;
  readonly receiveQueue: number;
}

export const buildTdm: NetworkBuilder = async (inputs, options, context) => {
  const { topology, network, warnings } = await loadWiring(inputs, options, context);
  const source = context.read(options.tdm!);
  const { platform, table } = loadTable(source, network ?? { topology, faults: [] });
  refuseOvertaking(source, platform, table);

  const packetFlits = network ? longestPacket(network.traffic) : 1;
  const flitBits = network?.router.flitBits ?? POSEIDON_FLIT_BITS;
  const shape = { ...hardwareStyle(options), nodes: topology.nodes, flitBits };
  const built = buildTdmNetwork(platform, table, { ...shape, reset: shape.reset!, packetFlits });
  const promised = guarantees(platform, table);
  const packets =
    options.packets ??
    (network?.traffic.load.kind === 'trace' ? Infinity : PACKETS_PER_NODE * topology.nodes);
  const offers = network ? firstOffers(network, packets) : fullLoad(table, built, packets);
  const { traffic, cautions } = carriedTraffic(topology, built, offers);
  const gathered = built.gather > 1 ? gatheredLatencies(built, table.period) : undefined;
  const channels = built.channels.map(
    ({ source, destination, sendDepth, receiveDepth }, i): BuiltChannel => ({
      source: coordinatesOf(topology, source),
      destination: coordinatesOf(topology, destination),
      worstLatency: promised[i].worstLatency,
      gatheredLatency: gathered?.[i],
      sendQueue: sendDepth,
      receiveQueue: receiveDepth!,
    }),
  );
  const isRushed = topology.links.some(({ delay }, link) => delay > platform.topology.links[link].delay);
  const trial = { platform, table, shape, promised, traffic, packetFlits, checkpoint: context.checkpoint };
  return {
    kind: 'tdm',
    title: `${topologyName(topology)}, TDM with a period of ${table.period}`,
    module: built.module,
    routers: built.routers.map(({ module }, node) => ({
      name: topology.names?.[node] ?? nodeName(topology, node),
      module,
    })),
    topology,
    faulty: platform.faulty,
    testbench: printTdmTestbench(built, trial),
    notes: notesOn(channels, built.gather),
    summary: { period: table.period, channels },
    diagnostics: [...warnings, ...(isRushed ? [RUSHED] : []), ...cautions],
  };
};

function notesOn(channels: readonly BuiltChannel[], gather: number): string[] {
  const most = (key: Exclude<keyof BuiltChannel, keyof Pair>, unit: string): string =>
    count(
      channels.reduce((highest, channel) => Math.max(highest, channel[key] ?? 0), 0),
      unit,
    );
  const longer = `Longer packets are gathered, and hold others up. With up to ${gather} flits, the bound is ${most('gatheredLatency', 'cycle')}.`;
  return [
    `Checked: no two flits meet. A packet that fits its slot and finds its queue empty takes at most ${most('worstLatency', 'cycle')}.`,
    ...(gather > 1 ? [longer] : []),
    `${count(channels.length, 'channel')}, with queues of up to ${most('sendQueue', 'flit')} at the source and ${most('receiveQueue', 'flit')} at the sink.`,
  ];
}

async function loadWiring(
  inputs: readonly string[],
  { seed }: RtlOptions,
  context: JobContext,
): Promise<{ topology: Topology; network?: Network; warnings: readonly Diagnostic[] }> {
  if (isPoseidon(inputs[0])) return loadPoseidon(inputs, context.read);
  const loaded = await networkToSimulate(inputs, { seed }, context);
  return { ...loaded, topology: loaded.network.topology };
}

function pairName(topology: Topology, { source, destination }: Pair): string {
  return withNames(`from ${nodeName(topology, source)} to ${nodeName(topology, destination)}`, topology);
}

/** The search makes no such table, but a hand may. */
function refuseOvertaking(source: Source, platform: Platform, table: SlotTable): void {
  const round = table.packets.find(({ route }) => route[0] === route.at(-1));
  const packet = round ?? overtaker(platform, table);
  if (!packet) return;
  const pair = pairName(platform.topology, { source: packet.route[0], destination: packet.route.at(-1)! });
  new Place(source, { start: 0, end: 0 }).refuse(
    `the packet ${pair} in slot ${packet.slot} ${round ? 'ends where it starts' : 'overtakes the one before it'}`,
    round ? 'a node needs no slots to send to itself' : "give a channel's routes the same length",
  );
}

function carriedTraffic(
  topology: Topology,
  { channels }: TdmNetwork,
  offers: readonly Offer[],
): { traffic: Offer[]; cautions: Diagnostic[] } {
  const pairs = new Set(channels.map(({ source, destination }) => source * topology.nodes + destination));
  const isCarried = ({ source, destination }: Pair): boolean =>
    source === destination || pairs.has(source * topology.nodes + destination);
  const stray = offers.find((offer) => !isCarried(offer));
  const message =
    stray && `the table has no channel for some of the traffic, such as that ${pairName(topology, stray)}`;
  const hint = 'the hardware never takes such a packet, and the testbench sends none';
  return {
    traffic: offers.filter(isCarried),
    cautions: message ? [{ severity: 'warning', message, hint }] : [],
  };
}
