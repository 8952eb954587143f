// Chaining under unit limits. The scheduler chains whatever fits the clock, but shared units may then form a loop, or
// too long a path. So chains are cut and the flow is scheduled again, until every operation has a unit that suits it.
import type { Flow } from '../flow/flow.js';
import type { Computed } from '../flow/values.js';
import type { BlockSearch } from '../schedule/block-search.js';
import { listSchedule } from '../schedule/list-scheduler.js';
import { buildMachine } from '../schedule/machine.js';
import { classOf, type Resources } from '../schedule/resources.js';
import { NO_CUTS, type Cuts, type Schedule } from '../schedule/schedule.js';
import type { Binding } from './binding.js';
import { findLifetimes } from './lifetimes.js';
import { findRanges } from './ranges.js';
import { bindRegisters } from './registers.js';
import { bindUnits, type UnitBinding } from './units.js';

/** The operations and states, over all schedules, that go to making and undoing single cuts. A count is repeatable. */
const BUDGET = 2500;
/** After this many further schedules, no operation of a limited class is chained. */
const COARSE_ROUNDS = 10;
const SIDES = ['after', 'before'] as const;

type Trial = Binding & Omit<UnitBinding, 'unitOf'>;

const scheduleOf = ({ machine }: Trial): Schedule => machine.schedule;
const reach = ({ misfits }: Pick<Trial, 'misfits'>): number => misfits[0]?.position ?? Infinity;

/** If even unchained operations do not suit their units, the result is too slow for the clock. */
export function shareUnits(flow: Flow, resources: Resources, search: BlockSearch): Binding {
  let budget = BUDGET;
  const tryWith = (cuts: Cuts): Trial => {
    const trial = trialOf(listSchedule(flow, resources, cuts, search));
    budget -= trial.unitOf.size + trial.machine.states.length;
    return trial;
  };
  let trial = tryWith(NO_CUTS);
  for (let round = 0; trial.misfits.length > 0;) {
    const { cuts } = scheduleOf(trial);
    const [{ operation, remedies }] = trial.misfits;
    const sides = budget > 0 ? remedies.filter((side) => !cuts[side].has(operation)) : [];
    if (sides.length > 0) {
      [trial] = sides
        .map((side) => tryWith({ ...cuts, [side]: new Set(cuts[side]).add(operation) }))
        .sort((a, b) => scheduleOf(a).steps - scheduleOf(b).steps || reach(b) - reach(a));
      continue;
    }
    const culprits = culpritsOf(trial, budget > 0 ? 0 : round++);
    if (culprits.length === 0) return trial;
    trial = tryWith({
      before: new Set([...cuts.before, ...culprits]),
      after: new Set([...cuts.after, ...culprits]),
    });
  }

  // A later cut may have made an earlier one needless.
  for (const side of SIDES)
    for (const operation of scheduleOf(trial).cuts[side]) {
      const { cuts, steps, lowerBound } = scheduleOf(trial);
      if (budget <= 0 || steps === lowerBound) return trial;
      const other = tryWith({ ...cuts, [side]: new Set([...cuts[side]].filter((cut) => cut !== operation)) });
      if (other.misfits.length === 0 && scheduleOf(other).steps <= steps) trial = other;
    }
  return trial;
}

/** Undefined if the units cannot be shared for this schedule. */
export function bindSchedule(schedule: Schedule): Binding | undefined {
  const trial = trialOf(schedule);
  return trial.misfits.length === 0 ? trial : undefined;
}

function trialOf(schedule: Schedule): Trial {
  const machine = buildMachine(schedule);
  const lifetimes = findLifetimes(machine);
  const ranges = findRanges([...schedule.blocks.values()].flatMap(({ operations }) => operations));
  const registerOf = bindRegisters(machine, lifetimes, ranges);
  const cheapest = bindUnits(machine, registerOf);
  const ordered = cheapest.misfits.length > 0 ? bindUnits(machine, registerOf, true) : cheapest;
  return {
    machine,
    lifetimes,
    ranges,
    registerOf,
    ...(reach(ordered) > reach(cheapest) ? ordered : cheapest),
  };
}

/** The operations to cut on both sides. One often makes room for the next, so the first rounds take few. */
function culpritsOf({ machine, unitOf, misfits, bystanders }: Trial, round: number): Computed[] {
  const { resources, cuts } = machine.schedule;
  const limited = [...unitOf.keys()].filter(
    (operation) => resources.units[classOf(operation)!] !== undefined,
  );
  const groups =
    round < COARSE_ROUNDS ? [misfits.map(({ operation }) => operation), bystanders, limited] : [limited];
  const culprits = groups
    .map((operations) => operations.filter((operation) => !SIDES.every((side) => cuts[side].has(operation))))
    .find(({ length }) => length > 0);
  return culprits?.slice(0, 8 ** round) ?? [];
}
