// How the iterations of a pipelined loop overlap in time.
import { count } from '../../spec/words.js';
import { caption, figure } from '../html.js';
import { fragment, type Markup } from '../markup.js';
import { COLOURS, MUTED, tinted } from '../palette.js';
import { label, legend, rect, svg, withTooltip } from '../svg.js';
import type { CircuitView } from './view.js';

const LEFT = 94;
const CELL = { width: 30, height: 22 };
const MAX_ITERATIONS = 8;
const KINDS = [
  ['input', COLOURS.sky],
  ['output', COLOURS.green],
  ['operation', COLOURS.orange],
] as const;

export function drawOverlap({ ii = 1, steps, schedule }: CircuitView, pageWidth: number): Markup {
  const iterations = Math.min(MAX_ITERATIONS, Math.ceil(steps / ii) + 1);
  const cycles = Math.min((iterations - 1) * ii + steps, Math.floor((pageWidth - LEFT) / CELL.width));
  const middle = (cycle: number, row: number): { x: number; y: number } => ({
    x: LEFT + (cycle + 0.5) * CELL.width,
    y: (row + 0.5) * CELL.height,
  });
  const cell = (iteration: number, step: number): Markup => {
    const entries = schedule.filter(({ firstStep, lastStep }) => firstStep <= step && step <= lastStep);
    const [, colour] = KINDS.find(([kind]) => entries.some((entry) => entry.kind === kind)) ?? [
      '',
      COLOURS.grey,
    ];
    const centre = middle(iteration * ii + step - 1, iteration + 1);
    const [width, height] = [CELL.width - 3, CELL.height - 3];
    return withTooltip(
      [`step ${step}`, ...entries.slice(0, 12).map((entry) => entry.label)].join('\n'),
      rect(
        { x: centre.x - width / 2, y: centre.y - height / 2, width, height },
        { ...tinted(colour), rx: 3 },
      ),
      label(centre, step, 'middle'),
    );
  };
  const rows = Array.from({ length: Math.min(iterations, Math.ceil(cycles / ii)) }, (_, iteration) => [
    label({ x: LEFT - 8, y: middle(0, iteration + 1).y }, `iteration ${iteration + 1}`, 'end'),
    Array.from({ length: Math.min(steps, cycles - iteration * ii) }, (_, step) => cell(iteration, step + 1)),
  ]);
  const bottom = (rows.length + 1) * CELL.height + 16;
  const key = legend({ x: LEFT, y: bottom }, KINDS);
  return fragment(
    caption(
      `A pipeline of ${count(steps, 'step')} needs no state machine: each step has a bit that says whether an iteration is in it. `,
      'This is how they overlap while no gate stalls. A step that waits holds the steps before it, and the later ones go on.',
    ),
    figure(
      svg(
        { width: LEFT + Math.max(cycles * CELL.width, key.width), height: bottom + 10 },
        'The steps of successive iterations, by clock cycle',
        label({ x: LEFT - 8, y: middle(0, 0).y }, 'cycle', 'end', MUTED),
        Array.from({ length: cycles }, (_, cycle) =>
          label(middle(cycle, 0), cycle + 1, 'middle', { 'font-weight': 600 }),
        ),
        rows,
        key.markup,
      ),
    ),
  );
}
