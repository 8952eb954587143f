// The schedule of a data-flow graph: a row for each unit, and a column for each cycle.
import type { Span } from '../../spec/source.js';
import { caption, facts, figure, listTable } from '../html.js';
import { el, fragment, type Markup } from '../markup.js';
import { COLOURS, FAINT, MUTED, tinted } from '../palette.js';
import type { Section } from '../section.js';
import { selectable } from '../selection.js';
import { label, polyline, rect, shorten, svg, textWidth, withTooltip } from '../svg.js';

export interface ScheduledOperation {
  readonly name: string;
  readonly kind: string;
  readonly span: Span;
  readonly unitClass: 'alu' | 'mul' | 'div';
  /** Counted within its class. */
  readonly unit: number;
  readonly start: number;
  readonly cycles: number;
  /** The cycles for which it keeps its unit. */
  readonly occupancy: number;
}

export interface DataflowView {
  readonly latency: number;
  readonly lowerBound: number;
  readonly operations: readonly ScheduledOperation[];
}

const HUES = { alu: COLOURS.blue, mul: COLOURS.orange, div: COLOURS.purple };
const [ROW, MARGIN, FONT] = [24, 52, 10];
const MAX_DRAWN = 3000;

const unitName = ({ unitClass, unit }: ScheduledOperation): string => `${unitClass}${unit}`;

/** Long schedules go on in further bands below. */
function drawUnits({ latency, operations }: DataflowView, pageWidth: number): Markup {
  const byUnit = operations.toSorted((a, b) => a.unitClass.localeCompare(b.unitClass) || a.unit - b.unit);
  const units = [...new Set(byUnit.map(unitName))];
  const longest = operations.reduce((most, { name }) => Math.max(most, name.length), 3);
  const column = textWidth('0'.repeat(Math.min(longest, 8)), FONT) + 10;
  const perBand = Math.max(4, Math.min(latency, Math.floor((pageWidth - MARGIN - 2) / column)));
  const bandHeight = (units.length + 1.5) * ROW;
  const at = (cycle: number, row: number): { x: number; y: number } => ({
    x: MARGIN + (cycle % perBand) * column,
    y: Math.floor(cycle / perBand) * bandHeight + row * ROW,
  });
  const grid = Array.from({ length: latency }, (_, cycle) => {
    const { x, y } = at(cycle, 0);
    return [
      label({ x: x + column / 2, y: y + ROW / 2 }, cycle, 'middle', MUTED),
      polyline([at(cycle, 1), at(cycle, units.length + 1)], FAINT),
      cycle % perBand === 0 && units.map((unit, row) => label({ x: 0, y: y + (row + 1.5) * ROW }, unit)),
    ];
  });
  const boxes = operations.map((operation) => {
    const { name, kind, span, unitClass, start, cycles, occupancy } = operation;
    const parts = [];
    for (let cycle = start, length; cycle < start + occupancy; cycle += length) {
      length = Math.min(start + occupancy - cycle, perBand - (cycle % perBand));
      const { x, y } = at(cycle, units.indexOf(unitName(operation)) + 1);
      const width = length * column;
      const text = shorten(name, Math.floor((width - 8) / textWidth('0', FONT)));
      parts.push(
        rect(
          { x: x + 1.5, y: y + 2, width: width - 3, height: ROW - 4 },
          { ...tinted(HUES[unitClass]), rx: 3 },
        ),
        label({ x: x + width / 2, y: y + ROW / 2 }, text, 'middle', { 'font-size': FONT }),
      );
    }
    const tip = `${name}: ${kind}, from cycle ${start}; its result is there in cycle ${start + cycles}`;
    return el('g', selectable({ span }), withTooltip(tip, parts));
  });
  const size = { width: MARGIN + perBand * column + 2, height: Math.ceil(latency / perBand) * bandHeight };
  return svg(size, 'The operations on their units', grid, boxes);
}

export const DATAFLOW_SECTIONS: readonly Section<DataflowView>[] = [
  {
    title: 'Schedule',
    draw(view, pageWidth) {
      const { latency, lowerBound, operations } = view;
      const isOverlapped = operations.some(({ cycles, occupancy }) => occupancy < cycles);
      return fragment(
        facts({
          Cycles: latency,
          'Lower bound': lowerBound,
          Optimal: latency === lowerBound ? 'yes' : 'not proved',
        }),
        Math.max(operations.length, latency) > MAX_DRAWN
          ? caption('This schedule is too large to draw.')
          : [
              caption(
                'Each row is a unit, and each column a cycle.',
                isOverlapped && ' A pipelined operation is shown where it starts.',
              ),
              figure(drawUnits(view, pageWidth)),
            ],
      );
    },
  },
  {
    title: 'Operations',
    draw: ({ operations }) =>
      listTable(
        'operation',
        ['Node', 'Operation', 'Unit', 'Start', 'Cycles'],
        operations.toSorted((a, b) => a.start - b.start),
        (operation) => [
          operation.name,
          operation.kind,
          unitName(operation),
          operation.start,
          operation.cycles,
        ],
        ({ span }) => selectable({ span }),
      ),
  },
];
