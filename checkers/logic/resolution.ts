// The product of a formula's equations and a model: a Boolean equation system that is solved as it is built.
import { BesSolver, FALSE, TRUE, type EquationSystem } from '../../solvers/bes.js';
import { PairTable } from '../../solvers/state-table.js';
import { IntList } from '../../spec/int-list.js';
import type { LazyGraph } from '../explore/graph.js';
import type { Definition, Instance, Instances } from './instances.js';

/** In place of a transition's number, for an operand in the same state. */
export const NO_EDGE = -1;

/** A variable says that an instance holds in a state. */
export class Resolution implements EquationSystem {
  readonly solver: BesSolver;
  readonly root: number;
  private readonly table = new PairTable();

  constructor(
    readonly graph: LazyGraph,
    private readonly instances: Instances,
  ) {
    for (const constant of [FALSE, TRUE]) this.table.number(constant, 0);
    this.solver = new BesSolver(this, graph.limits);
    this.root = this.variable(instances.root, 0);
  }

  get variables(): number {
    return this.table.size - 2;
  }

  instance(variable: number): Instance {
    return this.instances.all[this.table.word(variable, 0)];
  }

  state(variable: number): number {
    return this.table.word(variable, 1);
  }

  kind(variable: number): Definition {
    return this.instances.define(this.instance(variable));
  }

  /** `edges` receives the transition that leads to each operand. */
  expand(variable: number, operands: IntList, edges?: IntList): void {
    const { graph, instances } = this;
    const state = this.state(variable);
    const definition = this.kind(variable);
    const add = (instance: Instance, at: number, edge: number): void => {
      operands.push(this.variable(instance, at));
      edges?.push(edge);
    };
    for (const instance of definition.outer) add(instance, state, NO_EDGE);
    if (definition.steps.length > 0) {
      for (let edge = graph.first(state); edge < graph.end(state); edge++) {
        const label = graph.edges.label.items[edge];
        for (const instance of instances.after(definition, label, graph.labels.labels[label]))
          add(instance, graph.edges.target.items[edge], edge);
      }
    }
    for (const instance of definition.inner) add(instance, state, NO_EDGE);
  }

  solveDepthFirst(): boolean {
    return this.solver.solve(this.root);
  }

  /**
   * The outermost conjunctions of an invariant, or disjunctions of a reachability property, are searched breadth
   * first. That finds the nearest witness even in an endless model. What lies under them is solved depth first.
   */
  solveBreadthFirst(): boolean {
    const { solver, root } = this;
    if (root <= TRUE) return root === TRUE;
    const usual = this.kind(root).conjunctive;
    // By variable: the one that it was reached from, plus 1.
    const parents = new IntList();
    const visited = new IntList();
    const [operands, edges] = [new IntList(), new IntList()];
    let [level, nextLevel] = [new IntList(), new IntList()];
    level.push(root);
    level.push(-1);
    while (level.length > 0) {
      for (let at = 0; at < level.length; at += 2) {
        const variable = level.items[at];
        if (visited.get(variable)) continue;
        visited.set(variable, 1);
        parents.set(variable, level.items[at + 1] + 1);
        operands.length = edges.length = 0;
        if (!this.opens(variable, usual, operands, edges)) {
          if (solver.solve(variable) === usual) continue;
          for (let back = variable; back >= 0; back = parents.get(back) - 1) solver.assume(back, !usual);
          return !usual;
        }
        this.graph.limits.work(1 + operands.length);
        for (let i = 0; i < operands.length; i++) {
          if (visited.get(operands.items[i])) continue;
          const queue = edges.items[i] === NO_EDGE ? level : nextLevel;
          queue.push(operands.items[i]);
          queue.push(variable);
        }
      }
      [level, nextLevel] = [nextLevel, level];
      nextLevel.length = 0;
    }
    for (let variable = 0; variable < visited.length; variable++)
      if (visited.items[variable]) solver.assume(variable, usual);
    return usual;
  }

  /** Lists a variable's operands if it is `usual` exactly when they all are, cycles included. */
  private opens(variable: number, usual: boolean, operands: IntList, edges: IntList): boolean {
    if (this.solver.known(variable) !== undefined) return false;
    const { greatest = usual, looping } = this.instance(variable).block;
    if (greatest !== usual || looping) return false;
    const { conjunctive, outer, inner, steps } = this.kind(variable);
    if (conjunctive === usual) {
      this.expand(variable, operands, edges);
      return true;
    }
    // As in `guard implies X`: once the operands of other blocks prove neutral, a sole other one decides.
    const state = this.state(variable);
    const sole = inner.length > 0 ? inner[0] : outer.at(-1);
    if (!sole || inner.length > 1 || steps.length > 0) return false;
    if (outer.some((other) => other !== sole && this.solver.solve(this.variable(other, state)) === usual))
      return false;
    operands.push(this.variable(sole, state));
    edges.push(NO_EDGE);
    return true;
  }

  private variable({ number }: Instance, state: number): number {
    return number <= TRUE ? number : this.table.number(number, state);
  }
}
