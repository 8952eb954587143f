// The tabs of a search for attractors, which are also the chapters of its report.
import { count, withCommas } from '../../spec/words.js';
import type { WaveSignal } from '../circuit/view.js';
import { drawTraceWaveform } from '../circuit/waveform.js';
import { caption, code, facts, figure, foldedTable, listTable, table } from '../html.js';
import { el, fragment, type Markup } from '../markup.js';
import { COLOURS, FAINT, MUTED, tinted } from '../palette.js';
import type { Section } from '../section.js';
import { selectable } from '../selection.js';
import { label, legend, rect, shorten, svg, textWidth, withTooltip } from '../svg.js';
import { kindText, shareOf, shareText, truncationText, type AttractorView } from './attractor-view.js';
import { dependencyGraph } from './dependencies.js';

const MOST = { rows: 200, columns: 48, bars: 24 };
const CELL = { width: 26, height: 18 };
const BAR = { height: 16, pitch: 24 };
const LOOKS = {
  '1': { text: '1', ...tinted(COLOURS.blue) },
  '0': { text: '0', fill: 'none', ...FAINT },
  '*': { text: '~', ...tinted(COLOURS.orange) },
} as const;

const keyOf = (index: number): string => `attractor ${index + 1}`;

function drawAttractors(view: AttractorView): Markup {
  const { attractors, nodes, lengths = {} } = view;
  const others = BigInt(view.count) - BigInt(view.fixedPoints);
  const byLength = Object.entries(lengths).map(([length, count]) => [withCommas(length), withCommas(count)]);
  return fragment(
    facts({
      Attractors: view.count,
      'Fixed points': view.fixedPoints,
      [view.lengths ? 'Cycles' : 'Complex']: others > 2n ** 53n ? String(others) : Number(others),
      Nodes: nodes.length,
      Inputs: view.inputs.length,
      Density: view.density.toFixed(2),
    }),
    caption(
      view.update === 'sync'
        ? 'Every node is updated in each step. '
        : 'Any one node is updated in each step. ',
      view.assumptions.map((sentence) => `${sentence} `),
      view.truncated && truncationText(view),
    ),
    attractors.length > 0 && drawPatterns(view),
    byLength.length > 2 && figure(table(['Length', 'Attractors'], byLength)),
    attractors.length > 0 &&
      foldedTable(
        'attractor',
        ['Attractor', 'Kind', 'Values, in the order of the nodes'],
        [...attractors.entries()],
        ([index, attractor]) => [
          index + 1,
          el('span', { class: 'unbroken' }, kindText(attractor)),
          code(attractor.pattern),
        ],
        ([index]) => selectable({ key: keyOf(index) }),
      ),
  );
}

/** A column for each attractor and a row for each node. */
function drawPatterns({ nodes, attractors }: AttractorView): Markup {
  const shown = attractors.slice(0, MOST.columns);
  const names = nodes.slice(0, MOST.rows).map((name) => shorten(name, 28));
  const left = Math.max(...['States', ...names].map((name) => textWidth(name))) + 10;
  const sizeText = (index: number): string => {
    const { size } = attractors[index];
    return size === null
      ? '?'
      : Number(size) < 10_000
        ? String(size)
        : `${String(size)[0]}e${String(size).length - 1}`;
  };
  const width = Math.max(CELL.width, ...shown.map((_, index) => textWidth(sizeText(index)) + 8));
  const middle = (row: number): number => (row + 2.5) * CELL.height;
  const columns = shown.map((attractor, index) => {
    const [x, centre] = [left + index * width, left + (index + 0.5) * width];
    const cells = names.map((_, node) => {
      const { text, ...look } = LOOKS[attractor.pattern[node] as keyof typeof LOOKS];
      const box = {
        x: x + 1,
        y: middle(node) - CELL.height / 2 + 1,
        width: width - 2,
        height: CELL.height - 2,
      };
      const mark = text === '~' && !attractor.exact ? '?' : text;
      return [
        rect(box, { ...look, rx: 2 }),
        label({ x: centre, y: middle(node) }, mark, 'middle', text === '0' ? MUTED : {}),
      ];
    });
    const heads = [
      label({ x: centre, y: middle(-2) }, index + 1, 'middle', { 'font-weight': 600 }),
      label({ x: centre, y: middle(-1) }, sizeText(index), 'middle', MUTED),
    ];
    return el(
      'g',
      selectable({ key: keyOf(index) }),
      withTooltip(`Attractor ${index + 1}: ${kindText(attractor)}`, heads, cells),
    );
  });
  const size = { width: left + shown.length * width + 1, height: middle(names.length) };
  return fragment(
    caption(
      shown.length < attractors.length
        ? `The first ${shown.length} attractors`
        : 'A column for each attractor',
      names.length < nodes.length && `, for the first ${names.length} nodes`,
      '.',
      shown.some(({ kind }) => kind !== 'fixed') && ' A node marked ~ oscillates.',
      shown.some(({ exact }) => !exact) && ' One marked ? may; --sizes finds out.',
    ),
    figure(
      svg(
        size,
        'The value of each node in each attractor',
        label({ x: left - 8, y: middle(-1) }, 'States', 'end', MUTED),
        names.map((name, node) =>
          el(
            'g',
            selectable({ key: `node ${nodes[node]}` }),
            label({ x: left - 8, y: middle(node) }, name, 'end'),
          ),
        ),
        columns,
      ),
    ),
  );
}

