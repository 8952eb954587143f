// The steps of a sync-program, found from its moves alone. Nothing is compiled, so a program may be of any size.
import type { Limits } from '../../solvers/limits.js';
import { agree, meets, type Locals, type Move, type Program, type Step } from '../../spec/sync/program.js';

/** Returns true to end the enumeration. */
export type StepVisitor = (step: Step) => unknown;

/** Each way to take one move for each member of a team so that all agree. Returns whether `visit` ended it. */
export function combine(options: readonly (readonly Move[])[], limits: Limits, visit: StepVisitor): boolean {
  const chosen: Move[] = [];
  const tried = [0];
  while (tried.length > 0) {
    const place = tried.length - 1;
    if (tried[place] === options[place].length) {
      tried.pop();
      continue;
    }
    const move = (chosen[place] = options[place][tried[place]++]);
    limits.work(1 + place);
    let other = 0;
    while (other < place && agree(chosen[other], other, move, place)) other++;
    if (other < place) continue;
    if (place + 1 < options.length) tried.push(0);
    else if (visit([...chosen]) === true) return true;
  }
  return false;
}

export function after(locals: Locals, step: Step): Uint32Array {
  const next = Uint32Array.from(locals);
  for (const { component, to } of step) next[component] = to;
  return next;
}

export class Stepper {
  /** By automaton and state. */
  private readonly outgoing: Move[][][];

  /** `arrange` may leave out some of an automaton's moves, and change the order in which they are tried. */
  constructor(
    program: Program,
    private readonly limits: Limits,
    arrange: (moves: readonly Move[]) => readonly Move[] = (moves) => moves,
  ) {
    this.outgoing = program.map(({ states, moves }) => {
      const lists = states.map((): Move[] => []);
      for (const move of arrange(moves)) lists[move.from].push(move);
      return lists;
    });
  }

  /** The steps that one automaton takes part in. Returns whether `visit` ended them. */
  stepsOf(component: number, locals: Locals, visit: StepVisitor): boolean {
    for (const move of this.outgoing[component][locals[component]])
      if (this.stepsWith(move, locals, visit)) return true;
    return false;
  }

  /** Every step, once. With `target`, only those that take each of their members to its state there. */
  steps(locals: Locals, visit: StepVisitor, target?: Locals): void {
    for (let component = 0; component < this.outgoing.length; component++) {
      for (const move of this.outgoing[component][locals[component]]) {
        const leads = move.conditions.length === 0 || move.conditions[0].partner > component;
        if (
          leads &&
          (!target || target[component] === move.to) &&
          this.stepsWith(move, locals, visit, target)
        )
          return;
      }
    }
  }

  /** A step from one state to another that `accepts` takes. */
  between(locals: Locals, target: Locals, accepts: (step: Step) => boolean): Step | undefined {
    const changed = this.outgoing.filter((_, component) => locals[component] !== target[component]).length;
    let found: Step | undefined;
    const visit = (step: Step): boolean => {
      if (step.filter(({ from, to }) => from !== to).length === changed && accepts(step)) found = step;
      return found !== undefined;
    };
    this.steps(locals, visit, target);
    return found;
  }

  private stepsWith(move: Move, locals: Locals, visit: StepVisitor, target?: Locals): boolean {
    const { conditions } = move;
    if (conditions.length === 0) return visit([move]) === true;
    // Most moves wait for a partner, and this tells without allocating.
    for (const { partner, before } of conditions) if (before.states[locals[partner]] === 0) return false;
    const options: Move[][] = [];
    for (const condition of conditions) {
      const { partner } = condition;
      const fitting = this.outgoing[partner][locals[partner]].filter(
        (other) =>
          other.team === move.team && meets(other, condition) && (!target || target[partner] === other.to),
      );
      if (fitting.length === 0) return false;
      options.push(fitting);
    }
    const own = conditions.findIndex(({ partner }) => partner > move.component);
    options.splice(own < 0 ? options.length : own, 0, [move]);
    return combine(options, this.limits, visit);
  }
}
