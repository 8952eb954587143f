import { REQUEST } from '../../../checkers/parametric/deadline.js';
import { violationAt, type Violation } from '../../../checkers/parametric/point/check.js';
import type { Point } from '../../../checkers/parametric/point/intervals.js';
import { replay } from '../../../checkers/parametric/point/replay.js';
import type { Question } from '../../../checkers/parametric/question.js';
import type { TimedStep, TimedTrace } from '../../../figures/timed/view.js';
import type { Limits } from '../../../solvers/limits.js';
import { LimitError } from '../../../spec/diagnostics.js';
import { TAU, type Ptia } from '../../../spec/timed/ptia.js';
import { Rational } from '../../../spec/timed/rational.js';
import type { PointCheck } from '../question.js';
import { pictureOf } from '../picture.js';

export interface Inquiry {
  readonly question: Question;
  /** The automata that the user wrote, and the actions that the question is about. */
  readonly shown: readonly Ptia[];
  readonly visible: readonly string[];
  readonly moral: (violation: Violation, point: Point) => string;
}

export function checkPoint(inquiry: Inquiry, point: Point, limits: Limits): PointCheck {
  const { question, shown } = inquiry;
  let violation: Violation | undefined;
  try {
    violation = violationAt(question, point, limits);
  } catch (error) {
    if (error instanceof LimitError) return { verdict: 'unknown', limit: error.message };
    throw error;
  }
  if (!violation) return { verdict: 'holds' };
  replay(question, violation, point);
  const { model, claim } = violation;
  const marked = new Set(
    [
      ...[...model.stem, ...model.cycle].flatMap(({ edge }) => question.system.parts.get(edge)!),
      ...(claim ? [...claim.stem, ...claim.cycle] : []),
    ].map(({ edge }) => edge),
  );
  return {
    verdict: 'fails',
    trace: traceOf(inquiry, violation, point),
    automata: shown.map((automaton) => pictureOf(automaton, marked)),
  };
}

function traceOf({ question, visible, moral }: Inquiry, violation: Violation, point: Point): TimedTrace {
  const { components, parts } = question.system;
  const { stem, cycle } = violation.model;
  let time = Rational.ZERO;
  const steps = [...stem, ...cycle].map(({ edge: step, delay }): TimedStep => {
    const shares = parts.get(step)!;
    const { action, span } = shares[0].edge;
    time = time.plus(delay);
    return {
      time: String(time),
      delay: String(delay),
      action,
      by: shares.map(({ component }) => components[component].name),
      state: shares.map(({ component, edge }) => components[component].states[edge.to]).join(', '),
      isInternal: action === TAU || !visible.includes(action),
      span,
    };
  });
  return { steps, loop: cycle.length > 0 ? stem.length : undefined, moral: moral(violation, point) };
}

export function claimMoral({ claim, kind }: Question, { model: { stem, cycle } }: Violation): string {
  const run = stem.length + cycle.length === 0 ? 'the run without any step' : 'this run';
  if (kind === 'allow') return `${claim.name} does not allow ${run}.`;
  if (!claim.isBuchi) return `The never-claim ${claim.name} accepts ${run}.`;
  const isZeno = cycle.every(({ delay }) => delay.sign === 0);
  return `The never-claim ${claim.name} accepts this endless run${isZeno ? ', whose cycle takes no time' : ''}.`;
}

/** The last step is the answer. */
export function deadlineMoral({ system }: Question, { model, claim }: Violation, deadline: Rational): string {
  const actionAt = (at: number): string => system.parts.get(model.stem.at(at)!.edge)![0].edge.action;
  const request = model.stem.findIndex(({ edge }) => edge.action === REQUEST);
  const since = request < 0 ? 'the start' : actionAt(request);
  return `${actionAt(-1)} comes ${claim!.stem.at(-1)!.delay} after ${since}, but the deadline is ${deadline}.`;
}
