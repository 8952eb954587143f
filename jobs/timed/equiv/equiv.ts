import { abstractAutomaton } from '../../../checkers/parametric/abstraction.js';
import type { NamedInterval } from '../../../checkers/parametric/budget.js';
import { runWith, systemOf, traceDifference } from '../../../checkers/timed-equivalence/automata.js';
import { Bisimulation } from '../../../checkers/timed-equivalence/bisimulation.js';
import { Effort } from '../../../checkers/timed-equivalence/effort.js';
import { both, other, SIDES, type Both, type Comparison } from '../../../checkers/timed-equivalence/pairs.js';
import { replay } from '../../../checkers/timed-equivalence/replay.js';
import { strategyOf } from '../../../checkers/timed-equivalence/strategy.js';
import type { AutomatonPicture, TimedView } from '../../../figures/timed/view.js';
import { Arithmetic, type Region } from '../../../solvers/polyhedra/arithmetic.js';
import { describe } from '../../../solvers/polyhedra/describe.js';
import { Diagnostics } from '../../../spec/diagnostics.js';
import { allOf } from '../../../spec/timed/guard.js';
import type { Valuation } from '../../../spec/timed/linear.js';
import { TAU, type Ptia } from '../../../spec/timed/ptia.js';
import type { SymbolicEdge } from '../../../spec/timed/symbolic-system.js';
import { guardText } from '../../../spec/timed/write-guard.js';
import { limitReached, limitsOf } from '../../check/limits.js';
import type { Job, JobContext } from '../../job.js';
import type { OptionValues } from '../../schema.js';
import { printable } from '../../tables.js';
import { reportCondition } from '../condition.js';
import type { ConditionSummary, PointCheck, Question } from '../question.js';
import { givenValues } from '../valuation.js';
import { pictureOf } from '../picture.js';
import { explainPlay, explainRun, type Players } from './explain.js';
import { loadTimedModel, type TimedModel } from './models.js';
import { systemPicture } from './picture.js';
import type { TIMED_EQUIV } from './schema.js';

type Options = OptionValues<(typeof TIMED_EQUIV)['options']>;

export interface EquivSummary extends ConditionSummary {
  readonly relation: 'timed' | 'untimed';
  /** With `--at`: how to win against every answer, if the trace shows only one of several. */
  readonly strategy?: readonly string[];
}

const ABSTRACTION_NOTE =
  'Internal steps were removed first. Where the condition holds, the two have the same traces and can refuse the same actions after each, if the moments of internal steps stay hidden.';
const MIXED_NOTE = "The automaton's internal steps count as the action i, which the other model must match.";
const SHOWN_PIECES = 4;
const UNDECIDED = 'the sufficient condition does not hold, yet the two have the same traces';

export const timedEquiv: Job<typeof TIMED_EQUIV, EquivSummary, TimedView> = async (
  paths,
  options,
  context,
) => {
  const inquiry = new Inquiry(
    both((side) => loadTimedModel(paths[side], context)),
    options,
    context,
  );
  const result = await reportCondition(inquiry.question(), options, context);
  const { strategy } = inquiry;
  const lines = strategy ? ['', 'In full:', ...strategy.map((line) => `  ${printable(line)}`)] : [];
  return {
    ...result,
    summary: { ...result.summary, relation: options.untimed ? 'untimed' : 'timed', strategy },
    text: [result.text, ...lines].join('\n'),
  };
};

function hasInternalSteps(automaton?: Ptia): boolean {
  return automaton?.edges.some(({ action }) => action === TAU) ?? false;
}

class Inquiry {
  strategy?: readonly string[];
  private readonly comparison: Comparison;
  private readonly players: Players;
  private readonly parameters: readonly string[];
  private readonly fixed: Valuation;
  /** Present if both models are automata, and either has internal steps. */
  private readonly abstracted?: Both<Ptia>;

  constructor(
    private readonly models: Both<TimedModel>,
    private readonly options: Options,
    private readonly context: JobContext,
  ) {
    const effort = new Effort(limitsOf(options, context), options.maxRounds);
    const { limits } = effort;
    const counts = new Set(models.flatMap(({ automaton }) => automaton?.counts ?? []));
    const arithmetic = new Arithmetic((name) => options.discrete || counts.has(name), limits);
    this.parameters = [...new Set(models.flatMap(({ parameters }) => parameters))];
    this.fixed = givenValues(this.parameters, arithmetic.isInteger, options).fixed;
    const [left, right] = models.map(({ automaton }) => automaton);
    if (left && right && [left, right].some(hasInternalSteps)) {
      const hidden = (each: Ptia): Ptia =>
        hasInternalSteps(each) ? abstractAutomaton(each, arithmetic, limits) : each;
      this.abstracted = [hidden(left), hidden(right)];
    } else for (const model of models) refuseCountedLoops(model);
    const { abstracted } = this;
    const systems = both((side) =>
      abstracted ? systemOf(abstracted[side]) : models[side].system(options, limits),
    );
    this.comparison = { systems, isUntimed: options.untimed, arithmetic, limits, effort };
    const isAlike = models[0].source.name === models[1].source.name;
    this.players = {
      names: both((side) => (isAlike ? 'AB'[side] : models[side].source.name)),
      files: both((side) => models[side].source.path),
      isUntimed: options.untimed,
    };
  }

