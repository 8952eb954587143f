// How every timed job reports a condition on parameters.
import { join } from 'node:path';
import {
  Condition,
  extentOf,
  vacuityOf,
  type NamedInterval,
  type Vacuity,
} from '../../checkers/parametric/budget.js';
import { TIMED_SECTIONS } from '../../figures/timed/sections.js';
import type { AutomatonPicture, ConditionView, TimedTrace, TimedView } from '../../figures/timed/view.js';
import type { Arithmetic, Region } from '../../solvers/polyhedra/arithmetic.js';
import { describe } from '../../solvers/polyhedra/describe.js';
import { InputError, type Diagnostic } from '../../spec/diagnostics.js';
import type { Valuation } from '../../spec/timed/linear.js';
import { guardText } from '../../spec/timed/write-guard.js';
import { capitalised } from '../../spec/words.js';
import { STATUS, type JobContext, type JobResult, type OutputFile } from '../job.js';
import { commaSeparated } from '../options.js';
import { reportPage } from '../report.js';
import type { OptionValues } from '../schema.js';
import { printable } from '../tables.js';
import { verdictLine } from '../wording.js';
import { planeOf } from './plane.js';
import type { CONDITION_OPTIONS } from './schema.js';
import { traceLines, traceSummary, type TraceStep } from './trace-text.js';
import { parameterNamed, readValuation, valuationRecord, valuationText } from './valuation.js';

export interface PointCheck {
  readonly verdict: 'holds' | 'fails' | 'unknown';
  readonly trace?: TimedTrace;
  /** Why it is unknown. */
  readonly limit?: string;
  /** The automata again, with the trace's edges marked. */
  readonly automata?: readonly AutomatonPicture[];
}

export interface Question<Extra = object> {
  readonly title?: string;
  readonly arithmetic: Arithmetic;
  readonly parameters: readonly string[];
  /** Give the one that was derived. With neither, `limit` says why, and only a point can be checked. */
  readonly good?: Region;
  readonly bad?: Region;
  readonly limit?: string;
  /** What the model assumes of its parameters. */
  readonly assumed?: Region;
  /** Adjectives, such as `safe` and `unsafe`. */
  readonly words: { readonly inside: string; readonly outside: string };
  readonly isSufficientOnly?: boolean;
  readonly intervals?: readonly NamedInterval[];
  readonly automata: readonly AutomatonPicture[];
  /** Decides one point by a method of its own. It gets a value for every parameter. */
  readonly check: (valuation: Valuation) => PointCheck;
  readonly notes?: readonly string[];
  readonly summary?: Extra;
  readonly diagnostics?: readonly Diagnostic[];
  readonly files?: readonly OutputFile[];
}

export interface ConditionSummary {
  readonly parameters: readonly string[];
  readonly condition?: string;
  /** Which set the condition is, such as `safe`. */
  readonly set: string;
  /** False if the condition is sufficient only. */
  readonly exact: boolean;
  readonly assumed?: string;
  readonly fixed?: Readonly<Record<string, string>>;
  /** The condition where no interval is empty, and the intervals whose emptiness lets it hold elsewhere. */
  readonly budget?: string;
  readonly emptyIntervals?: readonly { readonly interval: string; readonly when: string }[];
  readonly largest?: Largest;
  readonly at?: Readonly<Record<string, string>>;
  readonly verdict?: PointCheck['verdict'];
  readonly limit?: string;
  readonly trace?: readonly TraceStep[];
  readonly loop?: number;
}

interface Largest {
  readonly parameter: string;
  /** Exact. Null if there is no end, or no value at all, which `values` tells apart. */
  readonly value: string | null;
  /** False if only the values below it work. */
  readonly attained: boolean;
  readonly values: string;
}

type Options = Pick<OptionValues<typeof CONDITION_OPTIONS>, 'at' | 'fix' | 'largest' | 'plot' | 'output'>;
type Finding = ConditionView['findings'][number];

