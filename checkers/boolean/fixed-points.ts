// The states that every rule leaves as they are. They are the same under both updates.
import { Evaluator } from '../../simulators/boolean/evaluator.js';
import { stableModels } from '../../solvers/asp/models.js';
import type { Limits } from '../../solvers/limits.js';
import { defineAnd } from '../../solvers/sat-gates.js';
import { SatSolver } from '../../solvers/sat.js';
import { inputsOf, nodeCount, toAndNot, type AndNotNetwork } from '../../spec/boolean/and-not.js';
import { TRUE, type BooleanNetwork, type Literal } from '../../spec/boolean/network.js';
import { fixedPointProgram, statesOf } from '../../spec/boolean/programs.js';
import { withCommas } from '../../spec/words.js';
import { reduceAndNot, substituteBack, type Reduction } from './and-not-reduction.js';
import { countFixedPoints } from './count-fixed.js';

export type FixedMethod = 'asp' | 'and-not' | 'count';

export interface FixedPoints {
  readonly count: bigint;
  /** Sorted. Each has passed `assertFixed`. */
  readonly states: readonly string[];
  /** The method that gave the count. */
  readonly method: FixedMethod;
  /** The nodes that the AND-NOT reduction left. */
  readonly remainder?: number;
}

export interface FixedRequest {
  readonly method: FixedMethod | 'auto';
  /** The most states to return. */
  readonly list: number;
}

const LANES = 32;
/** The automatic method meets at least this many fixed points before it turns to counting. */
const MIN_ENUMERATED = 1000;
const PROBED = { vertices: 64, conflicts: 200 };

/** Checks the first `used` of 32 states against the network itself, which shares nothing with the searches. */
export function assertFixed(evaluator: Evaluator, lanes: Int32Array, used: number): void {
  const mask = -1 >>> (LANES - used);
  if (evaluator.stepLanes(lanes).some((word, node) => ((word ^ lanes[node]) & mask) !== 0))
    throw new Error('a state that was found as a fixed point is none');
}

/** Up to `list` fixed points by their texts, from solutions of the reduced network. */
class Listing {
  readonly states: string[] = [];
  private readonly evaluator: Evaluator;
  private readonly words: Int32Array;
  private used = 0;

  constructor(
    private readonly network: BooleanNetwork,
    private readonly reduction: Reduction,
  ) {
    this.evaluator = new Evaluator(network);
    this.words = new Int32Array(reduction.kept.length + reduction.removed.length);
  }

  add(solver: SatSolver): void {
    const { kept } = this.reduction;
    for (let vertex = 1; vertex < kept.length; vertex++)
      if (solver.isTrue(2 * vertex)) this.words[kept[vertex]] |= 1 << this.used;
    if (++this.used === LANES) this.flush();
  }

  flush(): void {
    if (this.used === 0) return;
    substituteBack(this.reduction, this.words);
    const lanes = this.words.subarray(1, 1 + this.network.names.length);
    assertFixed(this.evaluator, lanes, this.used);
    const [digits, decoder] = [new Uint8Array(lanes.length), new TextDecoder()];
    for (let lane = 0; lane < this.used; lane++) {
      for (let node = 0; node < lanes.length; node++) digits[node] = 0x30 + ((lanes[node] >> lane) & 1);
      this.states.push(decoder.decode(digits));
    }
    this.words.fill(0);
    this.used = 0;
  }
}

/**
 * Some literals that are 1 in every fixed point. The count learns nothing from conflicts, so the solver is asked
 * about the vertices that most gates read, such as a memory's write enable.
 */
function forcedLiterals({ first, inputs }: AndNotNetwork, solver: SatSolver, limits: Limits): Literal[] {
  const readers = new Int32Array(first.length - 1);
  for (const literal of inputs) readers[literal >> 1]++;
  return [...readers.keys()]
    .sort((a, b) => readers[b] - readers[a])
    .slice(0, PROBED.vertices)
    .flatMap((vertex) => [2 * vertex, 2 * vertex + 1])
    .filter((literal) => {
      limits.checkpoint(limits);
      return solver.solve(PROBED.conflicts, undefined, [literal ^ 1]) === false;
    });
}

function byReduction(network: BooleanNetwork, { method, list }: FixedRequest, limits: Limits): FixedPoints {
  const reduction = reduceAndNot(toAndNot(network), limits);
  const { reduced } = reduction;
  const remainder = nodeCount(reduced);
  // The solver's variables are the vertices, so the two have the same literals.
  const solver = new SatSolver();
  for (let vertex = 0; vertex <= remainder; vertex++) solver.fresh();
  solver.add(TRUE);
  for (let vertex = 1; vertex <= remainder; vertex++) {
    defineAnd(solver, 2 * vertex, [...inputsOf(reduced, vertex)]);
    limits.work();
  }
  const most = method === 'and-not' ? Infinity : method === 'auto' ? Math.max(list, MIN_ENUMERATED) : list;
  const listing = new Listing(network, reduction);
  let found = 0;
  for (const search = solver.models(() => limits.checkpoint(limits)); !search.next().done;) {
    if (++found > most) break;
    if (found <= list) listing.add(solver);
    limits.work(found <= list ? network.names.length : remainder);
    if (method === 'and-not') limits.reached(found, 0);
  }
  listing.flush();
  const states = listing.states.sort();
  if (found <= most && method !== 'count')
    return { count: BigInt(found), states, method: 'and-not', remainder };
  limits.advice = `there are at least ${withCommas(found)} fixed points`;
  const count = countFixedPoints(reduced, limits, forcedLiterals(reduced, solver, limits));
  if (found > most ? count < found : count !== BigInt(found))
    throw new Error('the count of the fixed points disagrees with their list');
  return { count, states, method: 'count', remainder };
}

function byStableModels(network: BooleanNetwork, list: number, limits: Limits): FixedPoints {
  const encoded = fixedPointProgram(network);
  const evaluator = new Evaluator(network);
  const states: string[] = [];
  let found = 0;
  for (const model of stableModels(encoded.program, limits)) {
    limits.reached(++found, 0);
    if (found > list) continue;
    const [state] = statesOf(encoded, model);
    assertFixed(evaluator, Int32Array.from(state, Number), 1);
    states.push(state);
  }
  return { count: BigInt(found), states: states.sort(), method: 'asp' };
}

export function fixedPoints(network: BooleanNetwork, request: FixedRequest, limits: Limits): FixedPoints {
  return request.method === 'asp'
    ? byStableModels(network, request.list, limits)
    : byReduction(network, request, limits);
}
