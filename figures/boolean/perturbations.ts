// Staged perturbations: each stage's attractors in a column, with arrows to those that they can reach in the next.
import { count, withCommas } from '../../spec/words.js';
import type { Count } from '../check/view.js';
import { caption, facts, figure, listTable } from '../html.js';
import { el, fragment, type Markup } from '../markup.js';
import { COLOURS, FAINT, INK, MUTED, tinted } from '../palette.js';
import type { Section } from '../section.js';
import { selectable } from '../selection.js';
import { arrow, label, polyline, rect, shorten, svg, textWidth } from '../svg.js';

export interface StageAttractor {
  /** Such as `SS_2_1`. */
  readonly name: string;
  readonly states: Count;
  /** The nodes that are 1 in all its states, and those that change. */
  readonly on: readonly string[];
  readonly changing: readonly string[];
  /** The attractors of the next stage that it can reach. */
  readonly reaches: readonly string[];
}

export interface ExperimentStage {
  readonly knockedOut: readonly string[];
  readonly overExpressed: readonly string[];
  readonly attractors: readonly StageAttractor[];
}

export interface ExperimentView {
  readonly stages: readonly ExperimentStage[];
  readonly assumptions: readonly string[];
}

export interface ReachView {
  readonly initial: Count;
  readonly states: Count;
  readonly names: readonly string[];
  /** A 0, 1 or x for each node. Past `MOST_COLUMNS` they stop short. */
  readonly cubes: readonly string[];
  readonly columns: number;
}

export const MOST_COLUMNS = 64;
const MOST_DRAWN = 48;
const BOX = { width: 196, height: 60, gapX: 64, gapY: 14, top: 52 };
const SMALL = { 'font-size': 10.5 };
const FITS = Math.floor((BOX.width - 16) / textWidth('m', SMALL['font-size']));

export function heldText({ knockedOut, overExpressed }: ExperimentStage): string {
  const held = [...knockedOut.map((name) => `${name} = 0`), ...overExpressed.map((name) => `${name} = 1`)];
  return held.join(', ') || 'unperturbed';
}

function drawAttractor({ name, states, on, changing }: StageAttractor, x: number, y: number): Markup {
  const lines = [
    `1: ${on.join(' ') || 'no node'}`,
    ...(changing.length > 0 ? [`~: ${changing.join(' ')}`] : []),
  ];
  // A fixed point has the second line to spare.
  const cut = lines.length === 1 && lines[0].length > FITS ? lines[0].lastIndexOf(' ', FITS) : 0;
  const shown = cut > 2 ? [lines[0].slice(0, cut), `\u00a0\u00a0\u00a0${lines[0].slice(cut + 1)}`] : lines;
  return el(
    'g',
    selectable({ key: `attractor ${name}` }),
    el('title', {}, [name, ...lines].join('\n')),
    rect(
      { x, y, width: BOX.width, height: BOX.height },
      { ...tinted(states === 1 ? COLOURS.blue : COLOURS.orange), rx: 6 },
    ),
    label({ x: x + 8, y: y + 13 }, name, 'start', { 'font-weight': 'bold' }),
    label({ x: x + BOX.width - 8, y: y + 13 }, shorten(count(states, 'state'), 18), 'end', {
      ...SMALL,
      ...MUTED,
    }),
    shown.map((line, row) => label({ x: x + 8, y: y + 32 + 15 * row }, shorten(line, FITS), 'start', SMALL)),
  );
}

function drawPerturbations(stages: readonly ExperimentStage[]): Markup {
  const rows = Math.max(...stages.map(({ attractors }) => attractors.length));
  const pitch = BOX.height + BOX.gapY;
  const places = new Map(
    stages.flatMap(({ attractors }, column) =>
      attractors.map(({ name }, row) => {
        const y = BOX.top + pitch * (row + (rows - attractors.length) / 2);
        return [name, { x: 1 + column * (BOX.width + BOX.gapX), y }] as const;
      }),
    ),
  );
  const columns = stages.map((stage, column) => {
    const x = 1 + column * (BOX.width + BOX.gapX);
    const arrows = stage.attractors.flatMap(({ name, reaches }) =>
      reaches.map((other) => {
        const [from, to] = [places.get(name)!, places.get(other)!];
        // Arrows into one box land apart, each on the side that it comes from.
        const landing =
          to.y + BOX.height / 2 + (BOX.height / 2 - 8) * Math.tanh((from.y - to.y) / (2 * pitch));
        return arrow(
          [
            { x: x + BOX.width, y: from.y + BOX.height / 2 },
            { x: to.x, y: landing },
          ],
          INK,
        );
      }),
    );
    return [
      label({ x, y: 10 }, `Stage ${column + 1}`, 'start', { 'font-weight': 'bold' }),
      el(
        'g',
        {},
        el('title', {}, heldText(stage)),
        label({ x, y: 27 }, shorten(heldText(stage), FITS + 6), 'start', SMALL),
      ),
      polyline(
        [x, x + BOX.width].map((end) => ({ x: end, y: 40 })),
        FAINT,
      ),
      arrows,
      stage.attractors.map((attractor) => drawAttractor(attractor, x, places.get(attractor.name)!.y)),
    ];
  });
  const width = stages.length * (BOX.width + BOX.gapX) - BOX.gapX + 40;
  return svg(
    { width, height: BOX.top + rows * pitch },
    'Which attractor leads to which, stage by stage',
    columns,
  );
}

export const EXPERIMENT_SECTIONS: readonly Section<ExperimentView>[] = [
  {
    title: 'Perturbations',
    draw: ({ stages, assumptions }) =>
      stages.some(({ attractors }) => attractors.length > MOST_DRAWN)
        ? caption(`A graph is drawn up to ${MOST_DRAWN} attractors in a stage. The table has them all.`)
        : fragment(
            figure(drawPerturbations(stages)),
            caption(
              'An arrow leads to each attractor that the next stage can end in. Blue ones are fixed points. ',
              "'1' lists the nodes that stay on, and '~' those that change. ",
              assumptions.join(' '),
            ),
          ),
  },
  {
    title: 'Attractors',
    draw: ({ stages }) =>
      listTable(
        'attractor',
        ['Attractor', 'Held', 'States', 'Always 1', 'Changing', 'Leads to'],
        stages.flatMap((stage) =>
          stage.attractors.map((attractor) => ({ ...attractor, held: heldText(stage) })),
        ),
        ({ name, held, states, on, changing, reaches }) => [
          name,
          held,
          withCommas(states),
          ...[on, changing, reaches].map((names) => names.join(', ')),
        ],
        ({ name }) => selectable({ key: `attractor ${name}` }),
      ),
  },
];

export const REACH_SECTIONS: readonly Section<ReachView>[] = [
  {
    title: 'States',
    draw: ({ initial, states, names, cubes, columns }) =>
      fragment(
        facts({ 'initial states': initial, 'reached states': states }),
        caption(
          'Each column is a set of states, in which x stands for either value.',
          cubes.length < columns && ` These are the first ${cubes.length} of ${withCommas(columns)}.`,
        ),
        listTable(
          'node',
          ['Node', ...cubes.map((_, at) => `${at + 1}`)],
          [...names.entries()],
          ([node, name]) => [name, ...cubes.map((cube) => cube[node])],
        ),
      ),
  },
];
