// Checks a run against the definitions of a step and of fairness. It shares no logic with the searches.
import type { Guard, Program, Step } from '../../spec/sync/program.js';
import type { Run } from './counterexample.js';

function isStep(program: Program, locals: readonly number[], step: Step): boolean {
  const moves = new Map(step.map((move) => [move.component, move]));
  const satisfies = (component: number, state: number, { literals }: Guard): boolean =>
    literals.every(
      ({ proposition, positive }) =>
        program[component].states[state].propositions.has(proposition) === positive,
    );
  return (
    moves.size === step.length &&
    step.every(
      (move) =>
        program[move.component].moves.includes(move) &&
        locals[move.component] === move.from &&
        move.conditions.length === step.length - 1 &&
        move.conditions.every(({ partner, before, after }) => {
          const other = moves.get(partner);
          return (
            other !== undefined &&
            satisfies(partner, other.from, before) &&
            satisfies(partner, other.to, after)
          );
        }),
    )
  );
}

/** Whether it starts in an initial state, takes steps of the program, and closes a loop in which every automaton moves. */
export function replaysFairly(program: Program, { start, steps, loop }: Run): boolean {
  const locals = Array.from(start);
  if (!program.every(({ initial }, component) => initial.includes(locals[component]))) return false;
  if (loop === undefined) return steps.length === 0;
  let knot: number[] | undefined;
  for (const [index, step] of steps.entries()) {
    if (index === loop) knot = [...locals];
    if (!isStep(program, locals, step)) return false;
    for (const { component, to } of step) locals[component] = to;
  }
  const movers = new Set(steps.slice(loop).flatMap((step) => step.map(({ component }) => component)));
  return movers.size === program.length && locals.every((state, component) => state === knot?.[component]);
}
