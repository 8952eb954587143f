// The waveforms of a report: a circuit's ports in its first cycles, or a checker's trace.
import { count } from '../../spec/words.js';
import { caption, figure } from '../html.js';
import { el, fragment, type Markup } from '../markup.js';
import { label, shorten, svg, textWidth } from '../svg.js';
import type { WaveformView, WaveSignal } from './view.js';
import { BRICK_CYCLE, loadWaveDrom } from './bricks.js';
import { drawLanes, EDGE_WIDTH, LANE_PITCH, lanesOf, laneTop, type Lane } from './wave-lanes.js';
import { stretchesOf, valueText } from './wave-values.js';

const MAX_SIGNALS = 40;
const MAX_TRACE_CYCLES = 128;
const MAX_TEXT = 24;
/** WaveDrom draws with bricks, two to a cycle at scale 1. A browser lays out this many at once. */
const MAX_BRICKS = 16_000;

/** The least stretch of a cycle at which every value fits between its edges. */
function horizontalScale(signals: readonly WaveSignal[], first: number, last: number): number {
  const scales = signals.flatMap((signal) =>
    stretchesOf(signal, first, last).map(({ start, end, change }) => {
      const width = textWidth(shorten(valueText(signal, change!, 'type'), MAX_TEXT));
      return (width + EDGE_WIDTH) / (BRICK_CYCLE * (end - start));
    }),
  );
  return Math.ceil(Math.max(1, ...scales));
}

export const laneName = ({ signal }: Lane): string => shorten(signal?.name ?? 'clk', MAX_TEXT);

/** Apart from the waves, so that the names stay in sight while those scroll. */
function drawNames(lanes: readonly Lane[]): Markup {
  const x = Math.max(...lanes.map((lane) => textWidth(laneName(lane))));
  return svg(
    { width: x + 8, height: laneTop(lanes.length) },
    'Signal names',
    lanes.map((lane, i) => label({ x, y: laneTop(i) + LANE_PITCH / 2 }, laneName(lane), 'end')),
  );
}

/** The cycles from `first` to before `last` at a scale that fits their values, or as many as a page can take. */
async function drawWaves(
  view: WaveformView,
  signals: readonly WaveSignal[],
  [first, end]: readonly [number, number],
  keep: 'start' | 'end',
): Promise<{ shown: number; waves: Markup }> {
  const hscale = horizontalScale(signals, first, end);
  const shown = Math.min(end - first, Math.floor(MAX_BRICKS / (2 * hscale * signals.length)));
  const lanes = lanesOf(view, signals, () => 'type');
  const scale = hscale * BRICK_CYCLE;
  const start = keep === 'start' ? first : end - shown;
  const drawn = drawLanes(await loadWaveDrom(), lanes, {
    first: start,
    last: start + shown,
    scale,
    loop: view.loop,
  });
  const waves = figure(svg({ width: shown * scale + 1, height: laneTop(lanes.length) }, 'Waveform', drawn));
  return { shown, waves: el('div', { class: 'waves' }, drawNames(lanes), waves) };
}

export async function drawWaveform(view: WaveformView, maxCycles: number): Promise<Markup> {
  const ports = view.signals.filter(({ key }) => !/^(register|controller) /.test(key));
  const signals = ports.slice(0, MAX_SIGNALS);
  const recorded = Math.min(maxCycles, view.cycles);
  if (recorded === 0) return caption('No cycle was recorded.');
  const { shown, waves } = await drawWaves(view, signals, [0, recorded], 'start');
  return fragment(
    caption(
      `The first ${count(shown, 'clock cycle')}`,
      view.skipped ? ` after the ${count(view.skipped, 'cycle')} that fill the RAM` : '',
      signals.length < ports.length && `, for the first ${signals.length} signals`,
      '. An event happens at the end of a cycle in which valid and ready are both high.',
    ),
    waves,
  );
}

/** What the shading of a trace means. */
export function loopText({ loop, unclocked }: WaveformView): string {
  if (loop === undefined) return '';
  return unclocked
    ? 'The shaded states repeat for ever.'
    : 'The shaded cycles repeat for ever, in all that the property depends on.';
}

/** The end of a checker's trace, where its point is. */
export async function drawTraceWaveform(view: WaveformView): Promise<Markup> {
  const { cycles, unclocked } = view;
  const signals = view.signals.slice(0, MAX_SIGNALS);
  const { shown, waves } = await drawWaves(
    view,
    signals,
    [Math.max(0, cycles - MAX_TRACE_CYCLES), cycles],
    'end',
  );
  const unit = unclocked ? 'state' : 'clock cycle';
  return fragment(
    caption(
      shown < cycles ? `The last ${shown} of ${count(cycles, unit)}` : count(cycles, unit),
      signals.length < view.signals.length &&
        `, for the first ${signals.length} of ${count(view.signals.length + view.omitted, 'signal')}`,
      '. ',
      signals.some(({ key }) => key.startsWith('named ')) && 'What the property names comes first. ',
      signals.some(({ idle }) => idle?.includes(1)) && 'Hatching means no value. ',
      loopText(view),
    ),
    waves,
  );
}