  question(): Question {
    const { models, abstracted, parameters, options } = this;
    const { arithmetic } = this.comparison;
    const assumed = arithmetic.of(allOf(models.flatMap(({ automaton }) => automaton?.assumption ?? [])));
    const isMixed = !abstracted && models.some(({ automaton }) => hasInternalSteps(automaton));
    const automata = this.pictures();
    const intervals = this.intervals();
    const { notes = [], ...derived } = this.derive(assumed);
    const manner = options.untimed ? 'untimed ' : '';
    return {
      ...derived,
      title: this.players.names.join(' and '),
      arithmetic,
      parameters,
      assumed,
      words: { inside: `${manner}equivalent`, outside: `not ${manner}equivalent` },
      isSufficientOnly: abstracted !== undefined,
      intervals,
      automata,
      check: (valuation) => this.check(valuation),
      notes: [...notes, ...(abstracted ? [ABSTRACTION_NOTE] : isMixed ? [MIXED_NOTE] : [])],
      diagnostics:
        models[0].source.path === models[1].source.path
          ? models[0].warnings
          : models.flatMap(({ warnings }) => warnings),
    };
  }

  private bisimulationAt(fixed: Valuation): Bisimulation {
    const bisimulation = new Bisimulation(this.comparison, fixed);
    this.comparison.effort?.renew(bisimulation.graph.pairs.length);
    return bisimulation;
  }

  private derive(assumed: Region): Pick<Question, 'bad' | 'limit' | 'notes'> {
    const { comparison, fixed } = this;
    const { arithmetic, limits } = comparison;
    let bisimulation: Bisimulation | undefined;
    try {
      bisimulation = this.bisimulationAt(fixed);
      return { bad: bisimulation.solve(arithmetic.fix(assumed, fixed), this.options.maxRounds) };
    } catch (error) {
      const limit = limitReached(error, limits);
      if (!bisimulation?.isUnsettled || this.abstracted || arithmetic.isEmpty(bisimulation.differs))
        return { limit };
      const known = describe(arithmetic, bisimulation.differs.slice(0, SHOWN_PIECES), {
        order: this.parameters,
      });
      return { limit, notes: [`They differ at least when ${guardText(known)}.`] };
    }
  }

  private check(valuation: Valuation): PointCheck {
    const { comparison, abstracted } = this;
    try {
      const bisimulation = this.bisimulationAt(valuation);
      if (
        comparison.arithmetic.isEmpty(bisimulation.solve(comparison.arithmetic.all, this.options.maxRounds))
      )
        return { verdict: 'holds' };
      if (abstracted) return this.compareTraces(abstracted, valuation);
      const { trace, edges, strategy } = explainPlay(
        replay(comparison, valuation, strategyOf(bisimulation)),
        this.players,
      );
      this.strategy = strategy;
      return { verdict: 'fails', trace, automata: this.pictures(edges) };
    } catch (error) {
      return { verdict: 'unknown', limit: limitReached(error, comparison.limits) };
    }
  }

  /** The trace is found without internal steps, and replayed with them. */
  private compareTraces(abstracted: Both<Ptia>, valuation: Valuation): PointCheck {
    const difference = traceDifference(abstracted, valuation, this.comparison);
    if (!difference) return { verdict: 'unknown', limit: UNDECIDED };
    const { side, trace } = difference;
    const originals = both((each) => this.models[each].automaton!);
    const runs = both((each) => runWith(originals[each], valuation, trace, this.comparison));
    const run = runs[side];
    if (!run || runs[other(side)]) throw new Error('the distinguishing trace does not replay');
    const marked = new Set(run.map(({ edge }) => edge));
    return {
      verdict: 'fails',
      trace: explainRun(run, side, originals[side].states, this.players),
      automata: this.pictures(marked),
    };
  }

  private pictures(
    marked: ReadonlySet<SymbolicEdge | Ptia['edges'][number]> = new Set(),
  ): AutomatonPicture[] {
    if (!this.context.wantsView && this.options.output === undefined) return [];
    const { models, abstracted, comparison } = this;
    const spans = new Set([...marked].flatMap(({ span }) => span ?? []));
    return SIDES.flatMap((side) => {
      const { automaton, source } = models[side];
      if (!automaton) return systemPicture(comparison.systems[side], source, comparison.arithmetic, marked);
      const written = pictureOf(
        automaton,
        new Set(automaton.edges.filter(({ span }) => span && spans.has(span))),
      );
      if (!abstracted || !hasInternalSteps(automaton)) return written;
      return [written, { ...pictureOf(abstracted[side]), name: `${automaton.name} without internal steps` }];
    });
  }

  private intervals(): NamedInterval[] {
    const { arithmetic } = this.comparison;
    const intervals = new Map<string, Region>();
    for (const { windows, source } of this.models)
      for (const { guard, locals, span } of windows) {
        if (!span) continue;
        const name = `${source.name}:${source.position(span.start).line}: ${source.excerpt(span)}`;
        if (!intervals.has(name)) intervals.set(name, arithmetic.exists(locals, arithmetic.of(guard)));
      }
    return [...intervals].map(([name, nonEmpty]) => ({ name, nonEmpty }));
  }
}

function refuseCountedLoops({ automaton, source }: TimedModel): void {
  const loop = automaton?.edges.find(({ repeat }) => repeat);
  if (loop)
    new Diagnostics(source).fatal(
      loop.span!,
      'a counted loop cannot be compared',
      'write its rounds out as edges',
    );
}
