// A slot table as text, as a view and as files.
import { join } from 'node:path';
import { TDM_SECTIONS } from '../../figures/tdm/sections.js';
import type { TdmView } from '../../figures/tdm/view.js';
import { count } from '../../spec/words.js';
import { nodeName, portName, portNames, topologyName } from '../../spec/network/names.js';
import { nodeAt, type Topology } from '../../spec/network/topology.js';
import { fourDigits } from '../../spec/rounding.js';
import { cHeader } from '../../spec/tdm/c-header.js';
import { linkOfHop, type Platform, type SlotTable } from '../../spec/tdm/problem.js';
import { IDLE, Switching } from '../../spec/tdm/switching.js';
import type { OutputFile } from '../job.js';
import { reportPage } from '../report.js';
import { topologyView } from '../noc/topology-view.js';
import { csvTable, textTable, type Cell } from '../tables.js';
import { withNames } from '../noc/wording.js';
import type { ChannelSummary, TdmSummary } from './summary.js';

const LISTED_CHANNELS = 12;

function title({ channels, cyclic }: TdmSummary, topology: Topology): string {
  return `${topologyName(topology)}, ${count(channels.length, 'channel')}, ${cyclic ? 'cyclic' : 'drained'}`;
}

export function tdmText(summary: TdmSummary, topology: Topology): string {
  const { period, lowerBound, optimal, channels, comparison } = summary;
  const hasRates = channels[0].required !== undefined;
  const row = ({
    source,
    destination,
    slots,
    hops,
    bandwidth,
    required,
    worstLatency,
  }: ChannelSummary): Cell[] => {
    const name = withNames(`${source} to ${destination}`, topology);
    return [
      name,
      hops,
      slots,
      fourDigits(bandwidth),
      ...(hasRates ? [fourDigits(required!)] : []),
      worstLatency,
    ];
  };
  const slowest = channels.toSorted((a, b) => b.worstLatency - a.worstLatency).slice(0, LISTED_CHANNELS);
  const lines = [
    title(summary, topology),
    `period ${period}${optimal ? ', which is optimal' : ''}`,
    `lower bound ${lowerBound}, set by ${withNames(summary.bottleneck, topology)}`,
    '',
    ...textTable([
      [
        'channel',
        'hops',
        'slots',
        ...(hasRates ? ['guaranteed', 'required'] : ['flits/slot']),
        'worst latency',
      ],
      ...slowest.map(row),
    ]),
  ];
  if (channels.length > slowest.length)
    lines.push(`  and ${channels.length - slowest.length} more, none slower; -o DIR writes them all`);
  if (comparison) {
    const runs = Object.entries({ TDM: comparison.tdm, wormhole: comparison.wormhole }).map(([name, run]) => {
      return [name, run.status, run.latency?.toFixed(1), run.maxLatency, run.accepted.toFixed(4)];
    });
    lines.push(
      '',
      ...textTable([['simulated', 'status', 'mean latency', 'longest', 'accepted'], ...runs], 2),
    );
  }
  return lines.join('\n');
}

export function tdmView(platform: Platform, table: SlotTable, summary: TdmSummary): TdmView {
  const { topology, faulty } = platform;
  const { period, lowerBound, comparison } = summary;
  const channels = summary.channels.map((channel) => {
    return {
      ...channel,
      source: nodeAt(topology, channel.source),
      destination: nodeAt(topology, channel.destination),
    };
  });
  const channelOf = new Map(
    channels.map((each, index) => [each.source * topology.nodes + each.destination, index]),
  );
  return {
    title: title(summary, topology),
    period,
    lowerBound,
    bottleneck: withNames(summary.bottleneck, topology),
    topology: topologyView(topology, faulty),
    ports: portNames(topology),
    wires: topology.links.map(({ toPort, delay }) => ({ toPort, delay })),
    channels,
    packets: table.packets.map(({ slot, flits, route }) => ({
      slot,
      flits,
      channel: channelOf.get(route[0] * topology.nodes + route.at(-1)!)!,
      links: route.slice(1).map((node, hop) => linkOfHop(platform, route[hop], node)!),
    })),
    comparison,
  };
}

export async function tableFiles(
  folder: string,
  platform: Platform,
  table: SlotTable,
  summary: TdmSummary,
  view: TdmView,
): Promise<OutputFile[]> {
  const { topology } = platform;
  const switching = new Switching(platform, table);
  const channels = summary.channels.map(
    ({ source, destination, hops, slots, bandwidth, required, worstLatency }) => {
      return [source.join(), destination.join(), hops, slots, bandwidth, required, worstLatency];
    },
  );
  const texts = {
    'table.json': `${JSON.stringify(summary)}\n`,
    'table.csv': await csvTable([
      ['router', 'slot', 'input', 'output', 'src', 'dst'],
      ...switchRows(topology, table, switching),
    ]),
    'table.h': cHeader(topology, switching),
    'channels.csv': await csvTable([
      ['src', 'dst', 'hops', 'slots', 'bandwidth', 'required', 'worst_latency'],
      ...channels,
    ]),
    'report.html': await reportPage(view.title, TDM_SECTIONS, view, 'Scheduled and checked by Weft'),
  };
  return Object.entries(texts).map(([name, text]) => ({ path: join(folder, name), text }));
}

function switchRows(topology: Topology, { period, packets }: SlotTable, switching: Switching): Cell[][] {
  const names = Array.from({ length: topology.nodes }, (_, node) => nodeName(topology, node));
  const rows: Cell[][] = [];
  names.forEach((name, node) => {
    for (let slot = 0; slot < period; slot++) {
      for (let port = 0; port < topology.ports; port++) {
        const output = switching.output(node, slot, port);
        if (switching.inputs[output] === IDLE) continue;
        const { route } = packets[switching.packets[output]];
        const ends = [switching.inputs[output], port].map((each) => portName(topology, each));
        rows.push([name, slot, ...ends, names[route[0]], names[route.at(-1)!]]);
      }
    }
  });
  return rows;
}
