import { count, withCommas } from '../../spec/words.js';
import { caption, figure } from '../html.js';
import { fragment, type Markup } from '../markup.js';
import { COLOURS, tinted } from '../palette.js';
import { label, rect, shorten, svg, textWidth } from '../svg.js';
import type { CellsView } from './view.js';

const ROW = 24;
const MAX_NAME = 32;
const COUNT_WIDTH = 70;

export function drawCells(cells: CellsView | undefined, pageWidth: number): Markup {
  if (!cells) return caption('Yosys has not run, so there are no cell counts.');
  const summary = caption(`Yosys maps the circuit to ${count(cells.total, `${cells.target} cell`)}.`);
  const types = Object.entries(cells.byType).sort(([a, m], [b, n]) => n - m || (a < b ? -1 : 1));
  if (types.length === 0) return summary;
  const left = 12 + Math.max(...types.map(([type]) => textWidth(shorten(type, MAX_NAME))));
  const longest = Math.max(80, Math.min(pageWidth, 760) - left - COUNT_WIDTH);
  const rows = types.map(([type, count], i) => {
    const y = ROW * (i + 0.5);
    const width = Math.max(1, (longest * count) / Math.max(1, types[0][1]));
    return [
      label({ x: left - 10, y }, shorten(type, MAX_NAME), 'end'),
      rect(
        { x: left, y: y - 8, width, height: 16 },
        { ...tinted(COLOURS.blue), 'fill-opacity': 0.45, rx: 2 },
      ),
      label({ x: left + width + 8, y }, withCommas(count)),
    ];
  });
  const size = { width: left + longest + COUNT_WIDTH, height: ROW * types.length };
  return fragment(summary, figure(svg(size, 'Cells by type', rows)));
}
