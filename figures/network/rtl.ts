// A network as hardware: what it costs, where, and how to connect it.
import { withCommas } from '../../spec/words.js';
import { drawCells } from '../circuit/cells.js';
import type { CellsView } from '../circuit/view.js';
import { caption, code, facts, figure, foldedTable, listTable } from '../html.js';
import { el, fragment, type Markup } from '../markup.js';
import { COLOURS, INK } from '../palette.js';
import type { Section } from '../section.js';
import { label } from '../svg.js';
import { drawTopology } from './topology.js';
import type { TopologyView } from './view.js';

interface Cost {
  readonly module: string;
  /** Absent until Yosys has run. */
  readonly cells?: number;
  readonly depth?: number;
}

export interface PartRow extends Cost {
  readonly instances: number;
}

export interface RtlView {
  readonly title: string;
  readonly notes: readonly string[];
  readonly top: string;
  readonly verilog: string;
  /** Set if `routers` are its nodes. */
  readonly topology?: TopologyView;
  readonly ports: readonly {
    readonly name: string;
    readonly direction: string;
    readonly width: number;
    readonly comment?: string;
  }[];
  readonly routers: readonly (Cost & { readonly name: string })[];
  readonly parts: readonly PartRow[];
  readonly cells?: CellsView;
  readonly depth?: number;
}

/** Below this radius a router's cells do not fit beside it. */
const LABELLED_RADIUS = 14;

async function drawRouters(
  { topology, routers, cells }: RtlView,
  pageWidth: number,
): Promise<Markup | undefined> {
  if (!topology) return undefined;
  const brief = (count: number): string => (count < 1000 ? String(count) : `${(count / 1000).toFixed(1)}k`);
  const map = await drawTopology(
    topology,
    {
      description: 'The routers and their cells',
      link: (link) => ({ colour: COLOURS.grey, weight: 0.15, dashed: topology.links[link].faulty }),
      node: (node) => {
        const { module, cells: count, depth } = routers[node];
        return {
          colour: COLOURS.sky,
          note: count === undefined ? module : `${module}, ${withCommas(count)} cells, depth ${depth}`,
        };
      },
      overlay: ({ centres, radius }) =>
        cells &&
        radius >= LABELLED_RADIUS &&
        centres.map(({ x, y }, node) =>
          label({ x: x + 0.75 * radius, y: y + 1.1 * radius }, brief(routers[node].cells!), 'start', {
            'font-size': 10,
            fill: INK,
          }),
        ),
    },
    pageWidth,
  );
  return figure(map);
}

const costCells = ({ cells, depth }: Cost): number[] => (cells === undefined ? [] : [cells, depth!]);

export const RTL_SECTIONS: readonly Section<RtlView>[] = [
  {
    title: 'Hardware',
    async draw(view, pageWidth) {
      const { routers, cells, depth, notes } = view;
      const costs = cells ? ['Cells', 'Depth'] : [];
      return fragment(
        facts({
          routers: routers.length,
          ...(cells && { [`${cells.target} cells`]: cells.total, 'logic depth': depth! }),
        }),
        notes.map((note) => el('p', {}, note)),
        await drawRouters(view, pageWidth),
        cells &&
          caption(
            view.topology && 'Beside each router are its cells. ',
            'Depth is the most cells on a path between registers. Each module is synthesised by itself.',
          ),
        (view.topology ? foldedTable : listTable)(
          'router',
          ['Router', 'Module', ...costs],
          routers,
          (router) => [router.name, code(router.module), ...costCells(router)],
        ),
      );
    },
  },
  {
    title: 'Ports',
    draw: ({ ports }) =>
      listTable(
        'port',
        ['Port', 'Direction', 'Bits', 'Meaning'],
        ports,
        ({ name, direction, width, comment }) => [code(name), direction, width, comment],
      ),
  },
  {
    title: 'Modules',
    draw: ({ top, parts, cells }) =>
      fragment(
        caption('The parts of ', code(top), '.'),
        listTable(
          'module',
          ['Module', 'Instances', ...(cells ? ['Cells in each', 'Depth'] : [])],
          parts,
          (part) => [code(part.module), part.instances, ...costCells(part)],
        ),
      ),
  },
  { title: 'Cells', draw: ({ cells }, pageWidth) => drawCells(cells, pageWidth) },
];
