// A path of many automata: a row for each, coloured by its state, with a stroke where it moves.
import { el, type Markup } from '../markup.js';
import { COLOURS, INK, MUTED, seriesColour } from '../palette.js';
import { selectable } from '../selection.js';
import { label, legend, polyline, rect, shorten, svg, textWidth, withTooltip } from '../svg.js';
import type { Timeline } from './view.js';

const MAX_STEPS = 600;
const MAX_ROWS = 128;
const FEW_ROWS = 16;
const MAX_NAME = 24;
/** Beside grey. With more states than that the colours repeat, and a legend would mislead. */
const HUES = 6;
const LINE = 18;
const FONT = 10;
const SMALL = { 'font-size': FONT };

/** A stay in one state, from one column up to another. Column i is the time before step i. */
interface Stay {
  readonly state: string;
  readonly from: number;
  to: number;
}

/** The steps that are drawn: all, or those around the point where the property goes wrong. */
export function shownSteps({ steps, turn }: Timeline): [first: number, end: number] {
  const first = Math.max(0, Math.min(turn - MAX_STEPS / 2, steps.length - MAX_STEPS));
  return [first, Math.min(steps.length, first + MAX_STEPS)];
}

function staysOf({ rows, steps }: Timeline, first: number, end: number): Stay[][] {
  const stays = rows.map(({ start }): Stay[] => [{ state: start, from: first, to: end + 1 }]);
  steps.slice(0, end).forEach(({ moves }, index) => {
    for (const { row, to } of moves) {
      const last = stays[row].at(-1)!;
      if (last.state === to) continue;
      if (index < first) stays[row].pop();
      last.to = index + 1;
      stays[row].push({ state: to, from: Math.max(first, index + 1), to: end + 1 });
    }
  });
  return stays;
}

/** Of many rows, the property's own are kept, and then those that change most. Those that never do are left out. */
export function shownRows(timeline: Timeline): number[] {
  const { rows } = timeline;
  const stays = staysOf(timeline, ...shownSteps(timeline));
  const weight = (row: number): number => (rows[row].isSubject ? MAX_STEPS + 2 : stays[row].length);
  const lively = [...rows.keys()].filter((row) => weight(row) > 1);
  return (rows.length > FEW_ROWS && lively.length > 0 ? lively : [...rows.keys()])
    .sort((a, b) => weight(b) - weight(a))
    .slice(0, MAX_ROWS)
    .sort((a, b) => a - b);
}

/** The state in which most time is spent is grey, so that the others stand out. */
function coloursOf(stays: readonly Stay[]): Map<string, string> {
  const time = new Map<string, number>();
  for (const { state, from, to } of stays) time.set(state, (time.get(state) ?? 0) + to - from);
  const states = [...time.keys()].sort((a, b) => time.get(b)! - time.get(a)!);
  return new Map(
    states.map((state, rank) => [state, rank === 0 ? COLOURS.grey : seriesColour((rank - 1) % HUES)]),
  );
}

/** In lines no wider than `width`. With too many states for a legend, labels and tooltips name them. */
function legendLines(colours: ReadonlyMap<string, string>, width: number): [string, string][][] {
  const lines: [string, string][][] = [];
  let used = Infinity;
  for (const [state, colour] of colours.size > HUES + 1 ? [] : colours) {
    const entry: [string, string] = [shorten(state, MAX_NAME), colour];
    const own = legend({ x: 0, y: 0 }, [entry]).width;
    if (used + own > width) {
      lines.push([]);
      used = 0;
    }
    lines.at(-1)!.push(entry);
    used += own;
  }
  return lines;
}

