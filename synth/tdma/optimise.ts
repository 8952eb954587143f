import { failureByChance, verify, type Verification } from '../../checkers/tdma/verify.js';
import { Effort, type SearchLimits } from '../../solvers/effort.js';
import { Limits } from '../../solvers/limits.js';
import { LimitError } from '../../spec/diagnostics.js';
import { Random } from '../../spec/random.js';
import { gcd, longestTime, MAX_TICKS, refined, type TdmaSystem } from '../../spec/tdma/system.js';
import { Aligner } from './align.js';
import { deadlineMonotonicTables } from './deadline-monotonic.js';
import { roundRobin, withSpareTimeShared } from './generous.js';
import { obstacles, type Obstacle } from './obstacles.js';

export interface OptimiseOptions extends SearchLimits {
  /** Slots and hop times in whole units of time. */
  readonly integer: boolean;
  readonly fixedClock: boolean;
  /** At each hop time. */
  readonly iterations: number;
  /** For each verification. */
  readonly limits: Limits;
  readonly onAttempt?: (hopTime: number) => void;
}

export interface VerifiedTable {
  readonly system: TdmaSystem;
  readonly verification: Verification;
  readonly method: 'deadline-monotonic' | 'phase-aligned' | 'round-robin' | 'given';
}

export interface Optimisation {
  readonly table?: VerifiedTable;
  /** What rules out the system's own hop time, if that could be proved. */
  readonly obstacle?: Obstacle;
  /** Whether no longer hop time, up to the system's own, can have a table. */
  readonly optimal: boolean;
  /** Without a table: the flow that stood in the way most, and how. */
  readonly hardest?: Setback;
}

export interface Setback {
  readonly flow: number;
  readonly cause: 'room' | 'latency' | 'throughput' | 'deadlock';
}

const TIGHTENING_ROUNDS = 8;
/** Deadline-monotonic tables let flows block each other, which can make them very dear to verify. */
const UNALIGNED_STATES = 50_000;
const LONG_SHOT_STATES = 10_000;
const PLANS = 5;
/** The moves in each slot of the round-robin tables that are tried. */
const ROUND_ROBIN_MOVES = [1, 1, 1, 1, 2, 2, 4];
const MOST_HALVINGS = 8;
const HOP_DIGITS = 3;

const hopTimeOf = ({ hopTime, scale }: TdmaSystem): number => hopTime / scale;

/** Finds slots that pass verification, at the longest hop time that it can. */
export function optimise(system: TdmaSystem, options: OptimiseOptions): Optimisation {
  const search = new Search(options);
  const [tightest] = obstacles(system);
  const ceiling = Math.min(system.hopTime, tightest?.longestHop ?? Infinity);
  const obstacle = ceiling < system.hopTime ? tightest : undefined;
  const table = obstacle ? undefined : search.attempt(system);
  if (table) return { table, optimal: true };
  const firstSetback = search.hardest;
  const lowered = options.fixedClock || ceiling === 0 ? undefined : search.lower(system, ceiling);
  if (!lowered)
    return { obstacle, optimal: false, hardest: options.fixedClock ? firstSetback : search.hardest };
  const hopTime = hopTimeOf(lowered.system) * system.scale;
  const best = options.integer ? system.scale * Math.floor(ceiling / system.scale) : ceiling;
  return { table: lowered, obstacle, optimal: hopTime >= best * (1 - 1e-9), hardest: firstSetback };
}

class Search {
  hardest?: Setback;
  /** Why the last table that may have been right was not verified. */
  private limit?: string;

  constructor(private readonly options: OptimiseOptions) {}

  /** Tries the ceiling that the obstacles leave. Failing that, halves the hop time until a table is found, and bisects. */
  lower(given: TdmaSystem, ceiling: number): VerifiedTable | undefined {
    const highest = ceiling < given.hopTime ? this.withHopTime(given, ceiling / given.scale) : undefined;
    let table = highest && this.attempt(highest);
    if (table) return table;
    let [works, fails] = [0, hopTimeOf(highest ?? given)];
    for (let halvings = 0; halvings < MOST_HALVINGS && !this.isLate(); halvings += Number(!table)) {
      const system = this.withHopTime(given, (works + fails) / 2);
      if (!system || hopTimeOf(system) <= works) break;
      const result = this.attempt(system);
      if (result) [table, works] = [result, hopTimeOf(system)];
      else fails = hopTimeOf(system);
    }
    if (!table && this.limit) throw new LimitError(this.limit);
    return table;
  }

