// Synchronous cycles: following one state to its cycle, and telling the cycles of a set apart.
import { FALSE, TRUE, type Edge } from '../../../solvers/bdd/bdd.js';
import { fold } from '../../../solvers/bdd/inspect.js';
import { withCommas } from '../../../spec/words.js';
import type { State, SymbolicNetwork } from '../symbolic.js';
import { RoomError } from './budget.js';
import { Census } from './census.js';

/** The most states that are visited one by one. */
const MAX_VISITED = 2 ** 30;
/** Up to this many states, visiting them is quicker than working on sets. */
const FEW_STATES = 20_000n;
/** Cycles that are longer than this are not told apart as sets. */
const MAX_SYMBOLIC_PERIOD = 256;

export function checkVisits(net: SymbolicNetwork, states: number | bigint): void {
  const most = Math.min(MAX_VISITED, net.options.limits?.maxStates ?? Infinity);
  if (states > most) throw new RoomError(`following the cycles takes more than ${withCommas(most)} states`);
}

export const keyOf = (state: State): string => Reflect.apply(String.fromCharCode, undefined, state);

function isSame(a: State, b: State): boolean {
  for (let node = 0; node < a.length; node++) if (a[node] !== b[node]) return false;
  return true;
}

/** Moves a state along its trajectory, in two buffers. */
export class Trajectory {
  state: State;
  private spare: State;

  constructor(
    private readonly net: SymbolicNetwork,
    start: State,
  ) {
    [this.state, this.spare] = [start.slice(), start.slice()];
  }

  step(): State {
    const next = this.net.successor(this.state, this.spare);
    this.net.options.limits?.work(next.length / 4);
    this.spare = this.state;
    return (this.state = next);
  }
}

/** A state of the cycle that a state runs into, and its length, by Brent's method. */
export function cycleFrom(net: SymbolicNetwork, start: State): { seed: State; period: number } {
  const hare = new Trajectory(net, start);
  for (let stride = 1; ; stride *= 2) {
    checkVisits(net, stride >> 1);
    const seed = hare.state.slice();
    for (let period = 1; period <= stride; period++) if (isSame(hare.step(), seed)) return { seed, period };
  }
}

/** The first `count` states from one on. */
export function statesFrom(net: SymbolicNetwork, start: State, count: number): State[] {
  const walk = new Trajectory(net, start);
  return Array.from({ length: count }, (_, step) => (step === 0 ? start : walk.step().slice()));
}

/** Counts the cycles of a set that consists of cycles. */
export function splitIntoCycles(net: SymbolicNetwork, set: Edge, mostListed: number): Census {
  const { bdd } = net;
  const census = new Census(mostListed);
  const mark = bdd.mark();
  const done = new Set<number>();
  // The states that are back after p steps go together, once those with a period that divides p have gone.
  for (let period = 1; period <= MAX_SYMBOLIC_PERIOD && net.count(set) > FEW_STATES;) {
    for (let divisor = 1; divisor <= period; divisor++) {
      if (period % divisor !== 0 || done.size === done.add(divisor).size) continue;
      const returning = returningAfter(net, set, divisor);
      census.tally(BigInt(divisor), net.count(returning) / BigInt(divisor));
      listCycles(net, returning, divisor, census);
      bdd.release(mark, [(set = bdd.without(set, returning))]);
    }
    if (set !== FALSE) period = cycleFrom(net, net.pick(set)).period;
  }
  visitCycles(net, set, census);
  bdd.release(mark);
  return census;
}

function returningAfter(net: SymbolicNetwork, set: Edge, steps: number): Edge {
  const { bdd } = net;
  return bdd.scope(() => {
    // Each node's value, as a function of the state of the set where the trajectory began.
    const start = net.nodes.map((node) => bdd.constrain(net.isOn(node), set));
    let values = start;
    for (let [step, mark] = [0, bdd.mark()]; step < steps; step++, bdd.release(mark, values)) {
      const before = values;
      values = net.rules.map((rule) =>
        fold(bdd, rule, [FALSE, TRUE], (variable, high, low) => bdd.ite(before[variable >> 1], high, low)),
      );
    }
    return net.settled(
      net.nodes.map((node) => bdd.iff(values[node], start[node])),
      set,
    );
  });
}

function listCycles(net: SymbolicNetwork, set: Edge, period: number, census: Census): void {
  const seen = new Set<string>();
  for (const seed of net.eachState(set)) {
    if (census.room === 0) return;
    if (seen.has(seed.join(''))) continue;
    census.list(seed, BigInt(period));
    if (period > 1) for (const state of statesFrom(net, seed, period)) seen.add(state.join(''));
  }
}

function visitCycles(net: SymbolicNetwork, set: Edge, census: Census): void {
  const total = net.count(set);
  checkVisits(net, total);
  const rankOf = ranking(net, set);
  const visited = new Uint8Array(Math.ceil(Number(total) / 8));
  const isNew = (state: State): boolean => {
    const rank = rankOf(state);
    return visited[rank >> 3] !== (visited[rank >> 3] |= 1 << (rank & 7));
  };
  let left = Number(total);
  for (const seed of net.eachState(set)) {
    if (left === 0) return;
    net.options.limits?.work(seed.length / 4);
    if (!isNew(seed)) continue;
    let period = 1;
    for (const walk = new Trajectory(net, seed); isNew(walk.step());) period++;
    census.add(seed, BigInt(period));
    left -= period;
  }
}

/** Numbers the states of a set from 0. */
function ranking(net: SymbolicNetwork, set: Edge): (state: State) => number {
  const { table, variableAt } = net.bdd;
  const order = variableAt.filter((variable) => variable % 2 === 0).map((variable) => variable >> 1);
  // A layered copy of the diagram that skips no node: low child, high child, and the states below.
  const [lows, highs, sizes] = [
    [0, 1],
    [0, 1],
    [0, 1],
  ];
  const copies = order.map(() => new Map<Edge, number>());
  const copy = (f: Edge, depth: number): number => {
    if (f === FALSE || depth === order.length) return f;
    if (!copies[depth].has(f)) {
      const [low, high] = [
        copy(table.low(f, 2 * depth), depth + 1),
        copy(table.high(f, 2 * depth), depth + 1),
      ];
      copies[depth].set(f, lows.push(low) - 1);
      highs.push(high);
      sizes.push(sizes[low] + sizes[high]);
    }
    return copies[depth].get(f)!;
  };
  const root = copy(set, 0);
  return (state) => {
    let [rank, at] = [0, root];
    for (const node of order) {
      if (state[node]) rank += sizes[lows[at]];
      at = state[node] ? highs[at] : lows[at];
    }
    return rank;
  };
}
