// The parts of a simulation's and a sweep's results, for reports and the window.
import type { OutputLoad, Stalls } from '../../simulators/network/simulate.js';
import { capitalised, count } from '../../spec/words.js';
import { caption, code, facts, figure, listTable, table } from '../html.js';
import { el, fragment, type Content, type Markup } from '../markup.js';
import { COLOURS } from '../palette.js';
import type { Section } from '../section.js';
import { drawAreas, drawLatencyCurves, drawThroughputCurves, hasAreas } from './curves.js';
import { drawHeatMap, drawTopology, linkName } from './topology.js';
import type { SimulationView, SweepView } from './view.js';

export const STALL_CAUSES: Readonly<Record<keyof Stalls, string>> = {
  noChannel: 'no free channel',
  lostChannel: 'lost channel',
  noCredit: 'no credit',
  lostSwitch: 'lost switch',
};
const LISTED_OUTPUTS = 12;
const UNEVEN = 1.5;

export const sentence = (text: string): string => `${capitalised(text)}. `;

export function stallCycles({ stalls }: Pick<OutputLoad, 'stalls'>): number {
  return stalls.noChannel + stalls.lostChannel + stalls.noCredit + stalls.lostSwitch;
}

const fullness = ({ buffer }: OutputLoad): number => 100 * buffer;

const rounded = (value: number, digits: number): number => Number(value.toFixed(digits));

function headline({ title, status, explanation, latency, offered, accepted, lost }: SimulationView): Content {
  const margin = latency?.margin === undefined ? '' : ` ± ${latency.margin.toFixed(1)}`;
  const values = {
    status,
    ...(latency && { 'latency, cycles': `${latency.mean.toFixed(1)}${margin}` }),
    ...(offered !== undefined && { offered: offered.toFixed(3) }),
    accepted: accepted.toFixed(3),
    ...(lost > 0 && { 'packets lost': lost }),
  };
  return [facts(values), caption(sentence(title), explanation && sentence(explanation))];
}

/** Sinks are coloured only when they differ, since even ones would only take the scale from the links. */
function unevenSinks({ ejections }: SimulationView): number[] | undefined {
  const loads = ejections.map((output) => output.load);
  const mean = loads.reduce((sum, load) => sum + load) / loads.length;
  return loads.some((load) => load > UNEVEN * mean) ? loads : undefined;
}

export function drawLoad(view: SimulationView, pageWidth: number): Promise<Markup> {
  const heat = {
    unit: 'flits per cycle',
    links: view.links.map((output) => output.load),
    nodes: unevenSinks(view),
    beside: view.linksBeside?.map((output) => output.load),
  };
  return drawHeatMap(view.topology, heat, pageWidth);
}

async function drawDeadlock({ topology, blocked }: SimulationView, pageWidth: number): Promise<Content> {
  const held = new Map(blocked.map((row) => [row.link, row.packet]));
  const style = {
    description: 'The links whose buffers are in the deadlock',
    link: (link: number) =>
      held.has(link)
        ? { colour: COLOURS.vermilion, weight: 1, note: `packet ${held.get(link)}` }
        : { colour: `${COLOURS.grey}77`, weight: 0, dashed: topology.links[link].faulty },
  };
  return [
    figure(await drawTopology(topology, style, pageWidth)),
    caption('Each packet waits for the one in the next row, and the last for the first.'),
    listTable('buffer', ['Packet', 'Is in', 'Waits for'], blocked, (row) => [
      row.packet,
      code(row.holds),
      row.waitsFor,
    ]),
    el('h3', {}, 'Load until then'),
  ];
}

async function drawStalls(view: SimulationView, pageWidth: number): Promise<Markup> {
  const { topology, links, ejections } = view;
  const perCycle = (output: OutputLoad): number => stallCycles(output) / Math.max(1, view.measuredCycles);
  const named = [
    ...links.map((output, link) => ({
      ...output,
      name: linkName(topology, link),
    })),
    ...ejections.map((output, node) => ({ ...output, name: `sink ${topology.names[node]}` })),
  ];
  const worst = named.sort((a, b) => stallCycles(b) - stallCycles(a)).slice(0, LISTED_OUTPUTS);
  const causes = Object.keys(STALL_CAUSES) as (keyof Stalls)[];
  const rows = worst.map(({ name, stalls }) => [code(name), ...causes.map((cause) => stalls[cause])]);
  return fragment(
    caption(
      'How many flits, on average, stand at the front of a buffer and wait for each link. A circle shows those that wait for its sink.',
    ),
    figure(
      await drawHeatMap(
        topology,
        {
          unit: 'waiting flits',
          links: links.map(perCycle),
          nodes: ejections.map(perCycle),
          beside: view.linksBeside?.map(perCycle),
        },
        pageWidth,
      ),
    ),
    el('h3', {}, 'Cycles spent waiting, by cause'),
    figure(table(['Waiting for', ...Object.values(STALL_CAUSES)], rows)),
  );
}

