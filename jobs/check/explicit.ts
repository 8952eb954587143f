// The method of `weft check` that visits states one by one.
import { basename } from 'node:path';
import { printEquations } from '../../checkers/logic/equations.js';
import { sensitiveStep } from '../../checkers/logic/stuttering.js';
import { translate } from '../../checkers/logic/translate.js';
import { Diagnostics, InputError } from '../../spec/diagnostics.js';
import { plainAction } from '../../spec/logic/actions.js';
import type { Formula } from '../../spec/logic/formula.js';
import type { JobContext } from '../job.js';
import { hasExtension } from '../schema.js';
import type { CheckOptions, Finding, Method, Outcome } from './examination.js';
import { chosenProperties, loadProperties } from './formulas.js';
import { describeSize } from './limits.js';
import type { Model } from './model.js';
import { loadModel } from './models.js';
import { plainStory } from './narrate.js';
import { Examiner, type Answer, type Question } from './questions.js';
import { checkReductions, smallGraphView } from './reduction.js';
import { dumpFiles } from './trace-recorder.js';
import { traceShape } from './wording.js';

export const examineExplicitly: Method = async (path, options, context, limits) => {
  if (!hasExtension(options.formula ?? '', ['.ctrl'])) return examineEvents(path, options, context, limits);
  const states = await (await import('./ctrl.js')).examineCtrl(path, options, context, limits);
  if (!options.deadlock && !options.livelock) return states;
  // The model is read again, since what it keeps for the formulas could hide a deadlock.
  const events = await examineEvents(path, { ...options, formula: undefined, property: [] }, context, limits);
  return {
    ...states,
    properties: [...events.properties, ...states.properties],
    assumptions: [...new Set([...events.assumptions, ...states.assumptions])],
  };
};

const examineEvents: Method = async (path, options, context, limits) => {
  checkReductions(options, options.livelock, '--livelock');
  const formulas = options.formula === undefined ? undefined : new Diagnostics(context.read(options.formula));
  const model = await loadModel(path, options, context, limits);
  const examiner = new Examiner(model, options, limits);

  function decide(question: Question): Finding {
    const answer = examiner.answer(question);
    const { holds, path: shown, states, transitions, variables, vacuous } = answer;
    const times = shown && model.times?.(shown);
    const story =
      shown &&
      (model.narrate?.(shown, question.kind === 'deadlock') ?? plainStory(shown, basename(path), times));
    const isDrawn = context.wantsView || options.output !== undefined;
    const recording = shown && isDrawn ? model.record?.(shown, question.kind) : undefined;
    const equations =
      options.equations && question.kind === 'formula'
        ? printEquations(translate(question.formula, formulas!))
        : undefined;
    const figures = { states, transitions, variables, vacuous };
    const trace = { trace: shown?.labels ?? [], loop: shown?.loop, times };
    const outcome: Outcome = { verdict: holds ? 'holds' : 'fails', ...figures, ...trace, equations };
    return {
      outcome,
      shown: { detail: detailOf(outcome, answer), story, waveform: recording?.waveform, equations },
      files: dumpFiles(recording),
      lines: equations?.map((equation) => `  ${equation}`),
    };
  }

  return {
    properties: questionsOf(model, options, formulas, context).map((question) => ({
      name: question.name,
      decide: () => decide(question),
    })),
    assumptions: model.assumptions ?? [],
    diagnostics: () => [...(model.warnings ?? []), ...(formulas?.all ?? [])],
    graph: () => smallGraphView(model.space, limits),
  };
};

function questionsOf(
  model: Model,
  options: CheckOptions,
  diagnostics: Diagnostics | undefined,
  context: JobContext,
): Question[] {
  const questions: Question[] = [];
  if (options.deadlock || !(options.livelock || diagnostics))
    questions.push({ kind: 'deadlock', name: 'no deadlock' });
  if (options.livelock) questions.push({ kind: 'livelock', name: 'no livelock' });
  if (!diagnostics && options.property.length > 0)
    throw InputError.of(
      `--property: there is no property '${options.property[0]}'`,
      'name its file with --formula',
    );
  if (!diagnostics) return questions;
  if (model.choosesStart && options.confluence)
    throw InputError.of(
      '--confluence is unsound for formulas on a model with several initial states',
      'drop --confluence',
    );
  const properties = loadProperties(diagnostics, model.vocabulary ?? {}, context);
  for (const { name, formula } of chosenProperties(properties, options.property, diagnostics)) {
    const sensitive = options.confluence && sensitiveStep(formula);
    if (sensitive) {
      const hint = "let internal steps come before it, as in 'true* . a' or '<<a>>', or drop --confluence";
      diagnostics.fatal(
        sensitive,
        '--confluence is unsound for this formula: this step can tell how many internal steps there are',
        hint,
      );
    }
    questions.push({
      kind: 'formula',
      name,
      formula: model.choosesStart ? inEachStart(formula) : formula,
      diagnostics,
    });
  }
  return questions;
}

function inEachStart(body: Formula): Formula {
  const { span } = body;
  const action = plainAction(span, 'true', () => true);
  return { kind: 'modality', span, box: true, regular: { kind: 'action', span, action }, body };
}

function detailOf(outcome: Outcome, answer: Answer): string {
  const { verdict, trace, loop, vacuous } = outcome;
  const size = describeSize(outcome);
  if (verdict === 'holds' && trace.length === 0)
    return `${vacuous ? 'It does so vacuously. ' : ''}Visited ${size}.`;
  const subject =
    verdict === 'holds'
      ? 'An example has'
      : answer.isShortest
        ? 'A shortest trace has'
        : 'A counterexample has';
  const shape = traceShape(trace.length, loop);
  return `${trace.length === 0 ? 'That is so from the start' : `${subject} ${shape}`}. Visited ${size}.`;
}
