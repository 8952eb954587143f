// The unit limits and clock periods that an exploration tries.
import { InputError } from '../../spec/diagnostics.js';
import { UNIT_CLASSES } from '../../synth/schedule/resources.js';
import { commaSeparated, splitAssignment } from '../options.js';
import type { Pace } from './pace.js';

export interface Setting {
  /** As `--units` takes them. */
  readonly units: readonly string[];
  readonly clock?: number;
}

/** What a setting gives before Yosys has run. */
export interface Candidate extends Setting, Pace {
  readonly verilog: string;
  readonly period: number;
}

const MAX_SETTINGS = 500;
const MAX_USUAL_UNITS = 64;
/** The usual clocks, as multiples of the period that the circuit has when nothing is chained. */
const CLOCK_FACTORS = [1, 1.5, 2.5];

/** `build` is undefined for a setting that cannot be met. */
export async function settingsFor(
  { unitRange, clocks }: { readonly unitRange: readonly string[]; readonly clocks: readonly string[] },
  unlimited: Candidate,
  build: (setting: Setting) => Promise<Candidate | undefined>,
): Promise<Setting[]> {
  const ranges = readRanges(unitRange);
  let allocations: string[][] = [[]];
  for (const unitClass of UNIT_CLASSES) {
    const limits =
      ranges.get(unitClass)?.map((units) => [`${unitClass}=${units}`]) ??
      (await usualLimits(unitClass, unlimited, build));
    allocations = allocations.flatMap((others) => limits.map((own) => [...others, ...own]));
    refuseTooMany(allocations.length);
  }
  const periods =
    clocks.length > 0
      ? commaSeparated(clocks).map(readClock)
      : [undefined, ...CLOCK_FACTORS.map((factor) => Math.ceil(factor * unlimited.period))];
  refuseTooMany(allocations.length * periods.length);
  return periods.flatMap((clock) => allocations.map((units) => ({ units, clock })));
}

/** Doubles the limit until it costs no cycles, and ends with no limit at all. */
async function usualLimits(
  unitClass: string,
  unlimited: Candidate,
  build: (setting: Setting) => Promise<Candidate | undefined>,
): Promise<string[][]> {
  const limits: string[][] = [];
  for (let number = 1; number <= MAX_USUAL_UNITS; number *= 2) {
    const units = [`${unitClass}=${number}`];
    const found = await build({ units });
    if (found?.verilog === unlimited.verilog) break;
    limits.push(units);
    if (found && found.latency <= unlimited.latency && found.interval <= unlimited.interval) break;
  }
  return [...limits, []];
}

function readRanges(given: readonly string[]): Map<string, number[]> {
  const ranges = new Map<string, number[]>();
  for (const assignment of commaSeparated(given)) {
    const [name, text] = splitAssignment('--unit-range', assignment, 'alu=1..3');
    const [, low, high = low] =
      /^([1-9]\d{0,5})(?:\s*\.\.\s*(\d{1,6}))?$/.exec(text)?.map((part) => part && Number(part)) ?? [];
    if (!UNIT_CLASSES.some((known) => known === name))
      throw InputError.of(
        `--unit-range: there is no class of units '${name}'`,
        `the classes are ${UNIT_CLASSES.join(', ')}`,
      );
    if (!low || !high || high < low)
      throw InputError.of(
        `--unit-range cannot read '${assignment}'`,
        'write it as alu=1..3, or as alu=1,alu=4',
      );
    ranges.set(name, [
      ...(ranges.get(name) ?? []),
      ...Array.from({ length: high - low + 1 }, (_, i) => low + i),
    ]);
  }
  return ranges;
}

function readClock(text: string): number | undefined {
  if (text.toLowerCase() === 'none') return undefined;
  if (/^\d{1,6}(\.\d+)?$/.test(text)) return Number(text);
  throw InputError.of(`--clocks cannot read '${text}'`, 'write nanoseconds, as in --clocks 5,12.5,none');
}

function refuseTooMany(settings: number): void {
  if (settings > MAX_SETTINGS)
    throw InputError.of(`that is over ${MAX_SETTINGS} settings to try`, 'narrow --unit-range or --clocks');
}
