// Modular verification: a formula of fair ACTL that holds on a projection holds on the whole program.
import { TooManyWays } from '../../simulators/sync/network.js';
import { Limits } from '../../solvers/limits.js';
import { LimitError } from '../../spec/diagnostics.js';
import { withCommas } from '../../spec/words.js';
import type { Span } from '../../spec/source.js';
import {
  always,
  componentsIn,
  FALSE,
  projectFormula,
  subformulas,
  type Formula,
} from '../../spec/sync/formula.js';
import { membersOf, project, rising, type Program } from '../../spec/sync/program.js';
import { counterexampleOf, type Counterexample } from './counterexample.js';
import { productGraph, type ProductGraph } from './fair-graph.js';
import { guideBy, shortSightedGuide, type Trial } from './guide.js';
import { nextComponent } from './refine.js';
import { replaysFairly } from './replay.js';
import { refute } from './search.js';
import { Violations } from './violations.js';

export interface Scope {
  /** To start from, beside those that the formula speaks of. */
  readonly named?: readonly number[];
  readonly maxComponents?: number;
}

/** Why a formula may hold for less than it seems to say. */
export interface Vacuity {
  /** The premises that are never true. */
  readonly premises: readonly Span[];
  /** Whether the projection has a path that breaks it, and only fails to count because it cannot go on fairly. */
  readonly deadEnds: boolean;
}

export type Decision = Readonly<
  {
    /** Those that it was proved on, or else the most that were tried. */
    components: readonly number[];
    /** Those of them that were neither named nor spoken of. */
    added: readonly number[];
    states: number;
    transitions: number;
  } & (
    | { verdict: 'holds'; vacuity: Vacuity }
    | { verdict: 'fails'; counterexample: Counterexample }
    | { verdict: 'unknown'; limit: string; metDeadEnd: boolean }
  )
>;

/** Proving and refuting take turns, each time with more to spend: states of a product, and the effort of a search. */
const STAGES = [
  { states: 10_000, policies: [0, 12], steps: 30_000 },
  { states: 200_000, policies: [12, 48], steps: 150_000 },
  { states: 2_000_000, policies: [48, 144], steps: 500_000 },
] as const;

/** The states of a program with more automata than this are so wide that fewer are explored. */
const WIDE = 64;
/** Teams up to this size are tested for a deadlock of their own. */
const MAX_TEAM = 4;

const NO_FAIR_PATH = always(FALSE);

export class Prover {
  private readonly all: readonly number[];
  private whole?: ProductGraph;
  private lastOfWhole?: Violations;
  /** The whole is known to have more states than this. */
  private wholeExceeds = 0;
  private hasFairPath = false;

  constructor(
    private readonly program: Program,
    private readonly limits: Limits,
  ) {
    this.all = [...program.keys()];
  }

  /** With fewer `stages` than all, `unknown` is not the last word. */
  decide(
    formula: Formula,
    { named = [], maxComponents }: Scope = {},
    stages: number = STAGES.length,
  ): Decision {
    const { program, limits, all } = this;
    const wanted = rising([...named, ...componentsIn(formula)]);
    const origin = wanted.length > 0 ? wanted : [0];
    const most = Math.min(maxComponents ?? Infinity, program.length);
    let next: readonly number[] | undefined = origin.length <= most ? origin : undefined;
    let coarse: Trial | undefined;
    let [bound, metDeadEnd] = [0, false];
    for (const stage of STAGES.slice(0, stages)) {
      // A user who says how many automata to take, or which, is held back only by the job's own limits.
      const isAsked = maxComponents !== undefined || (named.length > 0 && !coarse);
      bound = Math.min(limits.maxStates, stage === STAGES.at(-1) && isAsked ? Infinity : stage.states);
      for (let trial; next && (trial = this.trial(formula, next, bound));) {
        if (trial.holds) return this.proved(this.shrunk(formula, trial, origin, bound), origin);
        if (next.length === program.length) return this.refuted(trial, origin);
        coarse = trial;
        next =
          next.length < most ? rising([...next, nextComponent(program, trial, origin, limits)]) : undefined;
      }
      const guide = coarse ? guideBy(coarse, formula) : shortSightedGuide(formula);
      const search = refute(program, formula, guide, stage, limits);
      metDeadEnd ||= search.metDeadEnd;
      const found = search.refutation?.();
      if (found)
        return this.checked({ verdict: 'fails', ...extent(coarse?.components ?? origin, origin), ...found });
      // A projection's environment is free, so it can have more states than the whole.
      const whole =
        most === program.length && this.trial(formula, all, Math.ceil(bound / Math.max(1, most / WIDE)));
      if (whole) return whole.holds ? this.proved(whole, origin) : this.refuted(whole, origin);
    }
    const limit = next
      ? `${next.length < program.length ? `the projection onto ${next.length} components` : 'the whole'} passed ${withCommas(bound)} states`
      : origin.length > most
        ? `it needs at least ${origin.length} components, and --max-components is ${most}`
        : `it does not hold on the projection, and --max-components is ${most}`;
    const size = coarse ? sizeOf(coarse) : { states: 0, transitions: 0 };
    return { verdict: 'unknown', limit, metDeadEnd, ...extent(coarse?.components ?? [], origin), ...size };
  }

