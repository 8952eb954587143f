// From bandwidths to slots.
import { effortWithin } from '../../solvers/effort.js';
import { LimitError } from '../../spec/diagnostics.js';
import { MAX_TDM_FLITS, type Channel, type Pair, type Platform } from '../../spec/tdm/problem.js';
import { Bounds, type Bound } from './bounds.js';
import type { Routes } from './routes.js';
import { PROVED_BY_SOLVER, scheduleWithin, type Schedule, type ScheduleOptions } from './schedule.js';

export interface Stream extends Pair {
  readonly bandwidth: number;
}

/** Absorbs the error of binary fractions, so that 0.1 × 30 is 3 slots and not 4. */
const TOLERANCE = 1e-12;
const roundUp = (slots: number): number => Math.ceil(slots * (1 - TOLERANCE));
const LONGEST_PERIOD = 4096;
const STEPS = { perPacket: 400, total: 1_500_000 };

function channelsOf(streams: readonly Stream[], slotsPerUnit: number): Channel[] {
  return streams.map(({ source, destination, bandwidth }) => {
    return { source, destination, packets: roundUp(bandwidth * slotsPerUnit), flits: 1 };
  });
}

/**
 * Slots in proportion to bandwidths that are only relative: exactly so if the widest stream then has at most
 * `resolution` slots, and otherwise rounded up.
 */
export function proportionalChannels(streams: readonly Stream[], resolution: number): Channel[] {
  const widest = streams.reduce((most, { bandwidth }) => Math.max(most, bandwidth), 0);
  const isExact = (slots: number): boolean =>
    streams.every(({ bandwidth }) => {
      const share = (bandwidth * slots) / widest;
      return roundUp(share) - share < 1e-9;
    });
  let slots = 1;
  while (slots < resolution && !isExact(slots)) slots++;
  return channelsOf(streams, slots / widest);
}

export type RatedSchedule = (Schedule & { readonly channels: Channel[] }) | { readonly overload: Bound };

/**
 * The shortest table found in which every stream has its bandwidth, given in flits per slot. A longer period
 * needs more packets but wastes less by rounding, so periods are tried one by one.
 */
export async function scheduleRates(
  platform: Platform,
  routes: Routes,
  streams: readonly Stream[],
  cyclic: boolean,
  options: ScheduleOptions,
): Promise<RatedSchedule> {
  const bounds = new Bounds(routes, streams);
  const load = bounds.heaviestLoad(streams.map(({ bandwidth }) => bandwidth));
  // Draining leaves every link and port idle for a slot.
  if (load.slots > 1 + (cyclic ? TOLERANCE : -TOLERANCE)) return { overload: load };
  const effort = effortWithin(options, STEPS.total);
  let lowerBound: Bound | undefined;
  let cause = load.cause;
  for (let period = 1, misses = 0; period <= LONGEST_PERIOD && !effort.isOver; period++) {
    effort.look();
    const channels = channelsOf(streams, period);
    const packets = channels.reduce((sum, channel) => sum + channel.packets, 0);
    if (packets > MAX_TDM_FLITS) break;
    const needed = bounds.period(channels, cyclic);
    if (needed.slots > period) {
      cause = needed.cause;
      continue;
    }
    options.onPeriod?.(period);
    const search = { ...options, effort, steps: STEPS.perPacket * packets };
    const table = await scheduleWithin({ ...platform, channels, cyclic }, routes, period, search);
    if (table === 'infeasible') {
      cause = PROVED_BY_SOLVER;
      continue;
    }
    lowerBound ??= { slots: period, cause };
    if (table !== 'unknown') return { table, lowerBound, channels };
    period += misses++;
  }
  const percent = Number((100 * load.slots).toPrecision(4));
  throw new LimitError(
    `no table of up to ${LONGEST_PERIOD} slots was found for these bandwidths, which fill ${percent}% of ${load.cause}`,
  );
}