/** What the options say of the parameters. A job may ask before its search, to refuse bad ones early. */
export function givenValues(
  parameters: readonly string[],
  isInteger: (name: string) => boolean,
  options: Options,
): { fixed: Valuation; at: Valuation } {
  const fixed = readValuation('--fix', options.fix, parameters, isInteger);
  const at = readValuation('--at', options.at, parameters, isInteger);
  const clash = [...at].find(([name, value]) => fixed.get(name)?.compare(value));
  if (clash) throw InputError.of(`--at and --fix give ${clash[0]} two values`);
  const plotted = commaSeparated(options.plot);
  if (plotted.length > 2 || plotted[0] === (plotted[1] ?? null))
    throw InputError.of('--plot takes one parameter, or two different ones', 'write it as --plot x,y');
  const asked = [...plotted.map((name) => ['--plot', name]), ['--largest', options.largest]];
  for (const [flag, name] of asked)
    if (name !== undefined && fixed.has(parameterNamed(flag!, name, parameters)))
      throw InputError.of(`${flag}: ${name} is fixed`, 'leave it out of --fix');
  return { fixed, at };
}

export async function reportCondition<Extra extends object = object>(
  question: Question<Extra>,
  options: Options,
  context: JobContext,
): Promise<JobResult<ConditionSummary & Extra, TimedView>> {
  const report = new Report(question, options);
  const { summary, findings, checked } = report;
  const wantsView = context.wantsView || options.output !== undefined;
  const view: TimedView = {
    automata: checked?.automata ?? question.automata,
    condition: { ...question.words, findings, plane: wantsView ? report.plane() : undefined },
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

class Report {
  summary: ConditionSummary;
  readonly findings: Finding[] = [];
  checked?: PointCheck;
  private readonly fixed: Valuation;
  private readonly free: readonly string[];
  private readonly assumed: Region;
  private point: Valuation;
  private derived?: { readonly condition: Condition; readonly vacuity: Vacuity };

  constructor(
    private readonly question: Question,
    private readonly options: Options,
  ) {
    const { arithmetic, parameters, good, bad, words } = question;
    const { fixed, at } = givenValues(parameters, arithmetic.isInteger, options);
    [this.fixed, this.point] = [fixed, new Map([...fixed, ...at])];
    this.free = parameters.filter((name) => !fixed.has(name));
    this.assumed = arithmetic.fix(question.assumed ?? arithmetic.all, fixed);
    this.summary = { parameters, set: words.inside, exact: !question.isSufficientOnly };
    if (arithmetic.isEmpty(arithmetic.fix(this.assumed, at)))
      throw InputError.of(`these values are outside what the model assumes: ${this.text(question.assumed!)}`);
    if (good ?? bad) this.reportDerived(new Condition(arithmetic, (good ?? bad)!, !good).fix(fixed));
    else
      this.add(`unknown: no condition, since ${question.limit}`, '', {
        verdict: 'unknown',
        limit: question.limit,
      });
    for (const note of question.notes ?? []) this.add(note);
    if (at.size > 0 || this.free.length === 0) this.reportPoint();
  }

  plane(): ConditionView['plane'] {
    const { derived, assumed, free, point: given, checked } = this;
    const chosen = commaSeparated(this.options.plot).map((name) => name.normalize());
    const holds = checked && checked.verdict === 'holds';
    return derived && planeOf({ ...derived, assumed, free, chosen, given, holds });
  }

  private add(title: string, text = '', keys: Partial<ConditionSummary> = {}): void {
    this.findings.push({ title, text });
    this.summary = { ...this.summary, ...keys };
  }

  private text(region: Region): string {
    return guardText(describe(this.question.arithmetic, region, { order: this.question.parameters }));
  }

  private reportDerived(raw: Condition): void {
    const { question, fixed, assumed } = this;
    const { arithmetic, parameters, words } = question;
    const condition = raw.assuming(assumed);
    const intervals = (question.intervals ?? []).map((each) => ({
      ...each,
      nonEmpty: arithmetic.fix(each.nonEmpty, fixed),
    }));
    const vacuity = vacuityOf(condition, intervals, assumed);
    this.derived = { condition, vacuity };

    if (fixed.size > 0)
      this.add('With these fixed:', valuationText(fixed), { fixed: valuationRecord(fixed) });
    if (!arithmetic.includes(assumed, arithmetic.all))
      this.add('Assuming:', this.text(assumed), { assumed: this.text(assumed) });
    const text = guardText(condition.describe(parameters, assumed));
    const heading = question.isSufficientOnly
      ? `if (sufficient only; elsewhere it may be ${words.inside} too)`
      : `exactly when (and ${words.outside} otherwise)`;
    this.add(`${capitalised(words.inside)} ${heading}:`, text, { condition: text, emptyIntervals: [] });
    if (vacuity.excuses.length > 0) {
      const emptyIntervals = vacuity.excuses.map(({ name, empty }) => ({
        interval: name,
        when: this.text(empty),
      }));
      const budget = guardText(condition.describe(parameters, vacuity.earnest));
      const rows = emptyIntervals.map(({ interval, when }) => `${when}   (${interval})`);
      const isHollow = budget === 'false';
      const title = `${isHollow ? 'All' : 'Part'} of that holds only because an interval is empty:`;
      this.add(title, rows.join('\n'), { emptyIntervals, budget });
      if (!isHollow) this.add('Where no interval is empty, the budget is:', budget);
    }
    if (this.options.largest !== undefined)
      this.reportLargest(this.options.largest.normalize(), condition, vacuity);
  }

  private reportLargest(parameter: string, condition: Condition, { earnest, proper }: Vacuity): void {
    const { arithmetic, words } = this.question;
    if (!arithmetic.isLinear([...condition.region, ...earnest]))
      throw InputError.of(
        '--largest needs a linear condition, and this one multiplies parameters',
        'give one factor of each product a value with --fix',
      );
    // A value that works only by emptying an interval is no budget.
    const { values, last } = extentOf(condition, parameter, earnest);
    const value = last?.upper ? String(last.upper) : null;
    const largest = {
      parameter,
      value,
      attained: value !== null && !last!.isUpperOpen,
      values: this.text(values),
    };
    const answer = !last
      ? `none${condition.pointIn(this.assumed) ? ', unless an interval is empty' : ''}`
      : !value
        ? 'there is no end'
        : largest.attained
          ? value
          : `anything below ${value}`;
    const others = arithmetic.variables(proper.region).filter((name) => name !== parameter);
    const lines = [
      last ? `${answer}   (${words.inside} values: ${largest.values})` : answer,
      ...(last && others.length > 0
        ? [`if ${others.join(', ')} can be chosen to suit; give them values with --fix`]
        : []),
    ];
    this.add(`The largest ${words.inside} value of ${parameter}:`, lines.join('\n'), { largest });
  }

  /** Parameters may be left out of `--at` if the answer does not depend on them. */
  private completed(): Valuation {
    const { arithmetic, parameters } = this.question;
    const missing = parameters.filter((name) => !this.point.has(name));
    if (missing.length === 0) return this.point;
    const [rest, assumed] = [
      this.derived?.condition.fix(this.point),
      arithmetic.fix(this.assumed, this.point),
    ];
    const samples = rest
      ? [rest, rest.complement()].flatMap((side) => side.pointIn(assumed, missing) ?? [])
      : [];
    // Outside a condition that is sufficient only, one point says nothing of the next.
    const isOpen = this.question.isSufficientOnly && !rest?.pointIn(assumed);
    if (samples.length === 1 && !isOpen) return new Map([...samples[0], ...this.point]);
    throw InputError.of(
      `--at gives no value for ${missing.join(', ')}`,
      'give them values, or use --fix to get a condition on them',
    );
  }

  private reportPoint(): void {
    const { question, derived } = this;
    const values = this.completed();
    const point = (this.point = new Map(question.parameters.map((name) => [name, values.get(name)!])));
    const { verdict, trace, limit } = (this.checked = question.check(point));
    const isInside = derived?.condition.contains(point);
    if (
      verdict === 'fails' ? isInside : verdict === 'holds' && isInside === false && !question.isSufficientOnly
    )
      throw new Error(`the condition and the check at ${valuationText(point)} disagree`);
    const isExcused = isInside && !derived!.vacuity.proper.contains(point);
    const empty = (question.intervals ?? []).filter(
      ({ nonEmpty }) => !question.arithmetic.contains(nonEmpty, point),
    );
    const meaning = {
      holds: question.words.inside,
      fails: question.words.outside,
      unknown: limit ?? 'undecided',
    }[verdict];
    this.add(
      verdictLine(verdict, `${meaning}${point.size > 0 ? ` at ${valuationText(point)}` : ''}`),
      isExcused ? empty.map(({ name }) => `only because this interval is empty: ${name}`).join('\n') : '',
      {
        at: valuationRecord(point),
        verdict,
        limit: limit ?? question.limit,
        trace: trace && traceSummary(trace),
        loop: trace?.loop,
      },
    );
  }
}
