import { basename, join } from 'node:path';
import { printEquations } from '../../checkers/logic/equations.js';
import { sensitiveStep } from '../../checkers/logic/stuttering.js';
import { translate } from '../../checkers/logic/translate.js';
import type { CheckView, PropertyView } from '../../figures/check/view.js';
import { amount } from '../../figures/html.js';
import type { Limits } from '../../solvers/limits.js';
import { Diagnostics, didYouMean, InputError, type Diagnostic } from '../../spec/diagnostics.js';
import { writeAut } from '../../spec/lts/aut.js';
import { pathLts } from '../../spec/lts/lts.js';
import type { Job, JobContext, OutputFile } from '../job.js';
import type { OptionValues } from '../schema.js';
import { loadProperties } from './formulas.js';
import { describeSize, limitReached, limitsOf } from './limits.js';
import type { Model } from './model.js';
import { loadModel } from './models.js';
import { plainStory } from './narrate.js';
import { Examiner, type Answer, type Question } from './questions.js';
import { checkReductions, MAX_DRAWN, smallGraphView } from './reduction.js';
import type { CHECK } from './schema.js';
import { printable, propertyLines } from './wording.js';

export interface Outcome {
  readonly verdict: PropertyView['verdict'];
  readonly states: number;
  readonly transitions: number;
  /** A counterexample, or an example for a formula that holds. */
  readonly trace: readonly string[];
  /** The events of the trace from this index on repeat for ever. */
  readonly loop?: number;
  /** In a timed model, when each event of the trace happens. */
  readonly times?: readonly number[];
  readonly limit?: string;
  readonly vacuous?: boolean;
  readonly variables?: number;
  readonly equations?: readonly string[];
}

/** The outcome at the top is that of the first property that fails, or else is unknown, or else of the first. */
export interface CheckSummary extends Outcome {
  readonly properties: readonly (Outcome & { readonly name: string })[];
  readonly assumptions: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
}

type Options = OptionValues<typeof CHECK.options>;
const STATUS = { holds: 'done', fails: 'fails', unknown: 'unknown' } as const;

export const check: Job<typeof CHECK, CheckSummary, CheckView> = async ([path], options, context) => {
  checkReductions(options, options.livelock, '--livelock');
  const limits = limitsOf(options, context);
  const formulas = options.formula === undefined ? undefined : new Diagnostics(context.read(options.formula));
  const model = await loadModel(path, options, context, limits);
  const examiner = new Examiner(model, options, limits);
  const assumptions = model.assumptions ?? [];

  const outcomes: CheckSummary['properties'][number][] = [];
  const properties: PropertyView[] = [];
  const lines: string[] = [];
  for (const question of questionsOf(model, options, formulas, context)) {
    const { name } = question;
    context.progress({
      stage: `Checking ${name}`,
      view: properties.length > 0 ? { properties, assumptions } : undefined,
    });
    const [outcome, answer] = attempt(examiner, question, limits);
    const { path: shown } = answer ?? {};
    const times = shown && model.times?.(shown);
    const story =
      shown &&
      (model.narrate?.(shown, question.kind === 'deadlock') ?? plainStory(shown, basename(path), times));
    const equations =
      options.equations && question.kind === 'formula'
        ? printEquations(translate(question.formula, formulas!))
        : undefined;
    outcomes.push({ name, ...outcome, times, equations });
    properties.push({
      name,
      verdict: outcome.verdict,
      states: outcome.states,
      detail: detailOf(outcome, answer),
      story,
    });
    lines.push(...propertyLines(properties.at(-1)!), ...(equations ?? []).map((equation) => `  ${equation}`));
  }

  const first = (verdict: string): Outcome | undefined =>
    outcomes.find((outcome) => outcome.verdict === verdict);
  const main = first('fails') ?? first('unknown') ?? outcomes[0];
  const diagnostics = [...(model.warnings ?? []), ...(formulas?.all ?? [])];
  const isSmall =
    (context.wantsView || options.output !== undefined) &&
    outcomes.every(({ states, verdict }) => states <= MAX_DRAWN.states && verdict !== 'unknown');
  const view = { properties, assumptions, graph: isSmall ? smallGraphView(model.space, limits) : undefined };
  return {
    status: STATUS[main.verdict],
    summary: { ...main, properties: outcomes, assumptions, diagnostics },
    text: printable([...lines, ...assumptions]),
    diagnostics,
    files: options.output === undefined ? [] : await filesOf(options.output, basename(path), main, view),
    view,
  };
};

