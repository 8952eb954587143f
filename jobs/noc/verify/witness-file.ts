// A witness as `noc sim --replay` takes it: one entry of a list that `noc verify --json` prints.
import { z } from 'zod';
import { scripted } from '../../../simulators/network/script.js';
import { frozenAt, withFaults } from '../../../spec/network/faults.js';
import { parseLinks, parseNode } from '../../../spec/network/names.js';
import { MAX_CYCLES, type Network } from '../../../spec/network/network.js';
import { MAX_PACKET_FLITS } from '../../../spec/network/traffic.js';
import type { Path } from '../../../spec/network/yaml/explain.js';
import { readJson } from '../../../spec/network/yaml/json.js';
import { NODE, type NodeText } from '../../../spec/network/yaml/schema.js';
import type { Source } from '../../../spec/source.js';

const cycle = z.int().min(0).max(MAX_CYCLES);

const WITNESS = z.object({
  version: z.int().min(1).max(1).optional(),
  faults: z.array(z.string()).default([]),
  routers: z.array(NODE).default([]),
  during: z.array(z.string()).optional(),
  witness: z.object({
    injections: z.array(
      z.object({ cycle, source: NODE, destination: NODE, flits: z.int().min(1).max(MAX_PACKET_FLITS) }),
    ),
    stalls: z.array(z.object({ node: NODE, from: cycle, until: cycle })).default([]),
    seed: z.int().optional(),
  }),
});

export function replayedNetwork(network: Network, source: Source): Network {
  const { value, placeOf } = readJson(source, WITNESS);
  const { topology, run } = network;
  const node = (text: NodeText, ...path: Path): number =>
    parseNode(topology, String(text), (message, hint) => placeOf(...path).refuse(message, hint));
  const links = (key: 'faults' | 'during'): number[] =>
    value[key]!.flatMap((text, index) =>
      parseLinks(topology, text, (message, hint) => placeOf(key, index).refuse(message, hint)),
    );
  const routers = value.routers.map((text, index) => node(text, 'routers', index));
  const faulty = withFaults(network, { links: links('faults'), routers });
  const { injections, stalls, seed = run.seed } = value.witness;
  const packets = injections.map((packet, index) => ({
    ...packet,
    source: node(packet.source, 'witness', 'injections', index, 'source'),
    destination: node(packet.destination, 'witness', 'injections', index, 'destination'),
  }));
  return scripted(
    { ...(value.during ? frozenAt(faulty, links('during')) : faulty), run: { ...run, seed } },
    {
      packets: packets.sort((a, b) => a.cycle - b.cycle),
      stalls: stalls.map(({ node: text, from, until }, index) => {
        return { nodes: [node(text, 'witness', 'stalls', index, 'node')], probability: 1, from, until };
      }),
    },
  );
}
