import { count } from '../../spec/words.js';
import { caption, code, figure, foldedTable } from '../html.js';
import { fragment, type Attributes, type Markup } from '../markup.js';
import { COLOURS } from '../palette.js';
import { selectable } from '../selection.js';
import { drawStepChart, type Bar } from './step-chart.js';
import type { CircuitView, Lifetime, ScheduleEntry } from './view.js';

/** A chart stops at these sizes, and a table holds the rest. `pieces` counts a bar once for each band it may cross. */
export interface Room {
  readonly bars: number;
  readonly steps: number;
  readonly rows: number;
  readonly pieces: number;
}

/** Past this, a chart on a page is no longer read. In the window, the selection finds the way through a larger one. */
const PAGE_ROOM: Room = { bars: 240, steps: 120, rows: 48, pieces: Infinity };
export const WINDOW_ROOM: Room = { bars: 2500, steps: 2500, rows: 800, pieces: 4000 };
const STEPS_IN_A_BAND = 6;

const KINDS: Readonly<Record<ScheduleEntry['kind'], { rank: number; colour: string }>> = {
  input: { rank: 0, colour: COLOURS.sky },
  operation: { rank: 1, colour: COLOURS.orange },
  output: { rank: 2, colour: COLOURS.green },
  interrupt: { rank: 3, colour: COLOURS.purple },
  test: { rank: 4, colour: COLOURS.grey },
  wait: { rank: 4, colour: COLOURS.grey },
  call: { rank: 4, colour: COLOURS.grey },
  stop: { rank: 4, colour: COLOURS.grey },
};

const LEGEND = [
  ['input', KINDS.input.colour],
  ['operation', KINDS.operation.colour],
  ['output', KINDS.output.colour],
  ['interrupt', KINDS.interrupt.colour],
  ['control', KINDS.test.colour],
] as const;

type Timed = ScheduleEntry | Lifetime;

/** Each with the key that `links.ts` knows it by. */
const inStepOrder = <Item extends Timed>(items: readonly Item[], kind: string): (Item & { key: string })[] =>
  items.map((item, i) => ({ ...item, key: `${kind} ${i}` })).sort((a, b) => a.firstStep - b.firstStep);

const selectableRow = ({ key }: { key: string }): Attributes => selectable({ key });

const stepRange = ({ firstStep, lastStep }: Timed): string =>
  firstStep === lastStep ? `${firstStep}` : `${firstStep} to ${lastStep}`;

function tooltip(heading: string, { when, line }: Timed): string {
  return [heading, ...when.map((outcome) => `if ${outcome}`), `source line ${line}`].join('\n');
}

/** The bars that a chart has room for, and the step at which it then ends. */
function leadingPart(bars: readonly Bar[], steps: number, room: Room): { bars: Bar[]; lastStep: number } {
  const rows = new Set<string>();
  let pieces = 0;
  const cut = bars.findIndex((bar, i) => {
    pieces += Math.ceil((bar.lastStep - bar.firstStep + 1) / STEPS_IN_A_BAND);
    return i === room.bars || rows.add(bar.row).size > room.rows || (i > 0 && pieces > room.pieces);
  });
  const shown = cut < 0 ? bars : bars.slice(0, cut);
  const lastStep = Math.min(room.steps, Math.max(cut < 0 ? steps : 1, shown.at(-1)!.firstStep));
  return { bars: shown.filter((bar) => bar.firstStep <= lastStep), lastStep };
}

function partNotice(
  shown: number,
  all: number,
  noun: string,
  lastStep: number,
  steps: number,
): Markup | false {
  return (
    (shown < all || lastStep < steps) &&
    caption(
      `The chart stops at step ${lastStep} of ${steps}, with the first ${shown} of ${count(all, noun)}. `,
      'The table below it goes on.',
    )
  );
}

export function drawSchedule(view: CircuitView, pageWidth: number, room: Room = PAGE_ROOM): Markup {
  if (view.schedule.length === 0) return caption('Nothing is scheduled.');
  const entries = inStepOrder(view.schedule, 'event');
  const all = entries.map((entry) => ({
    ...entry,
    label: entry.kind === 'call' ? `→ ${entry.label}` : `${entry.chained ? '» ' : ''}${entry.label}`,
    row: entry.resource,
    colour: KINDS[entry.kind].colour,
    tooltip: tooltip(`${entry.label}\nstep ${stepRange(entry)}`, entry),
  }));
  const { bars, lastStep } = leadingPart(all, view.steps, room);
  const ranked = entries.slice(0, bars.length).sort((a, b) => KINDS[a.kind].rank - KINDS[b.kind].rank);
  const rows = [...new Set(ranked.map((entry) => entry.resource))];
  const chart = { description: 'Schedule', rows, bars, lastStep, regions: view.regions, legend: LEGEND };
  return fragment(
    caption(
      'What each gate and unit does in each control step. A dashed event happens on one branch only.',
      entries.some(({ chained }) => chained) && ' One marked » is chained: it reads what its own step makes.',
    ),
    partNotice(bars.length, all.length, 'event', lastStep, view.steps),
    figure(drawStepChart(chart, pageWidth)),
    foldedTable(
      'event',
      ['Step', 'Event', 'On', 'When', 'Line'],
      entries,
      (entry) => [stepRange(entry), code(entry.label), entry.resource, entry.when.join(', '), entry.line],
      selectableRow,
    ),
  );
}

export function drawLifetimes(view: CircuitView, pageWidth: number, room: Room = PAGE_ROOM): Markup {
  if (view.lifetimes.length === 0) return caption('No value is held in a register.');
  const lifetimes = inStepOrder(view.lifetimes, 'value');
  // A register takes its value on the edge that ends the writing step, so the bar starts in the next one.
  const all = lifetimes.map((lifetime) => ({
    ...lifetime,
    row: lifetime.register,
    firstStep: lifetime.firstStep + 1,
    lastStep: Math.max(lifetime.firstStep + 1, lifetime.lastStep),
    label: lifetime.name,
    colour: COLOURS.blue,
    tooltip: tooltip(
      `${lifetime.name}\nwritten in step ${lifetime.firstStep}, held through step ${lifetime.lastStep}`,
      lifetime,
    ),
  }));
  const { bars, lastStep } = leadingPart(all, view.steps, room);
  const used = new Set(bars.map((bar) => bar.row));
  const rows = [
    ...new Set([...view.registers.map(({ name }) => name).filter((name) => used.has(name)), ...used]),
  ];
  const chart = { description: 'Lifetimes', rows, bars, lastStep, regions: view.regions, legend: [] };
  return fragment(
    caption('What each register holds. A bar starts at the clock edge that writes its value.'),
    partNotice(bars.length, all.length, 'value', lastStep, view.steps),
    figure(drawStepChart(chart, pageWidth)),
    foldedTable(
      'value',
      ['Value', 'Register', 'Written in', 'Held through', 'When', 'Line'],
      lifetimes,
      (value) => [
        code(value.name),
        value.register,
        value.firstStep,
        value.lastStep,
        value.when.join(', '),
        value.line,
      ],
      selectableRow,
    ),
  );
}