  /** Whether the whole has a fair path. If not, these automata cannot all keep moving. Undefined if it cannot tell. */
  fairness(): { readonly stuck?: readonly number[] } | undefined {
    const { program, limits } = this;
    if (
      this.hasFairPath ||
      refute(program, NO_FAIR_PATH, shortSightedGuide(NO_FAIR_PATH), STAGES[0], limits).refutation
    )
      return {};
    const teams = new Map(program.flatMap(({ moves }) => moves.map((move) => [move.team, membersOf(move)])));
    const groups = [
      ...this.all.map((component) => [component]),
      ...[...teams.values()].filter(({ length }) => length > 1 && length <= MAX_TEAM),
    ];
    const stuck = groups.find(
      (group) => this.trial(NO_FAIR_PATH, group, Math.min(limits.maxStates, STAGES[0].states))?.holds,
    );
    if (stuck) return { stuck };
    const { verdict, components } = this.decide(NO_FAIR_PATH, {}, 2);
    return verdict === 'unknown' ? undefined : { stuck: verdict === 'holds' ? components : undefined };
  }

  /** Undefined if the projection has more than `bound` states. */
  private trial(original: Formula, components: readonly number[], bound: number): Trial | undefined {
    const graph =
      components.length === this.program.length
        ? this.wholeGraph(bound)
        : this.graph(project(this.program, components), bound);
    if (!graph) return undefined;
    const formula = projectFormula(original, components);
    const violations =
      (graph === this.whole && this.lastOfWhole?.another()) || new Violations(graph, this.limits);
    if (graph === this.whole) this.lastOfWhole = violations;
    return { components, formula, graph, violations, holds: violations.start(formula) === undefined };
  }

  private wholeGraph(bound: number): ProductGraph | undefined {
    if (bound > this.wholeExceeds) this.whole ??= this.graph(this.program, bound);
    if (!this.whole) this.wholeExceeds = Math.max(this.wholeExceeds, bound);
    return this.whole;
  }

  private graph(program: Program, bound: number): ProductGraph | undefined {
    const outer = this.limits;
    // Its figures are the job's, for the progress line.
    const limits = new Limits(bound, ({ states, transitions }) =>
      outer.checkpoint(Object.assign(outer, { states, transitions })),
    );
    try {
      return productGraph(program, limits);
    } catch (error) {
      if (error instanceof TooManyWays || (error instanceof LimitError && limits.states === bound))
        return undefined;
      throw error;
    }
  }

  /** What holds on some automata holds on more, so one pass leaves only those that are needed. */
  private shrunk(formula: Formula, proof: Trial, origin: readonly number[], bound: number): Trial {
    let best = proof;
    const { added } = extent(proof.components, origin);
    for (const spare of added.length > 1 ? added : []) {
      const trial = this.trial(
        formula,
        best.components.filter((component) => component !== spare),
        bound,
      );
      if (trial?.holds) best = trial;
    }
    return best;
  }

  private proved(trial: Trial, origin: readonly number[]): Decision {
    const { formula, graph, violations } = trial;
    const premises = subformulas(formula).flatMap((part) =>
      part.kind === 'or' && part.premise && !isEverTrue(part.operands[0]) ? part.premise : [],
    );
    const deadEnds = violations.another(true).start(formula) !== undefined;
    return {
      verdict: 'holds',
      vacuity: { premises, deadEnds },
      ...extent(trial.components, origin),
      ...sizeOf(trial),
    };

    /** Takes the premise's negation. The state in which a start is chosen does not count. */
    function isEverTrue(negation: Formula): boolean {
      return violations.of(negation).includes(1, graph.initial[0] === 0 ? 0 : 1);
    }
  }

  /** `trial` is of the whole. */
  private refuted(trial: Trial, origin: readonly number[]): Decision {
    const counterexample = counterexampleOf(this.program, trial.formula, trial.violations, this.limits);
    return this.checked({
      verdict: 'fails',
      counterexample,
      ...extent(trial.components, origin),
      ...sizeOf(trial),
    });
  }

  private checked(decision: Decision & { verdict: 'fails' }): Decision {
    if (!decision.counterexample.runs.every((run) => replaysFairly(this.program, run)))
      throw new Error('a counterexample does not replay');
    this.hasFairPath ||= decision.counterexample.runs.some(({ loop }) => loop !== undefined);
    return decision;
  }
}

function extent(
  components: readonly number[],
  origin: readonly number[],
): Pick<Decision, 'components' | 'added'> {
  const given = new Set(origin);
  return { components, added: components.filter((component) => !given.has(component)) };
}

function sizeOf({ graph }: Trial): Pick<Decision, 'states' | 'transitions'> {
  return { states: graph.states, transitions: graph.target.length };
}
