// From a finding in the zone graph to the choices and times of one run that shows it.
import { atMost, below, Dbm, isStrict, limitOf, UNBOUNDED, type Difference } from '../../solvers/dbm.js';
import { solveDifferences, type Inequality } from '../../solvers/differences.js';
import { LimitError } from '../../spec/diagnostics.js';
import { PARTS, type Choice, type Script } from '../../spec/tdma/trace.js';
import { momentsOf, later, ORIGIN, type Moment, type Step } from './configuration.js';
import type { Finding } from './findings.js';
import type { Semantics } from './semantics.js';
import { guarded, momentsAfter } from './zones.js';

/** Where a supremum is not attained, the witness comes within a few hundredths of a tick of it. */
const LEAST_SCALE = 100;

export interface Witness {
  readonly script: Script;
  /** In parts of a tick. */
  readonly until: number;
}

/** That the packet is as old as it can be, or less than a tick short of that. */
function goalOf({ step, age }: Finding): Difference[] {
  if (!age || age.bound === UNBOUNDED) return [];
  const limit = step.at.offset - limitOf(age.bound);
  return [
    {
      left: age.sent,
      right: step.at.variable,
      bound: isStrict(age.bound) ? below(limit + 1) : atMost(limit),
    },
  ];
}

/** The points from which a step can be taken and leads into `after`. */
function before(size: number, step: Step, after: readonly Difference[]): Difference[] {
  const zone = guarded(Dbm.everything(size), step)!;
  zone.constrainAll(after);
  return zone.select([...Array(size).keys()]).differences();
}

/** Goes backwards with the points that lead to the goal, to learn which half of each union they are in. */
function pathTo(semantics: Semantics, finding: Finding): Step[] {
  const path = [finding.step];
  let { node } = finding;
  let wanted = before(node.zone.size, finding.step, goalOf(finding));
  for (;;) {
    while (node.halves)
      node = node.halves[0].zone.clone().constrainAll(wanted) ? node.halves[0] : node.halves[1];
    const { parent } = node;
    if (!parent) return path.reverse();
    const step = semantics.steps(parent.configuration, parent.zone)[node.step!];
    const moments = momentsAfter(step);
    const earlier = wanted.map(({ left, right, bound }) => ({
      left: moments[left].variable,
      right: moments[right].variable,
      bound: bound - 2 * (moments[left].offset - moments[right].offset),
    }));
    path.push(step);
    [node, wanted] = [parent, before(parent.zone.size, step, earlier)];
  }
}

export function witnessOf(semantics: Semantics, finding: Finding): Witness {
  // Every date of the run is the start of time, or the end of some wait, plus a number of ticks.
  let dates = momentsOf(semantics.initial(), ORIGIN);
  let [unknowns, end, sent] = [1, ORIGIN, ORIGIN];
  const dateOf = ({ variable, offset }: Moment): Moment => later(dates[variable], offset);
  const inequalities: Inequality[] = [];
  const times: Moment[] = [];
  const picks: { core: number; action: number; at: Moment; waitsUntil?: Moment }[] = [];
  for (const step of pathTo(semantics, finding)) {
    const { event } = step;
    end = dateOf(step.at);
    times.push(end);
    if (event.kind === 'enter') {
      if (event.waits) dates.push({ variable: unknowns++, offset: 0 });
      picks.push({
        core: event.core,
        action: event.action,
        at: end,
        waitsUntil: event.waits ? dates.at(-1) : undefined,
      });
    }
    for (const { left, right, bound } of step.guards) {
      const limit = limitOf(bound) - dates[left].offset + dates[right].offset;
      inequalities.push({
        left: dates[left].variable,
        right: dates[right].variable,
        limit,
        strict: isStrict(bound),
      });
    }
    if (step === finding.step && finding.age) sent = dates[finding.age.sent];
    dates = momentsAfter(step).map(dateOf);
  }
  const widest = finding.age && ([end.variable, sent.variable] as const);
  const solution = solveDifferences(unknowns, inequalities, { widest, leastScale: LEAST_SCALE });
  if (!solution) throw new Error('no times fit a path of the zone graph');
  if (solution.scale > PARTS) throw new LimitError('the witness needs finer times than the simulator keeps');
  const timeOf = ({ variable, offset }: Moment): number =>
    solution.values[variable] * (PARTS / solution.scale) + offset * PARTS;
  const script = semantics.system.cores.map((): Choice[] => []);
  for (const { core, action, at, waitsUntil } of picks)
    script[core].push({ action, wait: waitsUntil && timeOf(waitsUntil) - timeOf(at) });
  // Cores pick and send ahead of time in the zone graph, and a deadlock may be certain only once they really have.
  const isDeadlock = finding.step.event.kind === 'turn' && !finding.age;
  return {
    script,
    until: (isDeadlock ? times : [end]).reduce((last, time) => Math.max(last, timeOf(time)), 0),
  };
}
