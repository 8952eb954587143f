// Clauses for a synchronous path whose end is in no known attractor. The path grows at its start, so that what was
// learnt about its end stays true.
import { coverOf, type Term } from '../../../solvers/bdd/cover.js';
import { fold, sizeOf } from '../../../solvers/bdd/inspect.js';
import { SatSolver, type Literal } from '../../../solvers/sat.js';
import { withCommas } from '../../../spec/words.js';
import type { State, SymbolicNetwork } from '../symbolic.js';
import { RoomError } from './budget.js';

const MAX_VARIABLES = 1_000_000;
/** What propagating a literal, and adding a node's clauses, cost as a `Budget` counts. */
const WORK = { propagation: 4, node: 20 };

export class PathFormula {
  private readonly solver = new SatSolver();
  private readonly truth = this.solver.fresh();
  /** From the end back, each node's variable. All states share those of the inputs. */
  private readonly states: Literal[][];
  /** By node and value: the terms that give it. They propagate better than gates, but a parity has too many. */
  private readonly covers: (Term[] | undefined)[][];
  private charged = 0;

  constructor(private readonly net: SymbolicNetwork) {
    const { bdd } = net;
    this.solver.add(this.truth);
    this.states = [net.nodes.map(() => this.solver.fresh())];
    this.covers = net.rules.map((rule) =>
      [rule ^ 1, rule].map((f) => coverOf(bdd, f, 8 + 4 * sizeOf(bdd, rule))),
    );
    this.lengthenTo(1);
  }

  get length(): number {
    return this.states.length - 1;
  }

  lengthenTo(length: number): void {
    const { net, solver, states } = this;
    if (length * net.nodes.length > MAX_VARIABLES)
      throw new RoomError(`a path of ${withCommas(length)} steps is too long for SAT`);
    while (this.length < length) {
      const next = states.at(-1)!;
      const state = next.map((literal, node) => (net.isInput(node) ? literal : solver.fresh()));
      for (const node of net.nodes) if (!net.isInput(node)) this.addRule(node, state, next[node]);
      states.push(state);
      net.options.limits?.work(WORK.node * state.length);
    }
  }

  exclude(state: State): void {
    this.solver.addClause(this.states[0].map((literal, node) => literal ^ state[node]));
  }

  /** Requires the last step to change a node. */
  excludeFixedPoints(): void {
    const { solver, states } = this;
    const changes = states[0].map((literal, node) => {
      const changed = solver.fresh();
      for (const sign of [0, 1]) solver.add(changed ^ 1, literal ^ sign, states[1][node] ^ sign);
      return changed;
    });
    solver.addClause(changes);
  }

  /** The first state of some path, if there is one. */
  findStart(): State | undefined {
    const { solver } = this;
    const charge = (): void => {
      const amount = solver.work - this.charged;
      this.charged = solver.work;
      this.net.options.limits?.work(WORK.propagation * amount);
    };
    charge();
    if (!solver.solve(Infinity, charge)) return undefined;
    return Uint8Array.from(this.states.at(-1)!, (literal) => Number(solver.isTrue(literal)));
  }

  private addRule(node: number, state: readonly Literal[], next: Literal): void {
    const { net, solver, truth } = this;
    const covers = this.covers[node];
    if (covers.every((cover) => cover !== undefined)) {
      covers.forEach((cover, value) => {
        for (const term of cover)
          solver.addClause([
            next ^ value ^ 1,
            ...term.map((literal) => state[literal >> 2] ^ (literal & 1) ^ 1),
          ]);
      });
      return;
    }
    const result = fold(net.bdd, net.rules[node], [truth ^ 1, truth], (variable, high, low) => {
      const [choice, gate] = [state[variable >> 1], solver.fresh()];
      for (const sign of [0, 1]) {
        solver.add(choice ^ 1, high ^ sign ^ 1, gate ^ sign);
        solver.add(choice, low ^ sign ^ 1, gate ^ sign);
        solver.add(high ^ sign ^ 1, low ^ sign ^ 1, gate ^ sign);
      }
      return gate;
    });
    for (const sign of [0, 1]) solver.add(result ^ sign ^ 1, next ^ sign);
  }
}