function questionsOf(
  model: Model,
  options: Options,
  diagnostics: Diagnostics | undefined,
  context: JobContext,
): Question[] {
  const questions: Question[] = [];
  if (options.deadlock || !(options.livelock || diagnostics))
    questions.push({ kind: 'deadlock', name: 'no deadlock' });
  if (options.livelock) questions.push({ kind: 'livelock', name: 'no livelock' });
  const properties = diagnostics ? loadProperties(diagnostics, model.vocabulary ?? {}, context) : [];
  const names = properties.flatMap(({ name }) => name ?? []);
  const missing = options.property.find((name) => !names.includes(name));
  if (missing !== undefined)
    throw InputError.of(`--property: there is no property '${missing}'`, didYouMean(missing, names));
  for (const { name = diagnostics!.source.name, formula } of properties) {
    if (options.property.length > 0 && !options.property.includes(name)) continue;
    const sensitive = options.confluence && sensitiveStep(formula);
    if (sensitive) {
      const hint = "let internal steps come before it, as in 'true* . a' or '<<a>>', or drop --confluence";
      diagnostics!.fatal(
        sensitive,
        '--confluence is unsound for this formula: this step can tell how many internal steps there are',
        hint,
      );
    }
    questions.push({ kind: 'formula', name, formula, diagnostics: diagnostics! });
  }
  return questions;
}

function attempt(examiner: Examiner, question: Question, limits: Limits): [Outcome, Answer?] {
  try {
    const answer = examiner.answer(question);
    const { holds, path, states, transitions, variables, vacuous } = answer;
    const figures = { states, transitions, variables, vacuous };
    return [
      { verdict: holds ? 'holds' : 'fails', ...figures, trace: path?.labels ?? [], loop: path?.loop },
      answer,
    ];
  } catch (error) {
    return [
      {
        verdict: 'unknown',
        limit: limitReached(error, limits),
        states: limits.states,
        transitions: limits.transitions,
        trace: [],
      },
    ];
  }
}

function detailOf(outcome: Outcome, answer: Answer | undefined): string {
  const { verdict, limit, trace, loop, vacuous } = outcome;
  const size = describeSize(outcome);
  if (limit) return `${limit[0].toUpperCase()}${limit.slice(1)}. So far: ${size}.`;
  if (verdict === 'holds' && trace.length === 0)
    return `${vacuous ? 'It does so vacuously. ' : ''}Visited ${size}.`;
  const events = amount(loop ?? trace.length, 'event');
  const subject =
    verdict === 'holds'
      ? 'An example has'
      : answer!.isShortest
        ? 'A shortest trace has'
        : 'A counterexample has';
  const shape = loop === undefined ? events : `${events}, then a loop of ${trace.length - loop}`;
  return `${trace.length === 0 ? 'That is so from the start' : `${subject} ${shape}`}. Visited ${size}.`;
}

async function filesOf(folder: string, title: string, main: Outcome, view: CheckView): Promise<OutputFile[]> {
  const [{ reportPage }, { CHECK_SECTIONS }] = await Promise.all([
    import('../noc/report.js'),
    import('../../figures/check/sections.js'),
  ]);
  const report = {
    path: join(folder, 'report.html'),
    text: await reportPage(title, CHECK_SECTIONS, view, 'Checked by Weft'),
  };
  return main.verdict === 'fails'
    ? [report, { path: join(folder, 'trace.aut'), text: writeAut(pathLts(main.trace, main.loop)) }]
    : [report];
}
