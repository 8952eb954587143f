// From a flow to a binding. Each stage is a value of its own, and each optimiser's result is checked.
import type { BinarySolver } from '../solvers/highs.js';
import { InputError, type Diagnostics } from '../spec/diagnostics.js';
import type { Binding } from './bind/binding.js';
import { checkBinding } from './bind/check.js';
import { criticalPath, type CriticalPath } from './bind/critical-path.js';
import { findLifetimes } from './bind/lifetimes.js';
import { findRanges } from './bind/ranges.js';
import { bindRegisters } from './bind/registers.js';
import { bindUnits } from './bind/units.js';
import type { Flow } from './flow/flow.js';
import type { Computed } from './flow/values.js';
import { BlockSearch } from './schedule/block-search.js';
import { checkSchedule } from './schedule/check.js';
import { listSchedule } from './schedule/list-scheduler.js';
import { buildMachine } from './schedule/machine.js';
import { classOf, type Resources } from './schedule/resources.js';

/** After this many schedules that the units cannot be shared for, no operation of a limited class is chained. */
const PATIENT_ROUNDS = 10;
const LATENCIES = [2, 3, 4, 6, 8, 16];

export interface StageOptions {
  /** For schedules under unit limits that a search alone cannot prove the shortest. */
  readonly solver?: BinarySolver;
  /** Gives an error its place. */
  readonly diagnostics?: Diagnostics;
  readonly checkpoint?: () => void;
}

/** Throws an `InputError` if the clock is too fast. */
export function scheduleAndBind(
  flow: Flow,
  resources: Resources,
  { solver, diagnostics, checkpoint }: StageOptions = {},
): Binding {
  const search = new BlockSearch(solver, checkpoint);
  const binding = attempt(flow, resources, search);
  const path = tooSlow(binding);
  if (!path) return binding;
  const subject = path.slowest
    ? `this ${path.slowest.operands[0].type.width}-bit '${path.slowest.operator}'`
    : 'the logic here';
  const message = `--clock ${resources.clock} is too fast: the path through ${subject} takes ${path.period} ns`;
  const hint = `use ${workingSettings(flow, resources, path, search).join(', or ')}`;
  if (diagnostics) diagnostics.fatal(path.span, message, hint);
  throw InputError.of(message, hint);
}

export function requireSound(stage: string, faults: readonly string[]): void {
  if (faults.length > 0) throw new Error(`the ${stage} failed its check: ${faults[0]}`);
}

function attempt(flow: Flow, resources: Resources, search: BlockSearch): Binding {
  const apart = new Set<Computed>();
  for (let round = 1; ; round++) {
    const schedule = listSchedule(flow, resources, apart, search);
    requireSound('schedule', checkSchedule(schedule));
    const machine = buildMachine(schedule);
    const lifetimes = findLifetimes(machine);
    const ranges = findRanges(machine);
    const registerOf = bindRegisters(machine, lifetimes, ranges);
    const { unitOf, misfits, bystanders } = bindUnits(machine, registerOf);
    if (misfits.length > 0) {
      const limited = [...unitOf.keys()].filter(
        (operation) => resources.units[classOf(operation)!] !== undefined,
      );
      const culprits = (round < PATIENT_ROUNDS ? [misfits, bystanders, limited] : [limited])
        .map((operations) => operations.filter((operation) => !apart.has(operation)))
        .find(({ length }) => length > 0);
      // Setting one apart often makes room for the next, so the first rounds take few.
      for (const operation of culprits?.slice(0, 8 ** (round - 1)) ?? []) apart.add(operation);
      if (culprits) continue;
    }

    const binding = { machine, lifetimes, ranges, registerOf, unitOf };
    requireSound('binding', checkBinding(binding));
    return binding;
  }
}

function tooSlow(binding: Binding): CriticalPath | undefined {
  const { clock } = binding.machine.schedule.resources;
  if (clock === undefined) return undefined;
  const path = criticalPath(binding);
  requireSound('binding', path.period === Infinity ? ['its units form a combinational loop'] : []);
  return path.delay > clock + 1e-6 ? path : undefined;
}

/** Each has been tried. */
function workingSettings(
  flow: Flow,
  resources: Resources,
  first: CriticalPath,
  search: BlockSearch,
): string[] {
  const tried = (changes: Partial<Resources>): CriticalPath | undefined =>
    tooSlow(attempt(flow, { ...resources, ...changes }, search));
  let clock = first.period;
  for (let path = tried({ clock }); path; path = tried({ clock })) clock = path.period;
  const settings = [`--clock ${clock}`];

  const { latency } = resources;
  const unitClass = first.slowest && classOf(first.slowest);
  const steps = (mul: number): boolean =>
    mul > (latency.mul ?? 1) && !tried({ latency: { ...latency, mul } });
  const enough = unitClass === 'mul' && LATENCIES.find(steps);
  if (enough) settings.push(`--latency mul=${enough}`);
  if (unitClass === 'div' && latency.div && !tried({ latency: { ...latency, div: undefined } }))
    settings.push('the sequential divider, by leaving div out of --latency');
  return settings;
}
