// States side by side: a row for each node, and a column for each state.
import { count } from '../../spec/words.js';
import { caption, figure } from '../html.js';
import { fragment, type Markup } from '../markup.js';
import { COLOURS, INK, MUTED } from '../palette.js';
import { label, rect, shorten, svg, textWidth, withTooltip } from '../svg.js';

const [CELL, MAX_NODES, MAX_NAME] = [16, 200, 28];

/** `noun` says what a column is. Columns are numbered from `firstNumber`. */
export function stateGrid(
  names: readonly string[],
  states: readonly string[],
  { pageWidth, noun, firstNumber }: { pageWidth: number; noun: string; firstNumber: number },
): Markup {
  const rows = names.slice(0, MAX_NODES).map((name) => shorten(name, MAX_NAME));
  const margin = Math.max(...rows.map((name) => textWidth(name))) + 10;
  const columns = states.slice(0, Math.max(8, Math.floor((pageWidth - margin - CELL) / CELL)));
  const numbers = columns.map((_, column) => {
    const number = column + firstNumber;
    const at = { x: margin + (column + 0.5) * CELL, y: CELL / 2 };
    return (number < 100 || number % 5 === 0) && label(at, number, 'middle', { ...MUTED, 'font-size': 10 });
  });
  const cells = rows.map((name, node) => {
    const y = (node + 1) * CELL;
    const squares = columns.map((state, column) =>
      rect(
        { x: margin + column * CELL + 1, y: y + 1, width: CELL - 2, height: CELL - 2 },
        state[node] === '1' ? { fill: COLOURS.blue, rx: 2 } : { fill: INK, 'fill-opacity': 0.08, rx: 2 },
      ),
    );
    return withTooltip(names[node], label({ x: margin - 8, y: y + CELL / 2 }, name, 'end'), squares);
  });
  const size = { width: margin + (columns.length + 0.5) * CELL, height: (rows.length + 1) * CELL + 2 };
  return fragment(
    columns.length < states.length &&
      caption(`The first ${columns.length} of ${count(states.length, noun)}.`),
    rows.length < names.length && caption(`The first ${rows.length} of ${count(names.length, 'node')}.`),
    figure(svg(size, `The nodes that are 1 in each ${noun}`, numbers, cells)),
  );
}