async function drawRuns({ runs, attractors, nodes }: AttractorView): Promise<Markup> {
  const drawn = runs.map(async ({ attractor: index, states }) => {
    const attractor = attractors[index];
    const isWhole = attractor.kind === 'cycle' && attractor.size === states.length;
    const signals = nodes.flatMap((name, node) =>
      attractor.pattern[node] === '*'
        ? signalOf(
            name,
            states.map((state) => Number(state[node])),
          )
        : [],
    );
    const view = { cycles: states.length, signals, cut: false, omitted: 0, stimuli: [], unclocked: true };
    return fragment(
      el(
        'h3',
        {},
        `Attractor ${index + 1}: ${kindText(attractor)}`,
        attractor.kind === 'complex' ? ' (one random run)' : !isWhole && ' (a part)',
      ),
      await drawTraceWaveform({ ...view, loop: isWhole ? 0 : undefined }),
    );
  });
  const moving = attractors.filter(({ kind }) => kind !== 'fixed').length;
  return fragment(
    caption(
      'Nodes that keep their value are left out.',
      runs.length < moving && ` These are the first ${runs.length} attractors that oscillate.`,
    ),
    await Promise.all(drawn),
  );
}

function signalOf(name: string, values: readonly number[]): WaveSignal {
  const changes = [...values.keys()].filter((step) => values[step] !== values[step - 1]);
  const [cycles, words] = [Uint32Array.from(changes), Uint32Array.from(changes, (step) => values[step])];
  return { name, key: `node ${name}`, fields: [], cycles, words, idle: new Uint8Array(changes.length) };
}

function drawBasins({ attractors, nodes, update }: AttractorView, pageWidth: number): Markup {
  const basins = attractors
    .flatMap((attractor, index) =>
      attractor.basin === undefined ? [] : { index, attractor, basin: attractor.basin },
    )
    .sort((a, b) => Number(BigInt(b.basin) - BigInt(a.basin)));
  if (basins.length === 0)
    return caption('The basins were too much work to measure in passing; --basins measures them.');
  const shown = basins.slice(0, MOST.bars);
  const names = shown.map(({ index, attractor }) => `${index + 1}: ${kindText(attractor)}`);
  const left = Math.max(...names.map((name) => textWidth(name))) + 10;
  const room = Math.max(120, Math.min(480, pageWidth - left - 70));
  const largest = shareOf(shown[0].basin, nodes.length) || 1;
  const key = legend({ x: left, y: 8 }, [
    ['can reach no other', COLOURS.blue],
    ['can also reach another', COLOURS.orange],
  ]);
  const top = update === 'async' ? 26 : 2;
  const bars = shown.map(({ index, basin, attractor: { strongBasin = basin } }, row) => {
    const [weak, strong] = [basin, strongBasin].map((count) =>
      Math.max(1, (room * shareOf(count, nodes.length)) / largest),
    );
    const [y, height] = [top + row * BAR.pitch, BAR.height];
    return el(
      'g',
      selectable({ key: keyOf(index) }),
      label({ x: left - 8, y: y + height / 2 }, names[row], 'end'),
      rect({ x: left, y, width: strong, height }, tinted(COLOURS.blue)),
      weak > strong && rect({ x: left + strong, y, width: weak - strong, height }, tinted(COLOURS.orange)),
      label({ x: left + weak + 6, y: y + height / 2 }, shareText(basin, nodes.length)),
    );
  });
  const size = { width: left + Math.max(room + 70, key.width), height: top + shown.length * BAR.pitch };
  return fragment(
    caption(
      `The share of all 2^${nodes.length} states that ${update === 'sync' ? 'end in' : 'can reach'} each attractor.`,
      shown.length < basins.length && ` The ${shown.length} largest are drawn.`,
      basins.length < attractors.length &&
        ` Only ${count(basins.length, 'basin')} could be measured in passing; --basins measures all.`,
    ),
    figure(svg(size, 'Basin sizes', update === 'async' && key.markup, bars)),
    foldedTable(
      'basin',
      ['Attractor', 'Basin', ...(update === 'async' ? ['Strong basin'] : [])],
      basins,
      ({ index, basin, attractor: { strongBasin } }) => [
        index + 1,
        withCommas(basin),
        ...(strongBasin === undefined ? [] : [withCommas(strongBasin)]),
      ],
      ({ index }) => selectable({ key: keyOf(index) }),
    ),
  );
}

function drawStimulation({ stimulation = [], inputs }: AttractorView): Markup {
  const scenarios = new Map(stimulation.map((scenario) => [JSON.stringify(scenario.on), scenario]));
  const tables = Object.keys(stimulation[0].values).map((node) => {
    const cell = (...on: string[]): Markup => {
      const { values, count } = scenarios.get(JSON.stringify([...new Set(on)]))!;
      return el(
        'span',
        { class: 'unbroken' },
        code(values[node]),
        el('span', { class: 'muted' }, ` (${withCommas(count)})`),
      );
    };
    const row = (place: number): (Markup | string)[] => [
      inputs[place],
      ...inputs.map((other, column) => (column <= place ? cell(other, inputs[place]) : '')),
    ];
    return fragment(
      el('h3', {}, node),
      caption('With no input on: ', cell()),
      listTable('input', ['', ...inputs], [...inputs.keys()], row),
    );
  });
  return fragment(
    caption(
      'In each cell the inputs of its row and column are 1, and all others 0. ~ means that the node oscillates, ',
      'and / that the attractors differ. Their number is in brackets.',
    ),
    tables,
  );
}

export const ATTRACTOR_SECTIONS: readonly Section<AttractorView>[] = [
  { title: 'Attractors', draw: drawAttractors },
  { title: 'Waveforms', draw: drawRuns, isFor: ({ runs }) => runs.length > 0 },
  { title: 'Basins', draw: drawBasins },
  { title: 'Stimulation', draw: drawStimulation, isFor: ({ stimulation }) => stimulation !== undefined },
  { title: 'Dependencies', draw: ({ dependencies }) => dependencyGraph(dependencies) },
];