  attempt(system: TdmaSystem): VerifiedTable | undefined {
    const { integer, onAttempt, fixedClock } = this.options;
    const grain = integer ? system.scale : 1;
    onAttempt?.(hopTimeOf(system));
    const loop = deadlineMonotonicTables(system, grain, TIGHTENING_ROUNDS);
    for (let turn = loop.next(); !turn.done;) {
      const result = this.judge({ ...system, wheels: turn.value }, 'deadline-monotonic', UNALIGNED_STATES);
      if (result && 'method' in result) return result;
      if (!result) break;
      turn = loop.next(result.flow);
    }
    this.limit = undefined;
    const hasRelays = system.flows.some(({ from }) => system.flows.some(({ to }) => to === from));
    const aligned =
      this.align(system, grain, false) ?? (hasRelays ? this.align(system, grain, true) : undefined);
    if (aligned) return aligned;
    const edges = system.wheels.flatMap((wheel) =>
      wheel ? [wheel.period, ...wheel.slots.flatMap(({ at, length }) => [at, length])] : [],
    );
    const given =
      edges.length > 0 && edges.every((edge) => edge % grain === 0) && this.judge(system, 'given');
    if (given && 'method' in given) return given;
    const random = new Random(this.options.seed);
    for (const moves of ROUND_ROBIN_MOVES) {
      const table = this.attemptUnaligned(
        { ...system, wheels: roundRobin(system, grain, moves, random) },
        'round-robin',
      );
      if (table) return table;
    }
    if (this.limit && fixedClock) throw new LimitError(this.limit);
    return undefined;
  }

  /** A long shot: if it cannot be verified cheaply, that is no reason to give for having no table. */
  private attemptUnaligned(system: TdmaSystem, method: VerifiedTable['method']): VerifiedTable | undefined {
    const { limit } = this;
    const result = this.isLate() ? undefined : this.judge(system, method, LONG_SHOT_STATES);
    this.limit = limit;
    return result && 'method' in result ? result : undefined;
  }

  private align(system: TdmaSystem, grain: number, isHopeful: boolean): VerifiedTable | undefined {
    const { seed, iterations, deadline, poll } = this.options;
    const aligner = new Aligner(
      system,
      grain,
      new Random(seed),
      new Effort(iterations, deadline, poll),
      isHopeful,
    );
    let patience = system.flows.map(() => 1);
    for (let plans = 0; plans < PLANS; plans++) {
      const wheels = aligner.search(patience);
      if (!wheels && plans === 0 && !isHopeful)
        this.hardest = { flow: aligner.setbacks.indexOf(Math.max(...aligner.setbacks)), cause: 'room' };
      const result = wheels && this.judge({ ...system, wheels }, 'phase-aligned');
      if (!result || 'method' in result) return result;
      const spread = withSpareTimeShared({ ...system, wheels: wheels! }, grain);
      const generous = this.attemptUnaligned({ ...system, wheels: spread }, 'phase-aligned');
      if (generous) return generous;
      if (isHopeful) continue;
      // The plan met the flow's own needs, so a receiver held it up. It and all that its receiver waits for must hurry.
      this.hardest = result;
      const { to } = system.flows[result.flow];
      patience = patience.map((share, flow) => (system.flows[flow].to === to ? 0.6 * share : share));
    }
    return undefined;
  }

  /** The table if it holds, a flow that fails if there is one, and nothing at a limit. */
  private judge(
    system: TdmaSystem,
    method: VerifiedTable['method'],
    maxStates = Infinity,
  ): VerifiedTable | Setback | undefined {
    const { limits } = this.options;
    const checkpoint = (spent: Limits): void => {
      limits.checkpoint(spent);
      if (this.isLate()) throw new LimitError('the time limit passed');
    };
    let failure = failureByChance(system, this.options.seed);
    if (!failure) {
      const verification = verify(system, new Limits(Math.min(maxStates, limits.maxStates), checkpoint), 0);
      if (verification.verdict === 'holds') return { system, verification, method };
      this.limit = verification.failure
        ? undefined
        : verification.limit && `a table could not be verified, since ${verification.limit}`;
      failure = verification.failure;
    }
    return failure && { flow: failure.violation.packet.flow, cause: failure.violation.kind };
  }

  private isLate(): boolean {
    this.options.poll?.();
    return performance.now() > (this.options.deadline ?? Infinity);
  }

  /** The system with a hop time rounded down to a few digits, in ticks fine enough for that. */
  private withHopTime(system: TdmaSystem, hopTime: number): TdmaSystem | undefined {
    const finest = this.options.integer ? 0 : Math.max(0, HOP_DIGITS - 1 - Math.floor(Math.log10(hopTime)));
    for (let decimals = finest; decimals >= 0; decimals--) {
      const units = Math.floor(hopTime * 10 ** decimals * (1 + 1e-12));
      const common = gcd(units, 10 ** decimals);
      const denominator = 10 ** decimals / common;
      const finer = refined(system, denominator / gcd(denominator, system.scale));
      if (units > 0 && longestTime(finer) <= MAX_TICKS)
        return { ...finer, hopTime: (units / common) * (finer.scale / denominator) };
    }
    return undefined;
  }
}
