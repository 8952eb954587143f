// The waveform of a report: the ports in the first cycles.
import { amount, caption, figure } from '../html.js';
import { el, fragment, type Markup } from '../markup.js';
import { label, shorten, svg, textWidth } from '../svg.js';
import type { WaveformView, WaveSignal } from './view.js';
import { BRICK_CYCLE, loadWaveDrom } from './bricks.js';
import { drawLanes, EDGE_WIDTH, LANE_PITCH, laneTop, type Lane } from './wave-lanes.js';
import { stretchesOf, valueText } from './wave-values.js';

const MAX_SIGNALS = 40;
const MAX_TEXT = 24;
/** WaveDrom draws with bricks, two to a cycle at scale 1. A browser lays out this many at once. */
const MAX_BRICKS = 16_000;

/** The least stretch of a cycle at which every value fits between its edges. */
function horizontalScale(signals: readonly WaveSignal[], cycles: number): number {
  const scales = signals.flatMap((signal) =>
    stretchesOf(signal, 0, cycles).map(({ start, end, change }) => {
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

export async function drawWaveform(view: WaveformView, maxCycles: number): Promise<Markup> {
  const ports = view.signals.filter(({ key }) => !/^(register|controller) /.test(key));
  const signals = ports.slice(0, MAX_SIGNALS);
  const recorded = Math.min(maxCycles, view.cycles);
  if (recorded === 0) return caption('No cycle was recorded.');
  const hscale = horizontalScale(signals, recorded);
  const last = Math.min(recorded, Math.floor(MAX_BRICKS / (2 * hscale * signals.length)));
  const lanes = [undefined, ...signals].map((signal): Lane => ({ signal, radix: 'type' }));
  const scale = hscale * BRICK_CYCLE;
  const waves = drawLanes(await loadWaveDrom(), lanes, { first: 0, last, scale });
  return fragment(
    caption(
      `The first ${amount(last, 'clock cycle')}`,
      signals.length < ports.length && `, for the first ${signals.length} signals`,
      '. An event happens at the end of a cycle in which valid and ready are both high.',
    ),
    el(
      'div',
      { class: 'waves' },
      drawNames(lanes),
      figure(svg({ width: last * scale + 1, height: laneTop(lanes.length) }, 'Waveform', waves)),
    ),
  );
}
