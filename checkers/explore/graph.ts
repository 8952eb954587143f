import type { Limits } from '../../solvers/limits.js';
import { StateTable } from '../../solvers/state-table.js';
import { IntList } from '../../spec/int-list.js';
import { LabelTable, Transitions } from '../../spec/lts/lts.js';
import type { PackedState, StateSpace } from '../../spec/lts/state-space.js';

/** A state space explored on demand. State 0 is the initial one, and each state's transitions are found once. */
export class LazyGraph {
  readonly states: StateTable;
  readonly labels = new LabelTable();
  readonly edges = new Transitions();
  /** By state: 1 more than the place of its first transition, or 0 before it is expanded. */
  private readonly starts = new IntList();
  private readonly ends = new IntList();
  private readonly read: (state: number) => PackedState;

  constructor(
    readonly space: StateSpace,
    readonly limits: Limits,
  ) {
    this.states = new StateTable(space.width);
    this.read = this.states.reader();
    this.states.add(space.initial());
  }

  /** Where a state's transitions begin in `edges`, sorted by label and target. It may make `edges` grow. */
  first(state: number): number {
    if (this.starts.get(state) === 0) {
      // A limit may have cut the last expansion short.
      const start = this.edges.abandonState();
      this.space.successors(this.read(state), this.visit);
      this.ends.set(state, this.edges.endState());
      this.starts.set(state, start + 1);
      this.limits.reached(this.states.size, this.edges.label.length);
    }
    return this.starts.items[state] - 1;
  }

  /** Valid after `first`. */
  end(state: number): number {
    return this.ends.items[state];
  }

  private readonly visit = (label: string, target: PackedState): void =>
    this.edges.add(this.labels.number(label), this.states.add(target));
}
