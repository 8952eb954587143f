// The parts of a slot table's result, for reports and the window.
import { fourDigits } from '../../spec/rounding.js';
import { caption, facts, figure, foldedTable, table } from '../html.js';
import { fragment, type Content, type Markup } from '../markup.js';
import { drawHeatMap } from '../network/topology.js';
import type { Section } from '../section.js';
import { DISTINCT_COLOURS, flowColour } from './colours.js';
import { drawLimitBars } from './limit-bars.js';
import { drawRoutes } from './routes.js';
import { channelName, drawLinkSlots, drawRouterSlots } from './slot-charts.js';
import type { TdmView } from './view.js';

const SHOWN_CHANNELS = 24;

async function drawOverview(view: TdmView, pageWidth: number): Promise<Markup> {
  const { topology, channels, packets, period } = view;
  const shown =
    channels.length <= DISTINCT_COLOURS
      ? [...channels.keys()]
      : packets.slice(0, DISTINCT_COLOURS).map((each) => each.channel);
  const routes = [...new Set(shown)].map((channel, at) => ({
    name: channelName(view, channel),
    colour: flowColour(at),
    start: channels[channel].source,
    links: [
      ...new Set(packets.filter((packet) => packet.channel === channel).flatMap((packet) => packet.links)),
    ],
  }));
  const taken = topology.links.map(() => 0);
  for (const { links, flits } of packets) for (const link of links) taken[link] += flits;
  return fragment(
    facts({ period, 'lower bound': view.lowerBound, channels: channels.length, packets: packets.length }),
    caption(`${view.title}. The lower bound is set by ${view.bottleneck}.`),
    figure(await drawRoutes(topology, routes, pageWidth)),
    caption(
      routes.length < channels.length
        ? 'The routes of the first packets to set out.'
        : "Each channel's routes.",
      ' A dot marks a source.',
    ),
    figure(await drawHeatMap(topology, { unit: `of ${period} slots taken`, links: taken }, pageWidth)),
  );
}

function drawGuarantees(view: TdmView, pageWidth: number): Markup {
  const named = view.channels.map((channel, at) => ({ ...channel, name: channelName(view, at) }));
  const slowest = named.toSorted((a, b) => b.worstLatency - a.worstLatency).slice(0, SHOWN_CHANNELS);
  const hasRates = named[0].required !== undefined;
  const bandwidths = slowest.map(({ name, bandwidth, required }) => {
    return {
      name,
      value: bandwidth,
      limit: required,
      fails: false,
      text: `${fourDigits(bandwidth)} for ${fourDigits(required ?? 0)}`,
    };
  });
  const latencies = slowest.map(({ name, worstLatency }) => ({
    name,
    value: worstLatency,
    fails: false,
    text: String(worstLatency),
  }));
  return fragment(
    hasRates && [
      caption('Guaranteed bandwidth. The mark is what the channel needs.'),
      figure(drawLimitBars('Guaranteed bandwidths', bandwidths, pageWidth)),
    ],
    caption(
      'Worst latency in slots, for a packet that finds its queue empty.',
      slowest.length < named.length && ' These are the slowest channels.',
    ),
    figure(drawLimitBars('Worst latencies', latencies, pageWidth)),
    drawComparison(view),
    foldedTable(
      'channel',
      ['Channel', 'Hops', 'Slots', hasRates ? 'Bandwidth' : 'Flits per slot', 'Worst latency'],
      named,
      (row) => {
        return [row.name, row.hops, row.slots, fourDigits(row.bandwidth), row.worstLatency];
      },
    ),
  );
}

function drawComparison({ comparison }: TdmView): Content {
  if (!comparison) return undefined;
  const rows = Object.entries({ TDM: comparison.tdm, Wormhole: comparison.wormhole }).map(([name, run]) => {
    return [
      name,
      run.status,
      run.latency === null ? '-' : fourDigits(run.latency),
      run.maxLatency ?? '-',
      fourDigits(run.accepted),
    ];
  });
  return [
    caption("The file's traffic, simulated."),
    figure(table(['Routers', 'Status', 'Mean latency', 'Longest', 'Accepted'], rows)),
  ];
}

export const TDM_SECTIONS: readonly Section<TdmView>[] = [
  { title: 'Routes', draw: drawOverview },
  { title: 'Links', draw: drawLinkSlots },
  { title: 'Routers', draw: drawRouterSlots },
  { title: 'Guarantees', draw: drawGuarantees },
];
