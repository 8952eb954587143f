// A slot table as JSON: what `weft noc tdm --json` prints, of which these keys are read back.
import { z } from 'zod';
import { topologyName } from '../network/names.js';
import { coordinatesOf, nodeAt, type Topology } from '../network/topology.js';
import { MAX_PACKET_FLITS } from '../network/traffic.js';
import { readJson } from '../network/yaml/json.js';
import { whole } from '../network/yaml/whole.js';
import type { Source } from '../source.js';
import { MAX_PERIOD, MAX_TDM_FLITS, type SlotTable } from './problem.js';

const TABLE_FILE = z.object({
  period: whole(1, MAX_PERIOD),
  // A drained table is a cyclic one too.
  cyclic: z.boolean().default(true),
  pipelined: z.boolean().default(false),
  packets: z
    .array(
      z.object({
        slot: whole(0, MAX_PERIOD),
        flits: whole(1, MAX_PACKET_FLITS).default(1),
        route: z.array(z.array(whole(0, MAX_PERIOD)).min(2).max(3)).min(1),
      }),
    )
    .min(1)
    .max(MAX_TDM_FLITS),
});

export interface StoredPacket {
  readonly slot: number;
  readonly route: readonly (readonly number[])[];
  /** Left out when it is 1. */
  readonly flits?: number;
}

export function storedPackets(topology: Topology, { packets }: SlotTable): StoredPacket[] {
  const nodes = Array.from({ length: topology.nodes }, (_, node) => coordinatesOf(topology, node));
  return packets.map(({ slot, flits, route }) => {
    return { slot, route: route.map((node) => nodes[node]), flits: flits > 1 ? flits : undefined };
  });
}

export function readTable(source: Source, topology: Topology): { table: SlotTable; pipelined: boolean } {
  const { value, placeOf } = readJson(source, TABLE_FILE);
  const { period, cyclic, pipelined, packets } = value;
  if (packets.reduce((sum, { flits }) => sum + flits, 0) > MAX_TDM_FLITS)
    placeOf('packets').refuse(`a table holds at most ${MAX_TDM_FLITS} flits`);
  const node = (coordinates: readonly number[], packet: number, hop: number): number => {
    const found = nodeAt(topology, coordinates);
    if (found < topology.nodes && coordinatesOf(topology, found).join() === coordinates.join()) return found;
    return placeOf('packets', packet, 'route', hop).refuse(
      `the ${topologyName(topology)} has no node ${coordinates.join()}`,
      'is this table for another network?',
    );
  };
  const read = packets.map((each, packet) => ({
    ...each,
    route: each.route.map((at, hop) => node(at, packet, hop)),
  }));
  return { table: { period, cyclic, packets: read }, pipelined };
}
