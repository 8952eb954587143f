// Where the packets of a simulation are at any moment, on a drawn topology.
import { count } from '../../spec/words.js';
import { round } from '../markup.js';
import type { Point } from '../svg.js';
import type { Placement } from './placement.js';
import type { Journey, PacketsView, SimulationView, TopologyView } from './view.js';

export interface Spot extends Point {
  readonly journey: Journey;
  /** Whether its head has been in this buffer for longer than an idle network would keep it. */
  readonly blocked: boolean;
}

/** The cycles from one router's switch to the next for a packet that meets no other: the least that any took. */
export function idleHopTime(journeys: readonly Journey[]): number {
  let least = Infinity;
  for (const { hops } of journeys)
    for (let i = 1; i < hops.length; i++) least = Math.min(least, hops[i].cycle - hops[i - 1].cycle);
  return least < Infinity ? Math.max(1, least) : 1;
}

/** The topology with only those links faulty that are so at some time in a stretch. */
export function topologyDuring(
  { topology, faults = [] }: SimulationView,
  stretch: PacketsView,
): TopologyView {
  const during = faults.filter(({ from, until = Infinity }) => from < stretch.until && until > stretch.from);
  const faulty = new Set(during.map(({ link }) => link));
  return { ...topology, links: topology.links.map((link, i) => ({ ...link, faulty: faulty.has(i) })) };
}

/** A point along a link. One that wraps around leaves by its first stub and comes back by its second. */
function along(strokes: Placement['strokes'][number], share: number): Point {
  const index = Math.min(strokes.length - 1, Math.floor(share * strokes.length));
  const [[from, to], part] = [strokes[index], share * strokes.length - index];
  return { x: from.x + part * (to.x - from.x), y: from.y + part * (to.y - from.y) };
}

/** The heads that are in the network at a time, which may lie between two cycles. */
export function spotsAt(
  journeys: readonly Journey[],
  time: number,
  hopTime: number,
  { centres, strokes, radius }: Placement,
): Spot[] {
  const spots: Spot[] = [];
  for (const journey of journeys) {
    const { injected, hops, end, source, packet } = journey;
    if (time < injected || (end && time > end.cycle)) continue;
    const hop = hops.findLast(({ cycle }) => cycle <= time);
    const spent = time - (hop?.cycle ?? injected);
    if (hop && hop.link >= 0) {
      // Heads that wait in one router's buffers stand one behind the other, by their channel.
      const share = Math.min(spent / hopTime, 0.86 - 0.16 * (hop.vc % 4));
      spots.push({ ...along(strokes[hop.link], share), journey, blocked: spent > hopTime });
    } else {
      const { x, y } = centres[hop?.node ?? source];
      const [dx, dy] = [Math.cos(packet), Math.sin(packet)].map((part) => radius * part);
      spots.push({ x: x + dx, y: y + dy, journey, blocked: !hop && spent > hopTime });
    }
  }
  return spots;
}

/** One path for any number of spots: with a line cap, each stroke of no length is a dot or a square. */
export function spotsPath(spots: readonly Point[]): string {
  return spots.map(({ x, y }) => `M${round(x)} ${round(y)}h0`).join('');
}

export function routePath({ hops }: Journey, { strokes }: Placement): string {
  const lines = hops.flatMap(({ link }) => strokes[link] ?? []);
  return lines
    .map(([from, to]) => `M${round(from.x)} ${round(from.y)}L${round(to.x)} ${round(to.y)}`)
    .join('');
}

export function describeJourney(
  { packet, source, destination, flits, injected, end }: Journey,
  { names }: TopologyView,
): string {
  const ending = !end
    ? 'is still on its way when the recording ends'
    : end.fate === 'dropped'
      ? `is dropped at ${names[end.node]} in cycle ${end.cycle}`
      : `arrives whole in cycle ${end.cycle}, ${end.cycle - injected} cycles later`;
  const size = count(flits, 'flit');
  return `Packet ${packet}, of ${size}, leaves ${names[source]} for ${names[destination]} in cycle ${injected} and ${ending}.`;
}
