import { atRandom, scripted } from '../../simulators/tdma/choices.js';
import {
  roundTime,
  runTdma,
  type TdmaRun,
  type Violation,
  type ViolationKind,
} from '../../simulators/tdma/run.js';
import type { Limits } from '../../solvers/limits.js';
import { LimitError } from '../../spec/diagnostics.js';
import type { VerdictName } from '../../spec/lts/verdict.js';
import type { TdmaSystem } from '../../spec/tdma/system.js';
import { PARTS } from '../../spec/tdma/trace.js';
import { Decomposition, type ExploredPart } from './decompose.js';
import { supremum, type Finding } from './findings.js';
import { witnessOf } from './witness.js';

export interface FlowVerdict {
  /** The supremum in ticks. It is infinite if a packet may be stuck or pass the `horizon`, and absent if none is sent. */
  readonly worstLatency?: number;
  readonly isAttained?: boolean;
  readonly horizon?: number;
  readonly violations: readonly ViolationKind[];
  /** A run whose last arrival has the worst latency or nearly so, or in which a packet does not arrive. */
  witness(): TdmaRun | undefined;
}

export interface Failure {
  readonly violation: Violation;
  readonly run: TdmaRun;
}

export interface Verification {
  readonly verdict: VerdictName;
  /** Absent if a limit was hit. */
  readonly flows?: readonly FlowVerdict[];
  readonly failure?: Failure;
  readonly limit?: string;
  readonly states: number;
  /** The groups of flows that were explored together. */
  readonly groups: readonly (readonly number[])[];
}

const TRIALS = { runs: 12, rounds: 12, mostIntervals: 2000 };

/**
 * Decides latency, throughput and deadlock. Every failure has been replayed in the simulator. A part that fails is
 * explored on for its worst latencies, up to `patience` states.
 */
export function verify(system: TdmaSystem, limits: Limits, patience = Infinity): Verification {
  const decomposition = new Decomposition(system, limits, patience);
  let limit: string | undefined;
  try {
    decomposition.run();
  } catch (error) {
    if (!(error instanceof LimitError)) throw error;
    limit = error.message;
  }

  const { parts, states } = decomposition;
  const common = { states, groups: parts.map(({ part }) => part.flows), limit };
  const failure =
    firstFailure(system, parts, limit === undefined) ?? (limit ? failureByChance(system, 1) : undefined);
  // A part that failed by itself may be saved by those it meets, so impatience must not cost the verdict.
  if (!failure && patience < Infinity && parts.some(({ exploration }) => exploration.hasFailed))
    return verify(system, limits);
  if (limit) return { ...common, verdict: failure ? 'fails' : 'unknown', failure };
  const flows = system.flows.map((_, flow) =>
    flowVerdict(
      system,
      parts.find(({ part }) => part.flows.includes(flow))!,
      flow,
    ),
  );
  return { ...common, verdict: failure ? 'fails' : 'holds', flows, failure };
}

function faultsOf({ part, exploration }: ExploredPart, index: number): [ViolationKind, Finding][] {
  const { stuck, overrun, slowest, lost } = exploration.flows[index];
  const late = slowest && supremum(slowest).ticks > part.system.flows[index].latency ? slowest : lost;
  const faults = Object.entries({ deadlock: stuck, throughput: overrun, latency: late });
  return faults.filter(([, finding]) => finding) as [ViolationKind, Finding][];
}

function replay(system: TdmaSystem, { part, exploration }: ExploredPart, finding: Finding): TdmaRun {
  const { script, until } = witnessOf(exploration.semantics, finding);
  return runTdma(
    system,
    scripted(system.cores.map((_, core) => script[part.cores.indexOf(core)] ?? [])),
    until,
  );
}

/** After a search that was cut short, a part may yet meet others, and then its findings need not replay. */
function firstFailure(
  system: TdmaSystem,
  parts: readonly ExploredPart[],
  mustReplay: boolean,
): Failure | undefined {
  for (const wanted of ['deadlock', 'throughput', 'latency']) {
    for (const explored of parts) {
      for (const [index, flow] of explored.part.flows.entries()) {
        const finding = faultsOf(explored, index).find(([kind]) => kind === wanted)?.[1];
        if (!finding) continue;
        const run = replay(system, explored, finding);
        const violation = run.violations.find(({ kind, packet }) => kind === wanted && packet.flow === flow);
        if (violation) return { violation, run };
        if (mustReplay) throw new Error(`a failure of ${wanted} does not replay in the simulator`);
      }
    }
  }
  return undefined;
}

function flowVerdict(system: TdmaSystem, explored: ExploredPart, flow: number): FlowVerdict {
  const index = explored.part.flows.indexOf(flow);
  const { slowest, stuck, lost } = explored.exploration.flows[index];
  const violations = faultsOf(explored, index).map(([kind]) => kind);
  const shown = stuck ?? lost ?? slowest;
  const witness = (): TdmaRun | undefined => shown && replay(system, explored, shown);
  if (stuck || lost)
    return {
      worstLatency: Infinity,
      horizon: stuck ? undefined : explored.exploration.horizons[index],
      violations,
      witness,
    };
  const worst = slowest && supremum(slowest);
  return { worstLatency: worst?.ticks, isAttained: worst?.isAttained, violations, witness };
}

/** A few random runs. They find most failures far sooner than a search does. */
export function failureByChance(system: TdmaSystem, seed: number): Failure | undefined {
  const shortest = system.flows.reduce((least, flow) => Math.min(least, flow.interval), Infinity);
  const length =
    PARTS * Math.min(TRIALS.rounds * roundTime(system), TRIALS.mostIntervals * shortest, 2 ** 31);
  for (let trial = 0; trial < TRIALS.runs; trial++) {
    const runUntil = (until: number, keep: number): TdmaRun =>
      runTdma(system, atRandom(system, TRIALS.runs * seed + trial), until, { keep });
    const [found] = runUntil(length, 0).violations;
    if (!found) continue;
    const run = runUntil(found.time, Infinity);
    return { violation: run.violations[0], run };
  }
  return undefined;
}
