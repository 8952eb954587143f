// Two runs on one topology: what each link gained or lost.
import { caption, code, figure, listTable } from '../html.js';
import { fragment, type Markup } from '../markup.js';
import { COLOURS } from '../palette.js';
import { legend, type Point } from '../svg.js';
import { drawTopology, linkName, type TopologyStyle } from './topology.js';
import type { SimulationView } from './view.js';

const LISTED_LINKS = 20;
const KEY = [
  ['carries more', COLOURS.vermilion],
  ['carries less', COLOURS.blue],
] as const;

const signed = (value: number): string => `${value > 0 ? '+' : ''}${value.toFixed(3)}`;

export async function drawLoadChange(
  [before, after]: readonly [SimulationView, SimulationView],
  pageWidth: number,
): Promise<Markup> {
  const { topology } = after;
  const names = (view: SimulationView): string[] =>
    view.topology.links.map((_, link) => linkName(view.topology, link));
  if (names(before).join() !== names(after).join()) return caption('The two runs have different topologies.');
  const changes = after.links.map(({ load }, link) => load - before.links[link].load);
  const largest = changes.reduce((most, change) => Math.max(most, Math.abs(change)), 0) || 1;
  const drawKey = ({ y }: Point): Markup => legend({ x: 12, y: y + 12 }, KEY).markup;
  const style: TopologyStyle = {
    description: 'The topology, coloured by the change in load',
    link(link) {
      const weight = Math.abs(changes[link]) / largest;
      const colour = weight < 0.1 ? `${COLOURS.grey}77` : KEY[Number(changes[link] < 0)][1];
      return {
        colour,
        weight,
        dashed: topology.links[link].faulty,
        note: `${signed(changes[link])} flits per cycle`,
      };
    },
    key: { width: 260, height: 26, draw: drawKey },
  };
  const most = [...changes.keys()]
    .sort((a, b) => Math.abs(changes[b]) - Math.abs(changes[a]))
    .slice(0, LISTED_LINKS);
  return fragment(
    caption(
      'How the load on each link differs from that in the other run. A wider arrow is a larger change.',
    ),
    figure(await drawTopology(topology, style, pageWidth)),
    listTable('link', ['Link', 'Other run', 'This run', 'Change'], most, (link) => [
      code(linkName(topology, link)),
      ...[before.links[link].load, after.links[link].load, changes[link]].map((load) =>
        Number(load.toFixed(3)),
      ),
    ]),
  );
}
