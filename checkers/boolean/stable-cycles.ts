// Cycles in which every state has one successor, by bounded paths: Khaled, Benhamou and Trinh, "Using Answer Set
// Programming to Deal with Boolean Networks and Attractor Computation", and Dubrova and Teslenko, "A SAT-Based
// Algorithm for Finding Attractors in Synchronous Boolean Networks".
import { Evaluator, stateText, type State } from '../../simulators/boolean/evaluator.js';
import type { Limits } from '../../solvers/limits.js';
import { andGate, equate, requireAtMostOne, xorGate } from '../../solvers/sat-gates.js';
import { SatSolver, type Literal } from '../../solvers/sat.js';
import { foldRules, type BooleanNetwork, type Update } from '../../spec/boolean/network.js';
import { ringOrder, ringProgram } from '../../spec/boolean/programs.js';
import { LimitError } from '../../spec/diagnostics.js';
import { withCommas } from '../../spec/words.js';
import { isNegativeRing, ringCycle } from './rings.js';

const MAX_VARIABLES = 1_000_000;
const MAX_EXCLUDED_BITS = 50_000_000;

/** The paths that move in each step, by the only step there is, and end outside the cycles found so far. */
class Paths {
  private readonly solver = new SatSolver();
  private readonly last: readonly Literal[];
  private first: readonly Literal[];
  private steps = 0;

  constructor(
    private readonly network: BooleanNetwork,
    private readonly update: Update,
    private readonly limits: Limits,
  ) {
    this.first = this.last = network.names.map(() => this.solver.fresh());
  }

  /** The last state of some path. */
  findEnd(): State | undefined {
    const { solver, limits } = this;
    if (!solver.solve(Infinity, () => limits.checkpoint(limits))) return undefined;
    return Uint8Array.from(this.last, (literal) => Number(solver.isTrue(literal)));
  }

  exclude(state: string): void {
    this.solver.addClause(this.last.map((literal, node) => literal ^ Number(state[node])));
  }

  /** New steps go before the first, so that what was learnt about the end stays true. */
  doubleLength(): void {
    const { solver, network } = this;
    for (const goal = 2 * this.steps || 1; this.steps < goal; this.steps++) {
      if (solver.variables > MAX_VARIABLES)
        throw new LimitError(`paths outside the cycles found are longer than ${withCommas(goal / 2)} steps`);
      const before = network.names.map(() => solver.fresh());
      const next = foldRules<Literal>(network, {
        zero: andGate(solver, []) ^ 1,
        node: (node) => before[node],
        not: (literal) => literal ^ 1,
        and: (a, b) => andGate(solver, [a, b]),
      });
      next.forEach((literal, node) => equate(solver, literal, this.first[node]));
      // A path whose last step moves has moved in every step.
      if (this.steps === 0 || this.update === 'async') {
        const changes = before.map((literal, node) => xorGate(solver, literal, this.first[node]));
        solver.addClause(changes);
        if (this.update === 'async') requireAtMostOne(solver, changes);
      }
      this.first = before;
      this.limits.work(before.length + network.left.length);
    }
  }
}

/**
 * Every stable cycle of two or more states, each in the order of its steps. With the fixed points these are all
 * synchronous attractors. An asynchronous attractor in which some state has two successors is left out.
 */
export function stableCycles(network: BooleanNetwork, update: Update, limits: Limits): string[][] {
  const known = new Set<string>();
  const record = (state: string): string => {
    limits.reached(known.add(state).size, 0);
    if (known.size * state.length > (isRing ? 10 : 1) * MAX_EXCLUDED_BITS)
      throw new LimitError(`the cycles have more than ${withCommas(known.size)} states`);
    return state;
  };
  const isRing = update === 'async' && ringOrder(network) !== undefined;
  if (isRing)
    return isNegativeRing(network)
      ? [Array.from(ringCycle(network, ringProgram(network), limits), ({ state }) => record(state))]
      : [];

  const evaluator = new Evaluator(network);
  const successor = (state: State): State | undefined => {
    limits.work(state.length + network.left.length);
    const next = evaluator.step(state);
    const changes = next.reduce((sum, bit, node) => sum + (bit ^ state[node]), 0);
    return changes === 0 || (changes > 1 && update === 'async') ? undefined : next;
  };
  /** Walks on until a state repeats, as Brent does, and returns it. */
  const stateOnCycle = (start: State): State | undefined => {
    let mark = start;
    for (let state = successor(start), steps = 1; state; state = successor(state), steps++) {
      if (state.every((bit, node) => bit === mark[node])) return state;
      if (steps * state.length > MAX_EXCLUDED_BITS)
        throw new LimitError(`a path does not repeat a state in ${withCommas(steps)} steps`);
      if ((steps & (steps - 1)) === 0) mark = state;
    }
    return undefined;
  };

  const cycles: string[][] = [];
  const paths = new Paths(network, update, limits);
  paths.doubleLength();
  for (let end = paths.findEnd(); end; end = paths.findEnd()) {
    const cycle: string[] = [];
    for (let state = stateOnCycle(end); state && !known.has(stateText(state)); state = successor(state))
      cycle.push(record(stateText(state)));
    for (const state of cycle) paths.exclude(state);
    if (cycle.length > 0) cycles.push(cycle);
    else paths.doubleLength();
  }
  return cycles;
}
