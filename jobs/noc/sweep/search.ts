// Finds one curve's saturation point. The rates that it keeps depend only on the results, never on the number
// of threads or shards, so a sweep gives the same bytes however it is run.
import type { Curve, SweepPoint } from '../../../figures/network/view.js';
import { tidyRate } from './plan.js';

/** A load is past the knee when latency is this many times that of the idle network. */
const KNEE = 3;
const PILOT_RATE = 0.01;
const PILOT_ATTEMPTS = 4;
/** A pilot this busy is too far from idle to give the zero-load latency. */
const PILOT_PEAK_LOAD = 0.15;
/** The grid has ten steps up to the estimated capacity, and goes on for this many in all. */
const GRID_STEPS = 14;
/** The step around the knee is cut in this many parts, this many times. */
const PARTS = 4;
const REFINEMENTS = 2;
/** One last run, this far past the knee, shows what the overloaded network accepts. */
const OVERLOAD = 1.25;

export type Measure = (rate: number) => Promise<SweepPoint>;

function isBelowKnee(point: SweepPoint, idle: SweepPoint): boolean {
  return point.status === 'stable' && (point.latency ?? 0) <= KNEE * (idle.latency ?? Infinity);
}

export function curveOf(name: string, found: readonly SweepPoint[]): Curve {
  const points = found.toSorted((a, b) => a.rate - b.rate);
  const past = points.findIndex((point) => !isBelowKnee(point, points[0]));
  return {
    name,
    points,
    zeroLoadLatency: points[0]?.status === 'stable' ? points[0].latency : null,
    saturation: past < 0 ? null : (points[past - 1]?.rate ?? 0),
  };
}

/** A run that is nearly idle. It gives the zero-load latency, and its busiest link bounds the capacity. */
export async function runPilot(measure: Measure, highestRate: number): Promise<SweepPoint> {
  let pilot = await measure(tidyRate(PILOT_RATE * highestRate));
  for (
    let attempt = 1;
    attempt < PILOT_ATTEMPTS && (pilot.status !== 'stable' || pilot.peakLoad > PILOT_PEAK_LOAD);
    attempt++
  )
    pilot = await measure(tidyRate(pilot.rate / 5));
  return pilot;
}

/** Round rates up to `highestRate`. Those in `beyond` are needed only if the estimate was far too low. */
export function gridAbove(pilot: SweepPoint, highestRate: number): { planned: number[]; beyond: number[] } {
  if (pilot.status !== 'stable') return { planned: [], beyond: [] };
  const tenth = Math.min(highestRate, pilot.rate / pilot.peakLoad) / 10;
  const decade = 10 ** Math.floor(Math.log10(tenth));
  const step = decade * [1, 2, 4, 8, 10].find((factor) => factor * decade >= 0.9 * tenth)!;
  const rates = Array.from({ length: Math.ceil(highestRate / step - 1e-9) }, (_, index) =>
    tidyRate(Math.min(highestRate, (index + 1) * step)),
  );
  const above = rates.filter((rate) => rate > pilot.rate);
  return { planned: above.slice(0, GRID_STEPS), beyond: above.slice(GRID_STEPS) };
}

/** Measures ascending rates, `width` at a time, and keeps them up to the first that is past the knee. */
export async function climb(
  rates: readonly number[],
  pilot: SweepPoint,
  measure: Measure,
  width: number,
): Promise<SweepPoint[]> {
  const points: SweepPoint[] = [];
  for (let start = 0; start < rates.length; start += width) {
    for (const point of await Promise.all(rates.slice(start, start + width).map(measure))) {
      points.push(point);
      if (!isBelowKnee(point, pilot)) return points;
    }
  }
  return points;
}

export interface Search {
  readonly highestRate: number;
  /** For the pilot and the planned grid, which shards run. */
  readonly planned: { readonly measure: Measure; readonly width: number };
  readonly further: Search['planned'];
}

export async function searchCurve({ highestRate, planned, further }: Search): Promise<SweepPoint[]> {
  const pilot = await runPilot(planned.measure, highestRate);
  const grid = gridAbove(pilot, highestRate);
  const points = [pilot, ...(await climb(grid.planned, pilot, planned.measure, planned.width))];
  if (isBelowKnee(points.at(-1)!, pilot))
    points.push(...(await climb(grid.beyond, pilot, further.measure, further.width)));
  for (let round = 0; round < REFINEMENTS; round++) {
    const past = points.findIndex((point) => !isBelowKnee(point, pilot));
    if (past < 1) break;
    const [low, high] = [points[past - 1].rate, points[past].rate];
    const between = Array.from({ length: PARTS - 1 }, (_, index) =>
      tidyRate(low + ((index + 1) * (high - low)) / PARTS),
    );
    points.splice(past, 0, ...(await climb(between, pilot, further.measure, further.width)));
  }
  const last = points.at(-1)!;
  const overload = Math.min(highestRate, Number((OVERLOAD * last.rate).toPrecision(2)));
  if (points.length > 1 && last.status !== 'deadlock' && overload > last.rate)
    points.push(await further.measure(overload));
  return points;
}