export function drawTimeline(timeline: Timeline, pageWidth: number): Markup {
  const { rows, steps, loop, turn, skipped } = timeline;
  const [first, end] = shownSteps(timeline);
  const stays = staysOf(timeline, first, end);
  const shown = shownRows(timeline);
  const colours = coloursOf(shown.flatMap((row) => stays[row]));
  const names = shown.map((row) => shorten(rows[row].name, MAX_NAME));
  const left = Math.max(...names.map((name) => textWidth(name, FONT))) + 10;
  const pitch = Math.max(4, Math.min(72, (pageWidth - left - 12) / (end - first + 1)));
  const height = shown.length > FEW_ROWS ? 12 : 22;
  const xOf = (column: number): number => left + pitch * (column - first);
  const width = Math.max(xOf(end + 1) + 4, 360);
  const key = legendLines(colours, Math.min(width, pageWidth) - left);
  const top = LINE * (key.length + 1) + 4;
  const yOf = new Map(shown.map((row, place) => [row, top + height * place]));
  const bottom = top + height * shown.length;

  const lanes = shown.map((row, place) => {
    const y = yOf.get(row)!;
    const weight = rows[row].isSubject ? { 'font-weight': 700 } : MUTED;
    const bars = stays[row].map(({ state, from, to }) => {
      const box = { x: xOf(from), y: y + 1, width: pitch * (to - from), height: height - 2 };
      const colour = colours.get(state)!;
      return withTooltip(
        `${rows[row].name} is ${state}`,
        rect(box, { fill: colour, 'fill-opacity': colour === COLOURS.grey ? 0.15 : 0.45 }),
        textWidth(state, FONT) + 8 < box.width &&
          (colour !== COLOURS.grey || key.length === 0 || height > 12) &&
          label({ x: box.x + 5, y: y + height / 2 }, state, 'start', SMALL),
      );
    });
    return [label({ x: left - 6, y: y + height / 2 }, names[place], 'end', { ...SMALL, ...weight }), bars];
  });
  const strokes = steps.slice(first, end).map((step, offset) => {
    const x = xOf(first + offset + 1);
    return step.moves
      .filter(({ row }) => yOf.has(row))
      .map(({ row, to, place }) =>
        el(
          'g',
          selectable({ span: place, line: place.line }),
          withTooltip(
            `${skipped + first + offset + 1}. ${step.label}: ${rows[row].name} moves to ${to}, line ${place.line}`,
            rect({ x: x - 3, y: yOf.get(row)!, width: 6, height }, { fill: INK, 'fill-opacity': 0 }),
            rect({ x: x - 0.75, y: yOf.get(row)! + 1, width: 1.5, height: height - 2 }, { fill: INK }),
          ),
        ),
      );
  });
  const every = [1, 2, 5, 10, 20].find((stride) => stride * pitch >= 36)!;
  const numbers = steps.slice(first, end).flatMap((_, offset) => {
    const number = skipped + first + offset + 1;
    return number % every === 0
      ? label({ x: xOf(first + offset + 1), y: bottom + 9 }, number, 'middle', { ...SMALL, ...MUTED })
      : [];
  });
  const loopX =
    loop === undefined || loop >= end ? undefined : xOf(Math.max(first, loop) + 1) - Math.min(pitch / 2, 5);
  const repeats = loopX !== undefined && [
    rect(
      { x: loopX, y: top - 2, width: xOf(end + 1) - loopX + 2, height: bottom - top + 4 },
      { fill: 'none', stroke: INK, rx: 4 },
    ),
    label({ x: xOf(end + 1), y: bottom + 24 }, 'repeats for ever', 'end', SMALL),
  ];
  const turnX = xOf(turn);
  const isLate = turnX > width / 2;
  const mark = [
    polyline(
      [
        { x: turnX, y: top - LINE + 2 },
        { x: turnX, y: bottom },
      ],
      { stroke: COLOURS.vermilion, 'stroke-width': 1.5, 'stroke-dasharray': '4 2' },
    ),
    label(
      { x: turnX + (isLate ? -5 : 5), y: top - LINE / 2 },
      loop === undefined ? 'goes wrong here' : 'the wait begins',
      isLate ? 'end' : 'start',
      SMALL,
    ),
  ];
  return svg(
    { width, height: bottom + 32 },
    'Timeline of the counterexample',
    key.map((entries, line) => legend({ x: left, y: LINE * (line + 0.5) }, entries).markup),
    lanes,
    repeats,
    mark,
    strokes,
    numbers,
  );
}
