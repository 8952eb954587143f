// Routing tables from CSV. The rows for one node and destination are its offers, in order.
import type { Source } from '../../source.js';
import { DESTINATION_HEADINGS, readCsv, type Row } from '../csv.js';
import { nodeName, portNames, requireLinks } from '../names.js';
import { Place } from '../reading.js';
import { localPort, type Topology } from '../topology.js';
import type { Offer, TableRelation } from './relation.js';
import { TableBuilder } from './table-builder.js';

const COLUMNS = {
  required: {
    node: ['node', 'router', 'at'],
    dst: DESTINATION_HEADINGS,
    next: ['next', 'next-hop', 'go', 'output'],
  },
  optional: {
    from: ['from', 'previous', 'input'],
    'in-vcs': ['in-vcs', 'in-vc'],
    vcs: ['vcs', 'vc', 'out-vcs', 'out-vc'],
    escape: ['escape'],
    'drop-if-busy': ['drop-if-busy'],
  },
};
type Column = keyof typeof COLUMNS.required | keyof typeof COLUMNS.optional;

interface Entry {
  readonly node: number;
  /** Absent for `*`, which stands for the destinations that no other row of this arrival names. */
  readonly dest?: number;
  readonly from?: number;
  readonly inVcs: readonly [first: number, last: number];
  readonly offer: Offer;
}

/** `vcs` is the most channels of any class. */
export function readRoutingTable(source: Source, topology: Topology, vcs: number): TableRelation {
  const { nodes, ports } = topology;
  const byNode = Array.from({ length: nodes }, (): Entry[] => []);
  const reader = new EntryReader(topology, vcs);
  for (const entry of readCsv(source, COLUMNS, (row) => reader.read(row)))
    if (entry) byNode[entry.node].push(entry);

  // Arrivals that the same entries apply to share a row.
  const rowOf = new Int32Array(nodes * ports * vcs);
  const rows: Entry[][] = [];
  byNode.forEach((entries, node) => {
    const conditional = entries.filter(
      ({ from, inVcs }) => from !== undefined || inVcs[1] - inVcs[0] < vcs - 1,
    );
    const known = new Map<string, number>();
    for (let arrival = 0; arrival < ports * vcs; arrival++) {
      const [port, vc] = [Math.floor(arrival / vcs), arrival % vcs];
      const applies = ({ from = port, inVcs }: Entry): boolean =>
        from === port && inVcs[0] <= vc && vc <= inVcs[1];
      const key = conditional.map((entry) => Number(applies(entry))).join('');
      if (!known.has(key)) known.set(key, rows.push(entries.filter(applies)) - 1);
      rowOf[node * ports * vcs + arrival] = known.get(key)!;
    }
  });

  const table = new TableBuilder(rows.length, nodes, new Place(source, { start: 0, end: 0 }).refuse);
  rows.forEach((entries, row) => {
    const byDest = new Map<number | undefined, Offer[]>();
    for (const { dest, offer } of entries) byDest.set(dest, [...(byDest.get(dest) ?? []), offer]);
    const fallbackKey = JSON.stringify(byDest.get(undefined));
    for (let dest = 0; dest < nodes; dest++) {
      const offers = byDest.get(dest) ?? byDest.get(undefined);
      if (offers) table.set(row, dest, byDest.has(dest) ? JSON.stringify(offers) : fallbackKey, () => offers);
    }
  });
  return { kind: 'table', name: 'table', rowOf, vcs, entries: table.entries, choices: table.choices };
}

class EntryReader {
  private readonly portNames: readonly string[];

  constructor(
    private readonly topology: Topology,
    private readonly vcs: number,
  ) {
    this.portNames = portNames(topology);
  }

  /** Nothing for a row that only says to deliver a packet that has arrived. */
  read(row: Row<Column>): Entry | undefined {
    const node = row.node('node', this.topology);
    const dest = row.text('dst') === '*' ? undefined : row.node('dst', this.topology);
    const port = this.port(row, 'next', node);
    const delivers = port === localPort(this.topology);
    if (delivers && dest === node) return undefined;
    if (delivers) row.refuse('next')('only a packet at its destination can take the local port');
    if (dest === node)
      row.refuse('next')(
        'a packet at its destination is always delivered',
        "write 'local', or remove the row",
      );
    const [firstVc, lastVc] = this.range(row, 'vcs');
    return {
      node,
      dest,
      from: ['', '*'].includes(row.text('from')) ? undefined : this.port(row, 'from', node),
      inVcs: this.range(row, 'in-vcs'),
      offer: { port, firstVc, lastVc, escape: row.flag('escape'), dropIfBusy: row.flag('drop-if-busy') },
    };
  }

  /** A port by its name, or by the node at its other end. */
  private port(row: Row<Column>, column: 'next' | 'from', node: number): number {
    const { topology } = this;
    const [text, refuse] = [row.text(column), row.refuse(column)];
    const port = topology.names?.includes(text) ? -1 : this.portNames.indexOf(text.toLowerCase());
    if (port >= 0) {
      const link = topology[column === 'next' ? 'outLink' : 'inLink'][node * topology.ports + port];
      if (link < 0 && port !== localPort(topology))
        refuse(`node ${nodeName(topology, node)} has no link on its ${text} port`);
      return port;
    }
    const other = row.node(column, topology, (message) =>
      refuse(message, `name a neighbour, or one of ${this.portNames.join(', ')}`),
    );
    if (other === node) return localPort(topology);
    if (column === 'next') return topology.links[requireLinks(topology, node, other, refuse)[0]].fromPort;
    return topology.links[requireLinks(topology, other, node, refuse)[0]].toPort;
  }

  private range(row: Row<Column>, column: 'vcs' | 'in-vcs'): [first: number, last: number] {
    const text = row.text(column);
    if (text === '' || text === '*') return [0, this.vcs - 1];
    const [, first, last = first] = /^(\d+)(?:\s*(?:\.\.|-)\s*(\d+))?$/.exec(text) ?? [];
    if (Number(first) <= Number(last) && Number(last) < this.vcs) return [Number(first), Number(last)];
    return row.refuse(column)(
      `${column} takes a channel or a range within 0..${this.vcs - 1}, not '${text}'`,
    );
  }
}
