import type { Source } from '../source.js';
import { DESTINATION_HEADINGS, readCsv, SOURCE_HEADINGS } from './csv.js';
import { MAX_CYCLES } from './network.js';
import type { Topology } from './topology.js';
import { MAX_PACKET_FLITS, type TracedPacket } from './traffic.js';

const COLUMNS = {
  required: { cycle: ['cycle', 'time'], src: SOURCE_HEADINGS, dst: DESTINATION_HEADINGS },
  optional: { flits: ['flits', 'size', 'length', 'packet'] },
};

/** A trace's packets by cycle. Those of one cycle keep the file's order. */
export function readTrace(source: Source, topology: Topology, defaultFlits: number): TracedPacket[] {
  const packets = readCsv(source, COLUMNS, (row) => ({
    cycle: row.whole('cycle', 0, MAX_CYCLES),
    source: row.node('src', topology),
    destination: row.node('dst', topology),
    flits: row.text('flits') === '' ? defaultFlits : row.whole('flits', 1, MAX_PACKET_FLITS),
  }));
  return packets.sort((a, b) => a.cycle - b.cycle);
}
