// A module as a network of timed automata: one for each unit, with an edge for each path and meeting.
import { usageOf } from '../../../checkers/atlantif/static/usage.js';
import { actionsIn, intervalsIn, type Module } from '../../../spec/atlantif/module.js';
import { asRational } from '../../../spec/atlantif/values.js';
import type { Diagnostics } from '../../../spec/diagnostics.js';
import type { Rational } from '../../../spec/timed/rational.js';
import type { TimedNetwork } from '../../../spec/uppaal/network.js';
import { timeScale, warnOfCommonChanges } from '../caveats.js';
import { branchesOf, type Branch } from './branches.js';
import { Declarations } from './declarations.js';
import { Meetings, type Meeting, type Way } from './meetings.js';
import { Process } from './process.js';
import { Rendezvous, type Surroundings } from './rendezvous.js';
import { Symbolic } from './symbolic.js';
import { areExhaustive } from './terms.js';

/** Warns wherever the network behaves differently from the module. Throws an `InputError` if there is none. */
export function toTimedNetwork(module: Module, diagnostics: Diagnostics): TimedNetwork {
  warnOfCommonChanges(module, diagnostics, 'UPPAAL');
  const declarations = new Declarations(module, diagnostics);
  const symbolic = new Symbolic(
    declarations,
    diagnostics,
    timeScale(constantTimes(module), module, diagnostics, 'UPPAAL'),
  );
  const units = module.units.filter(({ states }) => states.length > 0);
  const processes = new Map(units.map((unit) => [unit.index, new Process(module, unit, declarations)]));
  const branches = new Map(
    units.map((unit) => [unit.index, branchesOf(module, unit, symbolic, diagnostics)]),
  );
  const changing = new Set(
    units.flatMap(usageOf).flatMap(({ writes }) => writes.map(({ variable }) => variable)),
  );
  const around = { module, declarations, diagnostics, processes, changing };
  const meetings = new Meetings(declarations, symbolic, diagnostics);

  /** The branches that have a deadline, and whether each is sure to be possible at it. */
  const deadlines = new Map<Branch, boolean>();
  for (const [gate, synchronizer] of module.synchronizers.entries()) {
    const onGate = (unit: number): Branch[] =>
      branches.get(unit)!.filter(({ communication }) => communication.gate === gate);
    const sends = (unit: number): number => Number(onGate(unit).some(({ sent }) => sent.some(Boolean)));
    for (const members of synchronizer.sets) {
      const set = members.toSorted((a, b) => sends(b) - sends(a));
      for (const meeting of meetings.of(synchronizer, set.map(onGate))) {
        const rendezvous = new Rendezvous(around, synchronizer, set, meeting);
        rendezvous.addEdges();
        if (!rendezvous.isUrgent) noteDeadlines(around, meeting, deadlines);
      }
    }
  }
  for (const [branch, isSure] of deadlines) {
    const { gate, span } = branch.communication;
    processes.get(branch.unit)!.limit(branch, branch.window.at(-1)!.to!.time);
    if (!isSure)
      diagnostics.warning(
        span,
        `in UPPAAL this 'must' stops time at its deadline even if '${module.synchronizers[gate].gate}' cannot happen then`,
        'that can add timelocks, and hide what the module does later; the export to TINA keeps the meaning',
      );
  }
  return {
    automata: Array.from(processes.values(), (process) => process.build()),
    declarations: declarations.lines,
  };
}

function constantTimes({ units }: Module): Rational[] {
  return units
    .flatMap(({ states }) => states.flatMap(({ action }) => actionsIn(action)))
    .flatMap((action) => {
      if (action.kind === 'wait') return [action.delay];
      return action.kind === 'communicate' && action.window
        ? intervalsIn(action.window).flatMap(({ low, high }) => [low, high])
        : [];
    })
    .flatMap((time) => (time?.kind === 'constant' ? [asRational(time.value)] : []));
}

function noteDeadlines(
  { processes }: Surroundings,
  { ways }: Meeting,
  deadlines: Map<Branch, boolean>,
): void {
  const isAlwaysReady = (own: readonly Way[]): boolean => {
    const timeless = own.filter(
      ({
        branch: {
          window: [{ from, to }],
        },
      }) => from.time.high === 0 && !from.isOpen && !to,
    );
    return processes
      .get(own[0].branch.unit)!
      .places.every((place) =>
        areExhaustive(
          timeless
            .filter(({ branch }) => branch.state === place)
            .map(({ branch, guards }) => [...branch.path.guards, ...guards]),
        ),
      );
  };
  for (const own of ways)
    for (const branch of new Set(own.map((way) => way.branch))) {
      if (!branch.communication.isMust || !branch.window.at(-1)!.to || deadlines.get(branch)) continue;
      const goesOn = areExhaustive(own.filter((way) => way.branch === branch).map(({ guards }) => guards));
      deadlines.set(branch, goesOn && ways.every((other) => other === own || isAlwaysReady(other)));
    }
}
