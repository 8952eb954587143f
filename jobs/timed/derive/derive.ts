import { budgetTable, type BudgetRow, type DerivationView } from '../../../figures/timed/derived.js';
import { Arithmetic } from '../../../solvers/polyhedra/arithmetic.js';
import { substituteIn, type Guard } from '../../../spec/timed/guard.js';
import { constantsOf, Linear, type Valuation } from '../../../spec/timed/linear.js';
import { readGuard } from '../../../spec/timed/read-guard.js';
import { writePtia } from '../../../spec/timed/write-ptia.js';
import { nominalValues, worstLatency, type Budget, type Journey } from '../../../synth/timed/journey.js';
import { limitsOf } from '../../check/limits.js';
import type { Job } from '../../job.js';
import { printable, textTable } from '../../tables.js';
import type { ConditionSummary } from '../question.js';
import { checkDeadline } from '../params/params.js';
import { givenValues, valuationText } from '../valuation.js';
import { loadJourney, readTime } from './journey.js';
import type { DERIVE } from './schema.js';

/** The parameter that stands for a deadline that is not given. */
const DEADLINE = 'deadline';

export interface DeriveSummary extends ConditionSummary {
  readonly deadline?: string;
  /** The longest time from end to end, at the budgets' values. */
  readonly latency: string;
  readonly budgets: readonly BudgetRow[];
}

export const derive: Job<typeof DERIVE, DeriveSummary, DerivationView> = async (inputs, options, context) => {
  const given = readTime('--deadline', options.deadline);
  const { journey, warnings } = await loadJourney(inputs, options, context, limitsOf(options, context));
  const { automaton, ends, title } = journey;
  const deadline = given ?? journey.deadline;
  const settings = { ...options, output: undefined, largest: undefined, discrete: false };
  const parameters = deadline ? automaton.parameters : [...automaton.parameters, DEADLINE];
  const { fixed, at } = givenValues(parameters, (name) => automaton.counts.includes(name), settings);
  const values = new Map([...nominalValues(journey), ...fixed, ...at]);
  const limit = deadline ?? values.get(DEADLINE);
  // A verdict at a made-up count of rounds would mislead.
  const open = journey.budgets.flatMap(({ name, nominal }) =>
    nominal || fixed.has(name) || at.has(name) ? [] : name,
  );
  if (limit === undefined) open.push(DEADLINE);
  const checksPoint = open.length === 0;
  const tradeOff = ['hop1', 'retries'].filter((name) => parameters.includes(name) && !fixed.has(name));
  const plot = options.plot.length === 0 && tradeOff.length === 2 ? tradeOff : options.plot;

  const result = await checkDeadline(
    [automaton],
    { from: [ends[0]], to: [ends[1]], within: Linear.of(deadline ?? DEADLINE) },
    { ...settings, plot, at: checksPoint ? [valuationText(values).replaceAll(' ', '')] : [] },
    context,
  );
  const summary = result.summary as ConditionSummary;
  const { condition } = summary;
  const safe = limit && condition !== undefined ? readGuard(condition) : undefined;
  const budgets = journey.budgets.map((budget) => ({
    parameter: budget.name,
    meaning: budget.meaning,
    nominal: budget.nominal && String(budget.nominal),
    value: String(values.get(budget.name)),
    largest: safe && !fixed.has(budget.name) ? largestOf(budget, safe, values) : undefined,
  }));
  const latency = String(worstLatency(journey, values));
  const remarks = [
    `At these values it takes up to ${latency}${limit ? `, and the deadline is ${limit}` : ''}.`,
    ...(safe ? ["'Largest' is how far one parameter can go while the others stay as they are."] : []),
    ...journey.notes,
    ...(at.size > 0 && !checksPoint ? [`There is no verdict without a value for ${open.join(', ')}.`] : []),
  ];
  const text = fileText(journey);
  const lines = [printable(`${title}:`), ...textTable(budgetTable(budgets), 2), ...remarks, '', result.text];
  return {
    status: result.status,
    summary: { ...summary, deadline: limit && String(limit), latency, budgets },
    text: lines.join('\n'),
    diagnostics: [...warnings, ...result.diagnostics],
    files: options.output === undefined ? [] : [{ path: options.output, text }],
    view: { ...result.view!, title, budgets, remarks, text },
  };
};

/** A longer delay never helps, so the safe values of one parameter are an interval from 0. */
function largestOf({ name, isCount }: Budget, safe: Guard, values: Valuation): string {
  const others = constantsOf(values);
  others.delete(name);
  const arithmetic = new Arithmetic(() => isCount);
  const last = arithmetic.range(arithmetic.of(substituteIn(safe, others)), name).at(-1);
  return last ? String(last.upper ?? 'any') : 'none';
}

function fileText({ automaton, title, budgets, notes }: Journey): string {
  const legend = budgets.map(
    ({ name, meaning, nominal }) => `${name}: ${meaning}${nominal ? `; nominally ${nominal}` : ''}`,
  );
  const comments = [`${title}.`, ...legend, ...notes].map((line) => `-- ${printable(line)}\n`);
  return comments.join('') + writePtia(automaton);
}
