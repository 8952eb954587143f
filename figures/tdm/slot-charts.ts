// A slot table by link and by router.
import { count } from '../../spec/words.js';
import { caption, figure } from '../html.js';
import { fragment, type Markup } from '../markup.js';
import { DISTINCT_COLOURS, flowColour, type KeyEntry } from './colours.js';
import { drawTimeline, type Lane, type TimeBar } from './timeline.js';
import type { TdmView } from './view.js';

const MOST = { slots: 400, bars: 12_000, lanes: 320 };

export function channelName({ channels, topology: { names } }: TdmView, channel: number): string {
  return `${names[channels[channel].source]} → ${names[channels[channel].destination]}`;
}

const hasFewChannels = (view: TdmView): boolean => view.channels.length <= DISTINCT_COLOURS;

/** By `node * ports + port`, the flits that leave by each output. `text` is given the channel and the input port. */
function outputs(view: TdmView, text: (channel: number, input: number) => string): TimeBar[][] {
  const { topology, ports, wires, period, channels } = view;
  const local = ports.length - 1;
  const found = Array.from({ length: topology.names.length * ports.length }, (): TimeBar[] => []);
  for (const { slot, flits, channel, links } of view.packets) {
    const { source, destination } = channels[channel];
    const colour = flowColour(hasFewChannels(view) ? channel : source);
    let [time, input] = [slot, local];
    for (const link of [...links, undefined]) {
      const { from: node, port } =
        link === undefined ? { from: destination, port: local } : topology.links[link];
      for (let flit = 0; flit < flits; flit++) {
        const from = (time + flit) % period;
        if (from >= MOST.slots) continue;
        const note = `slot ${from}: ${channelName(view, channel)}, from the ${ports[input]} port`;
        found[node * ports.length + port].push({
          from,
          to: from + 1,
          colour,
          text: text(channel, input),
          note,
        });
      }
      if (link !== undefined) [time, input] = [time + wires[link].delay, wires[link].toPort];
    }
  }
  return found;
}

function chart(
  view: TdmView,
  description: string,
  all: readonly Lane[],
  reading: string,
  pageWidth: number,
): Markup {
  const used = all.filter((lane) => lane.bars.length > 0);
  let bars = 0;
  const lanes = used.slice(0, MOST.lanes).filter((lane) => (bars += lane.bars.length) <= MOST.bars);
  const to = Math.min(view.period, MOST.slots);
  const key = hasFewChannels(view)
    ? view.channels.map((_, at): KeyEntry => [`${at + 1}: ${channelName(view, at)}`, flowColour(at)])
    : [];
  const grain = { time: 1, pixels: lanes.length > 40 ? 2 : 7 };
  return fragment(
    caption(
      reading,
      !hasFewChannels(view) && ' Flits from one source have one colour.',
      lanes.length < used.length && ` These are the first ${lanes.length} of ${count(used.length, 'row')}.`,
      to < view.period && ` Only the first ${to} slots are drawn.`,
    ),
    figure(drawTimeline({ description, from: 0, to, grain, isSlotted: true, lanes, key }, pageWidth)),
  );
}

export function drawLinkSlots(view: TdmView, pageWidth: number): Markup {
  const { names, links } = view.topology;
  const bars = outputs(view, (channel) =>
    hasFewChannels(view) ? String(channel + 1) : names[view.channels[channel].destination],
  );
  const lanes = links.map(({ from, to, port }) => ({
    name: `${names[from]}>${names[to]}`,
    bars: bars[from * view.ports.length + port],
  }));
  const reading = `The flit that takes each link in each slot, by its ${hasFewChannels(view) ? 'channel' : 'destination'}.`;
  return chart(view, 'The slots of each link', lanes, reading, pageWidth);
}

export function drawRouterSlots(view: TdmView, pageWidth: number): Markup {
  const { ports, topology } = view;
  const initials = ports.map((port) => /\d+$/.exec(port)?.[0] ?? port[0].toUpperCase());
  const bars = outputs(view, (_, input) => initials[input]);
  const lanes = topology.names.flatMap((name, node) =>
    ports
      .map((port, at) => ({
        name: `${name} ${port.padEnd(5)}`.replaceAll(' ', '\u00a0'),
        bars: bars[node * ports.length + at],
      }))
      .filter((lane) => lane.bars.length > 0)
      .map((lane, at) => ({ ...lane, opens: at === 0 })),
  );
  const reading = 'The input port that feeds each output port in each slot. L is the local one.';
  return chart(view, 'The slots of each router', lanes, reading, pageWidth);
}
