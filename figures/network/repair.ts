// The parts of a repair's result, for reports and the window.
import { caption, code, facts, figure, foldedTable } from '../html.js';
import { el, fragment, type Content } from '../markup.js';
import { COLOURS } from '../palette.js';
import type { Section } from '../section.js';
import { arrow, type Point } from '../svg.js';
import type { Placement } from './placement.js';
import type { RemedyView, RepairView } from './proof-view.js';
import { drawTable } from './proof.js';
import { sentence } from './sections.js';
import { idleLink } from './story.js';
import { drawHeatMap, drawTopology, linkName, type TopologyStyle } from './topology.js';
import type { TopologyView } from './view.js';

/** A bent arrow beside the router, inside the bend. Left turns lie further out, to keep clear of their reverses. */
function drawTurn(
  [from, to]: readonly [number, number],
  { links }: TopologyView,
  placement: Placement,
): Content {
  const { strokes, centres, radius } = placement;
  const unit = (x: number, y: number): Point => ({
    x: x / (Math.hypot(x, y) || 1),
    y: y / (Math.hypot(x, y) || 1),
  });
  const heading = ([start, end]: readonly [Point, Point]): Point => unit(end.x - start.x, end.y - start.y);
  const along = ({ x, y }: Point, way: Point, radii: number): Point => ({
    x: x + radii * radius * way.x,
    y: y + radii * radius * way.y,
  });
  const [before, after] = [heading(strokes[from].at(-1)!), heading(strokes[to][0])];
  const isStraight = before.x * after.x + before.y * after.y > 0.99;
  const isLeft = !isStraight && before.x * after.y < before.y * after.x;
  const inside = isStraight ? { x: -before.y, y: before.x } : unit(after.x - before.x, after.y - before.y);
  const bend = along(centres[links[from].to], inside, isLeft ? 2 : 1.3);
  return arrow([along(bend, before, -0.9), bend, along(bend, after, 1)], COLOURS.vermilion, {
    'stroke-width': Math.min(1.8, radius / 6),
    'stroke-linejoin': 'round',
  });
}

async function drawTurns(
  { turns, turnsInWords }: RemedyView,
  topology: TopologyView,
  pageWidth: number,
): Promise<Content> {
  if (!turns) return undefined;
  const style: TopologyStyle = {
    description: 'The turns, on the topology',
    link: (link) => idleLink(topology, link),
    overlay: (placement) => turns.map((turn) => drawTurn(turn, topology, placement)),
  };
  return [
    figure(await drawTopology(topology, style, pageWidth)),
    caption(`The turns: ${turnsInWords}.`),
    foldedTable('turn', ['From', 'Into'], turns, (turn) =>
      turn.map((link) => code(linkName(topology, link))),
    ),
  ];
}

function drawWords({ text, overrides }: RemedyView): Content {
  return [el('p', {}, text), caption('To use it, add ', code(overrides))];
}

const HEADINGS: Readonly<Record<RemedyView['kind'], string>> = {
  table: 'New table',
  settings: 'Change a setting',
  'forbid-turns': 'Forbid turns',
  'add-channels': 'Add channels',
};

export const REPAIR_SECTIONS: readonly Section<RepairView>[] = [
  {
    title: 'New table',
    draw: async ({ title, diagnosis, topology, table, costs, tableCost, loads }, pageWidth) =>
      fragment(
        facts({
          'mean hops': tableCost.meanHops.toFixed(2),
          'link bound': tableCost.bound.toFixed(3),
          ...(tableCost.saturation && { 'saturates at': tableCost.saturation.toFixed(3) }),
        }),
        caption(sentence(title), diagnosis),
        figure(await drawHeatMap(topology, { unit: 'flits per cycle', links: loads }, pageWidth)),
        caption("The table's load on each link if every node sent one flit per cycle, spread evenly."),
        drawTable(costs),
        drawWords(table),
        await drawTurns(table, topology, pageWidth),
      ),
  },
  {
    title: 'Other remedies',
    async draw({ remedies, topology }, pageWidth) {
      if (remedies.length === 0)
        return caption('No smaller change is needed, or none was found that is proved to work.');
      const parts = remedies.map(async (remedy) => [
        el('h3', {}, HEADINGS[remedy.kind]),
        drawWords(remedy),
        await drawTurns(remedy, topology, pageWidth),
      ]);
      return fragment(
        caption('Each of these keeps more of the present routing, and is proved too.'),
        await Promise.all(parts),
      );
    },
  },
];
