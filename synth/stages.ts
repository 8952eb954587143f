// From a flow to a binding. Each stage is a value of its own, and each optimiser's result is checked.
import type { BinarySolver } from '../solvers/highs.js';
import { InputError, type Diagnostics } from '../spec/diagnostics.js';
import { datapathArea } from './bind/area.js';
import type { Binding } from './bind/binding.js';
import { checkBinding } from './bind/check.js';
import { criticalPath, type CriticalPath } from './bind/critical-path.js';
import { bindSchedule, shareUnits } from './bind/sharing.js';
import type { Flow } from './flow/flow.js';
import { BlockSearch } from './schedule/block-search.js';
import { checkSchedule } from './schedule/check.js';
import { postponed } from './schedule/postpone.js';
import { classOf, type Resources } from './schedule/resources.js';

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
  if (!path) return resources.clock === undefined ? binding : smaller(binding);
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
  return checked(shareUnits(flow, resources, search));
}

/** The binding, or one with its operations postponed if that is smaller. */
function smaller(binding: Binding): Binding {
  const schedule = postponed(binding.machine.schedule);
  const late = schedule && bindSchedule(schedule);
  return late && datapathArea(late) < datapathArea(binding) && !tooSlow(late) ? checked(late) : binding;
}

function checked(binding: Binding): Binding {
  requireSound('schedule', checkSchedule(binding.machine.schedule));
  requireSound('binding', checkBinding(binding));
  return binding;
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
