// How every timed job reports a condition on parameters.
import { join } from 'node:path';
import { TIMED_SECTIONS } from '../../figures/timed/sections.js';
import type { TimedView } from '../../figures/timed/view.js';
import { STATUS, type JobContext, type JobResult } from '../job.js';
import { reportPage } from '../report.js';
import { printable } from '../tables.js';
import { Answer } from './answer.js';
import type { ConditionSummary, Question } from './question.js';
import { traceLines } from './trace-text.js';
import type { ConditionOptions } from './valuation.js';

export async function reportCondition<Extra extends object = object>(
  question: Question<Extra>,
  options: ConditionOptions,
  context: JobContext,
): Promise<JobResult<ConditionSummary & Extra, TimedView>> {
  const answer = new Answer(question, options);
  const { summary, findings, checked } = answer;
  const wantsView = context.wantsView || options.output !== undefined;
  const view: TimedView = {
    automata: checked?.automata ?? question.automata,
    condition: { ...question.words, findings, plane: wantsView ? answer.plane() : undefined },
    trace: checked?.trace,
  };
  const files = [...(question.files ?? [])];
  if (options.output !== undefined) {
    const text = await reportPage(question.title ?? 'Timing', TIMED_SECTIONS, view, 'Derived by Weft');
    files.push({ path: join(options.output, 'report.html'), text });
  }
  const lines = [
    ...findings
      .flatMap(({ title, text }) => [title, ...(text ? text.split('\n').map((line) => `  ${line}`) : [])])
      .map(printable),
    ...(checked?.trace ? traceLines(checked.trace) : []),
  ];
  return {
    status: summary.verdict ? STATUS[summary.verdict] : 'done',
    summary: { ...summary, ...question.summary! },
    text: lines.join('\n'),
    diagnostics: question.diagnostics ?? [],
    files,
    view,
  };
}
