import { Rational } from '../../spec/timed/rational.js';
import { ticks } from '../axes.js';
import { caption, figure, listTable } from '../html.js';
import { el, fragment, round, type Attributes, type Markup } from '../markup.js';
import { COLOURS, FAINT, INK, MUTED } from '../palette.js';
import { selectable } from '../selection.js';
import { label, polyline, rect, shorten, svg, textWidth } from '../svg.js';
import type { TimedStep, TimedTrace } from './view.js';

const MOST_DRAWN = 60;
const [PITCH, LANE, LEADER] = [18, 24, 18];

function placeOf({ span, file }: TimedStep, at: number): Attributes {
  return selectable({ key: `step ${at}`, span, file });
}

/** Time runs to the right, with a lane for each participant. Names slant, and make room for each other. */
function drawTimeline({ steps: all, loop }: TimedTrace, pageWidth: number): Markup {
  const steps = all.slice(0, MOST_DRAWN);
  const times = steps.map(({ time }) => Rational.parse(time)?.toNumber() ?? Number(time));
  const lanesOf = ({ by }: TimedStep): readonly string[] => (by?.length ? by : ['']);
  const lanes = [...new Set(steps.flatMap(lanesOf))];
  const names = steps.map(({ action }) => shorten(action, 24));
  const left = Math.max(...lanes.map((name) => textWidth(shorten(name, 28)))) + 18;
  const width = Math.min(900, Math.max(420, pageWidth));
  const right = width - Math.SQRT1_2 * textWidth(names.at(-1)!) - 14;
  const marks = ticks(Math.max(...times) || 1);
  const xOf = (time: number): number => left + (time / marks.at(-1)!) * (right - left);
  const feet: number[] = [];
  for (const time of times) feet.push(Math.max(xOf(time), (feet.at(-1) ?? -Infinity) + PITCH));
  // How far a slanted name reaches, both up and to the right.
  const reaches = names.map((name) => Math.SQRT1_2 * textWidth(name) + 8);
  const top = Math.max(...reaches) + LEADER;
  const bottom = top + LANE * lanes.length;
  const yOf = (lane: string): number => top + LANE * (lanes.indexOf(lane) + 0.5);
  const events = steps.map((step, at) => {
    const [x, y, ys] = [xOf(times[at]), top - LEADER, lanesOf(step).map(yOf)];
    const paint = step.isInternal
      ? { fill: 'none', stroke: INK }
      : { fill: COLOURS.blue, stroke: COLOURS.blue };
    return el(
      'g',
      placeOf(step, at),
      el('title', {}, `${step.action} at ${step.time}`),
      polyline(
        [
          { x: feet[at], y },
          { x, y: top },
          { x, y: Math.max(...ys) },
        ],
        { stroke: INK, 'stroke-opacity': 0.35 },
      ),
      ys.map((cy) => el('circle', { cx: x, cy, r: 4, ...paint })),
      label({ x: feet[at] + 3, y }, names[at], 'start', {
        ...(step.isInternal && MUTED),
        transform: `rotate(-45 ${round(feet[at])} ${round(y)})`,
      }),
    );
  });
  const from = loop === undefined || loop >= steps.length ? undefined : xOf(times[loop - 1] ?? 0);
  return svg(
    { width: Math.max(width, ...feet.map((foot, at) => foot + reaches[at])), height: bottom + 24 },
    'A timed trace',
    from !== undefined &&
      rect(
        { x: from, y: top, width: Math.max(4, xOf(times.at(-1)!) - from), height: bottom - top },
        { fill: COLOURS.orange, 'fill-opacity': 0.15 },
      ),
    marks.map((time) => [
      polyline(
        [
          { x: xOf(time), y: top },
          { x: xOf(time), y: bottom },
        ],
        FAINT,
      ),
      label({ x: xOf(time), y: bottom + 12 }, time, 'middle', MUTED),
    ]),
    lanes.map((lane) => [
      polyline(
        [
          { x: left, y: yOf(lane) },
          { x: right, y: yOf(lane) },
        ],
        { stroke: INK, 'stroke-opacity': 0.5 },
      ),
      label({ x: left - 12, y: yOf(lane) }, shorten(lane, 28), 'end'),
    ]),
    events,
  );
}

export function drawTimedTrace(trace: TimedTrace, pageWidth = 720): Markup {
  const { steps, loop, moral } = trace;
  if (steps.length === 0) return el('p', {}, moral);
  const hasStates = steps.some(({ state }) => state !== undefined);
  const key = [
    steps.some(({ isInternal }) => isInternal) && 'Hollow steps are internal. ',
    loop !== undefined && `The shaded part, from step ${loop + 1}, repeats for ever. `,
    steps.length > MOST_DRAWN && `The chart shows the first ${MOST_DRAWN} steps.`,
  ];
  return fragment(
    el('p', {}, moral),
    figure(drawTimeline(trace, pageWidth)),
    key.some(Boolean) && caption(key),
    listTable(
      'step',
      ['Step', 'Time', 'Delay', 'Action', ...(hasStates ? ['Leads to'] : [])],
      [...steps.entries()],
      ([at, { time, delay, action, state }]) => [at + 1, time, delay, action, ...(hasStates ? [state] : [])],
      ([at, step]) => placeOf(step, at),
    ),
  );
}
