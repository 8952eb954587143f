// The questions that `weft check` asks, and how each is answered under a reduction.
import { findKnot } from '../../checkers/composition/knots.js';
import { withFinalLoops } from '../../checkers/composition/termination.js';
import { findDeadlock } from '../../checkers/explore/deadlock.js';
import { LazyGraph } from '../../checkers/explore/graph.js';
import { findLivelock } from '../../checkers/explore/livelock.js';
import { replays } from '../../checkers/explore/paths.js';
import { checkFormula, vacuousParts, type Search } from '../../checkers/logic/check.js';
import { sensitiveStep } from '../../checkers/logic/stuttering.js';
import type { Limits } from '../../solvers/limits.js';
import { LimitError, type Diagnostics } from '../../spec/diagnostics.js';
import { labelOf, matchesTau } from '../../spec/logic/actions.js';
import { actionsIn, DataError, type Action, type Formula, type Label } from '../../spec/logic/formula.js';
import { ltsSpace, type Lts } from '../../spec/lts/lts.js';
import { INTERNAL, isExit, type Path, type StateSpace } from '../../spec/lts/state-space.js';
import { warnOfVacuity } from './formulas.js';
import { withTermination } from './graph-model.js';
import type { Model } from './model.js';
import { confluentReduction, graphOf, type Reductions } from './reduction.js';

export type Question = { readonly name: string } & Readonly<
  { kind: 'deadlock' | 'livelock' } | { kind: 'formula'; formula: Formula; diagnostics: Diagnostics }
>;

export interface Answer {
  readonly holds: boolean;
  /** A counterexample or an example, in the model as it was given. */
  readonly path?: Path;
  readonly isShortest?: boolean;
  readonly states: number;
  readonly transitions: number;
  /** For a formula: the size of its Boolean equation system, and whether a part of it never applies. */
  readonly variables?: number;
  readonly vacuous?: boolean;
}

export interface Settings extends Reductions {
  readonly search: Search;
  readonly vacuity: boolean;
}

const NEARBY_STATES = 300_000;

/** Whether an action can tell a label from the internal one. If it reads no variable, it can just be asked. */
function tellsApart(action: Action, label: Label): boolean {
  if (!action.observes(label)) return false;
  try {
    return action.reads.length > 0 || (action.match(label, {}) !== undefined) !== matchesTau(action);
  } catch (error) {
    if (error instanceof DataError) return true;
    throw error;
  }
}

export class Examiner {
  /** Formulas share what they have explored. */
  private graph?: LazyGraph;

  constructor(
    private readonly model: Model,
    private readonly settings: Settings,
    private readonly limits: Limits,
  ) {}

  answer(question: Question): Answer {
    const { model, settings } = this;
    const whole = (question.kind !== 'formula' && model.deadlockSpace?.()) || model.space;
    const answer =
      settings.compositional && (model.network || model.decompose)
        ? this.compositionally(question, whole)
        : settings.confluence
          ? this.confluently(question, whole)
          : this.on(whole, question);
    if (answer.path && !replays(whole, answer.path))
      throw new Error(`the trace for '${question.name}' does not replay`);
    return answer;
  }

  private confluently(question: Question, whole: StateSpace): Answer {
    const reduction = confluentReduction(this.model, this.limits, whole);
    const reduced = this.on(reduction.space(), question);
    return { ...reduced, path: reduced.path && reduction.expand(reduced.path), isShortest: false };
  }

  /** The minimal graph keeps only what the question can see. A trace must come from the model itself. */
  private compositionally(question: Question, whole: StateSpace): Answer {
    const network = question.kind === 'deadlock' && (this.model.network ?? this.model.decompose!());
    if (network && !findKnot(withFinalLoops(network), this.limits)) {
      const total = (size: (graph: Lts) => number): number =>
        network.components.reduce((sum, graph) => sum + size(graph), 0);
      return {
        holds: true,
        states: total(({ states }) => states),
        transitions: total(({ label }) => label.length),
      };
    }
    const actions = question.kind === 'formula' ? actionsIn(question.formula) : [];
    const hide = (label: string): string => {
      if (question.kind === 'livelock') return label === INTERNAL ? label : 'visible';
      const parsed = labelOf(label);
      return (
        question.kind === 'deadlock' ? isExit(label) : actions.some((action) => tellsApart(action, parsed))
      )
        ? label
        : INTERNAL;
    };
    const equivalence =
      question.kind !== 'formula' ? 'divbranching' : sensitiveStep(question.formula) ? 'strong' : 'branching';
    const minimal = graphOf(this.model, this.settings, equivalence, this.limits, { hide });
    const answer = this.on(
      question.kind === 'deadlock' ? withTermination(minimal) : ltsSpace(minimal),
      question,
    );
    if (answer.holds) return { ...answer, path: undefined };
    try {
      if (question.kind === 'livelock' || equivalence === 'strong') return this.on(whole, question);
      return this.nearby(question, whole) ?? this.confluently(question, whole);
    } catch (error) {
      if (!(error instanceof LimitError)) throw error;
      throw new LimitError(
        `it fails in the minimised model, but in search of a trace of the whole ${error.message}`,
      );
    }
  }

  /** The answer, if a short search of the whole gives it. */
  private nearby(question: Question, whole: StateSpace): Answer | undefined {
    const limits = this.limits.within(Math.min(NEARBY_STATES, this.limits.maxStates));
    try {
      return new Examiner(this.model, this.settings, limits).on(whole, question);
    } catch (error) {
      if (error instanceof LimitError && limits.states === limits.maxStates) return undefined;
      throw error;
    }
  }

  private on(space: StateSpace, question: Question): Answer {
    const { limits, settings } = this;
    if (question.kind !== 'formula') {
      const path = (question.kind === 'deadlock' ? findDeadlock : findLivelock)(space, limits);
      return { holds: !path, path, isShortest: true, states: limits.states, transitions: limits.transitions };
    }
    if (this.graph?.space !== space) this.graph = new LazyGraph(space, limits);
    const { graph } = this;
    const { formula, diagnostics } = question;
    const { holds, path, variables } = checkFormula(graph, formula, diagnostics, settings.search);
    const size = { states: graph.states.size, transitions: graph.edges.label.length };
    const idle = holds && settings.vacuity ? vacuousParts(graph, formula, diagnostics) : [];
    warnOfVacuity(idle, diagnostics);
    return {
      holds,
      path: holds && path.labels.length === 0 ? undefined : path,
      ...size,
      variables,
      vacuous: idle.length > 0,
    };
  }
}
