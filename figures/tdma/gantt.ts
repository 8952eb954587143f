// A run as a Gantt chart: each router's slots and moves, then each flow's packets.
import type { Markup } from '../markup.js';
import { FAILURE, flowColour, type KeyEntry } from '../tdm/colours.js';
import { drawTimeline, type Lane, type TimeBar } from '../tdm/timeline.js';
import { shown, type PacketView, type RunView, type TdmaView } from './view.js';

const MOST_SLOTS = 1500;
const MOST_LANES_OF_A_FLOW = 6;

function flowKey({ flows }: TdmaView): KeyEntry[] {
  return flows.map(({ name }, flow) => [name, flowColour(flow)]);
}

export function drawGantt(view: TdmaView, run: RunView, pageWidth: number): Markup {
  const lanes = [
    ...routerLanes(view, run),
    ...flowLanes(view, run).map((lane, at) => ({ ...lane, opens: at === 0 })),
  ];
  const [description, grain] = ['Slots and packets over time', { time: view.hopTime, pixels: 5 }];
  return drawTimeline(
    { description, from: run.from, to: run.to, grain, lanes, key: flowKey(view) },
    pageWidth,
  );
}

function isMarked({ marked }: RunView, { flow, number }: PacketView): boolean {
  return marked?.flow === flow && marked.number === number;
}

function routerLanes({ routers, wheels, flows, hopTime }: TdmaView, run: RunView): Lane[] {
  const lanes = routers.map((name, router) => {
    const bars: TimeBar[] = [];
    const { period, slots } = wheels[router] ?? { period: Infinity, slots: [] };
    for (
      let turn = Math.floor(run.from / period);
      turn * period < run.to && bars.length < MOST_SLOTS && slots.length > 0;
      turn++
    ) {
      for (const { at, length, flow } of slots) {
        const [from, note] = [turn * period + at, `a slot of ${flows[flow].name}`];
        bars.push({ from, to: from + length, colour: flowColour(flow), look: 'pale', note });
      }
    }
    return { name, bars };
  });
  for (const packet of run.packets) {
    const { name, route } = flows[packet.flow];
    packet.moves.forEach((from, hop) => {
      const [colour, note] = [flowColour(packet.flow), `${name} ${packet.number} moves at ${shown(from)}`];
      lanes[route[hop]].bars.push({
        from,
        to: from + hopTime,
        colour,
        text: String(packet.number),
        note,
        isMarked: isMarked(run, packet),
      });
    });
  }
  return lanes.filter((_, router) => flows.some(({ route }) => route.includes(router)));
}

/** A flow has as many lanes as it has packets on their way at once. */
function flowLanes({ flows }: TdmaView, run: RunView): Lane[] {
  return flows.flatMap(({ name, limit }, flow) => {
    const lanes: TimeBar[][] = [[]];
    const own = run.packets.filter((packet) => packet.flow === flow);
    for (const packet of own.filter(({ isLost }) => !isLost)) {
      const { number, sent, arrived } = packet;
      const age = shown((arrived ?? run.to) - sent);
      const lane =
        lanes.find((bars) => (bars.at(-1)?.to ?? -Infinity) <= sent) ??
        lanes[lanes.length < MOST_LANES_OF_A_FLOW ? lanes.push([]) - 1 : 0];
      lane.push({
        from: sent,
        to: arrived ?? run.to,
        colour: age > limit ? FAILURE : flowColour(flow),
        isMarked: isMarked(run, packet),
        text: String(number),
        note: `${name} ${number}, sent at ${shown(sent)}, ${arrived === undefined ? 'is on its way' : `takes ${age}`}`,
      });
    }
    for (const { sent, number } of own.filter(({ isLost }) => isLost))
      lanes[0].push({
        from: sent,
        to: sent,
        colour: FAILURE,
        look: 'cross',
        note: `${name} ${number} cannot enter`,
      });
    return lanes.map((bars, at) => ({ name: at === 0 ? name : '', bars }));
  });
}