function drawLatency({ latency, slowestFlows }: SimulationView): Markup {
  if (!latency) return caption('No measured packet arrived.');
  return fragment(
    facts(latency.percentiles),
    caption(
      `Cycles from a packet's creation to its tail's arrival. Of the mean of ${latency.mean.toFixed(1)}, `,
      `${(latency.mean - latency.network).toFixed(1)} pass in the source's queue. A packet visits ${latency.hops.toFixed(2)} routers.`,
    ),
    el('h3', {}, 'The slowest flows'),
    listTable(
      'flow',
      ['From', 'To', 'Packets', 'Flits per cycle', 'Mean latency', 'Longest'],
      slowestFlows,
      (flow) => [
        code(flow.source),
        code(flow.destination),
        flow.packets,
        rounded(flow.throughput, 4),
        rounded(flow.latency, 1),
        flow.maxLatency,
      ],
    ),
  );
}

function drawActivity({ activity, measuredCycles }: SimulationView): Markup {
  const hasEnergy = activity[0].picojoules !== undefined;
  const rows = activity.map(({ name, count, picojoules = 0 }) => [
    name,
    count,
    hasEnergy && Math.round(picojoules),
  ]);
  return fragment(
    caption(
      `Over ${count(measuredCycles, 'measured cycle')}.`,
      !hasEnergy && [' Coefficients under ', code('energy'), ' add an estimate.'],
    ),
    figure(
      table(
        ['Activity', 'Count', ...(hasEnergy ? ['Picojoules'] : [])],
        hasEnergy ? rows : rows.map((row) => row.slice(0, 2)),
      ),
    ),
  );
}

export const SIMULATION_SECTIONS: readonly Section<SimulationView>[] = [
  {
    title: 'Load',
    draw: async (view, pageWidth) =>
      fragment(
        headline(view),
        view.blocked.length > 0 && (await drawDeadlock(view, pageWidth)),
        figure(await drawLoad(view, pageWidth)),
        caption(
          'An arrow is a link, and a circle a router. ',
          unevenSinks(view) && "A circle's colour is what its sink takes. ",
          view.topology.kind === 'torus' && 'A link that leaves one edge comes back at the other. ',
          view.topology.size.length > 2 && 'Slanted arrows lead to the planes above and below.',
        ),
      ),
  },
  {
    title: 'Buffers',
    draw: async ({ topology, links, linksBeside }, pageWidth) =>
      fragment(
        caption('How full the buffers at the end of each link are, on average.'),
        figure(
          await drawHeatMap(
            topology,
            { unit: '% of the buffers', links: links.map(fullness), beside: linksBeside?.map(fullness) },
            pageWidth,
          ),
        ),
      ),
  },
  { title: 'Stalls', draw: drawStalls },
  { title: 'Latency', draw: drawLatency },
  { title: 'Activity', draw: drawActivity },
];

export const SWEEP_SECTIONS: readonly Section<SweepView>[] = [
  {
    title: 'Latency',
    draw: ({ curves }, pageWidth) =>
      fragment(
        figure(drawLatencyCurves(curves, pageWidth)),
        caption(
          'Whiskers are 95% confidence intervals. A dotted line marks saturation, and an open circle a run beyond the chart.',
        ),
      ),
  },
  { title: 'Throughput', draw: ({ curves }, pageWidth) => figure(drawThroughputCurves(curves, pageWidth)) },
  {
    title: 'Area',
    isFor: ({ curves }) => hasAreas(curves),
    draw: ({ curves }, pageWidth) =>
      fragment(
        figure(drawAreas(curves, pageWidth)),
        caption(
          'Lower and further right is better. An open circle did not saturate at the loads that were tried.',
        ),
      ),
  },
  {
    title: 'Points',
    draw: ({ curves }) =>
      fragment(
        curves.map(({ name, points }) => [
          el('h3', {}, name),
          listTable('point', ['Offered', 'Accepted', 'Latency', '±', 'p99', 'Status'], points, (point) => [
            point.rate,
            rounded(point.accepted, 4),
            ...[point.latency, point.margin, point.p99].map((value) =>
              value === null ? '' : rounded(value, 1),
            ),
            point.status,
          ]),
        ]),
      ),
  },
];
