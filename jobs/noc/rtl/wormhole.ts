// `weft noc rtl` for wormhole routers. The routing is verified first.
import { count } from '../../../spec/words.js';
import { lastingFaults } from '../../../spec/network/faults.js';
import { nodeName } from '../../../spec/network/names.js';
import type { Network } from '../../../spec/network/network.js';
import type { Bench } from '../../../synth/noc/testbench/bench.js';
import { printNocTestbench } from '../../../synth/noc/testbench/print.js';
import { wormholeBench } from '../../../synth/noc/wormhole/bench.js';
import { buildWormhole, withWholePackets, type Wormhole } from '../../../synth/noc/wormhole/network.js';
import { streamPortName } from '../../../synth/noc/ports.js';
import { notBuilt } from '../../wording.js';
import { networkToSimulate } from '../load.js';
import { provenance, routingDoubt } from '../verify/provenance.js';
import { verifyBeforeBuilding } from '../verify/verify.js';
import { networkTitle } from '../wording.js';
import { checkSize, hardwareStyle, PACKETS_PER_NODE, type NetworkBuilder } from './built.js';

export const buildWormholeNetwork: NetworkBuilder = async (inputs, options, context) => {
  const loaded = await networkToSimulate(inputs, options, context);
  const network = options.interleave ? loaded.network : withWholePackets(loaded.network);
  const { topology, traffic } = network;
  checkSize(network);
  const warnings = [...loaded.warnings];
  if (network.router.ejectionVcs < loaded.network.router.ejectionVcs)
    warnings.push({
      severity: 'warning',
      message: `each sink gets 1 channel, not ${loaded.network.router.ejectionVcs}, so that a packet's flits leave together; the hardware's cycles are those of that network`,
      hint: '--interleave builds the network as it is',
    });

  const proof = await verifyBeforeBuilding(
    { network, warnings },
    inputs,
    context,
    options.force ? undefined : options.output,
  );
  const { verdict, deadlock, livelock, unroutable } = proof.summary;
  if (verdict !== 'holds' && !options.force) return notBuilt(proof, routingDoubt(proof.summary));

  context.progress({ stage: 'Building' });
  const built = buildWormhole(
    network,
    { ...hardwareStyle(options), strands: unroutable.length > 0 },
    context.checkpoint,
  );
  const packets =
    options.packets ?? (traffic.load.kind === 'trace' ? Infinity : PACKETS_PER_NODE * topology.nodes);
  const bench = wormholeBench(network, built, packets, context.checkpoint);
  const { note, warning } = provenance(proof.summary);
  return {
    kind: 'wormhole',
    title: networkTitle(network),
    module: built.module,
    routers: built.routers.map((module, node) => ({
      name: topology.names?.[node] ?? nodeName(topology, node),
      module,
    })),
    topology,
    faulty: new Set(lastingFaults(network.faults)),
    testbench: printNocTestbench(bench),
    notes: [note, ...portNotes(network, built), ...(options.router === undefined ? [benchNote(bench)] : [])],
    summary: { verdict, deadlock, livelock, unroutable },
    diagnostics: warnings.concat(warning ?? []),
  };
};

function portNotes({ router }: Network, { shape, prefixes, faultBits }: Wormhole): string[] {
  const notes = [
    faultBits &&
      'Tie link_faulty to 0 where no link is watched. The proof covers only the faults in the file.',
    shape.marksLong &&
      `Raise ${streamPortName('in_long', shape.style)} with the head of a packet of more than ${count(router.buffer, 'flit')}.`,
    prefixes.length > 1 &&
      `The plain ports are for the first class, and the others' begin with ${prefixes.slice(1).join(', ')}.`,
  ];
  return notes.filter((note) => typeof note === 'string');
}

function benchNote({ rehearsal: { packets, arrivals, stuck } }: Bench): string {
  const sent = count(packets.length, 'packet');
  if (packets.length === 0) return 'The testbench has only random packets, and so checks no cycles.';
  if (stuck > 0)
    return `The testbench sends ${sent} that hang the simulator, so it will report that the hardware hangs.`;
  return arrivals
    ? `The testbench holds each flit of ${sent} to the simulator's cycle, and then sends random ones under back-pressure.`
    : `The testbench sends ${sent}, and then random ones. It checks no cycles, since interleaving sinks stall.`;
}
