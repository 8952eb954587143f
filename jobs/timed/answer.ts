// Answers what the options ask of a derived condition: its text, its empty intervals, a largest value, one point.
import { Condition, extentOf, vacuityOf, type Vacuity } from '../../checkers/parametric/budget.js';
import type { ConditionView } from '../../figures/timed/view.js';
import type { Region } from '../../solvers/polyhedra/arithmetic.js';
import { describe } from '../../solvers/polyhedra/describe.js';
import { InputError } from '../../spec/diagnostics.js';
import type { Valuation } from '../../spec/timed/linear.js';
import { guardText } from '../../spec/timed/write-guard.js';
import { capitalised } from '../../spec/words.js';
import { commaSeparated } from '../options.js';
import { verdictLine } from '../wording.js';
import { planeOf } from './plane.js';
import type { ConditionSummary, PointCheck, Question } from './question.js';
import { traceSummary } from './trace-text.js';
import { givenValues, valuationRecord, valuationText, type ConditionOptions } from './valuation.js';

type Finding = ConditionView['findings'][number];

export class Answer {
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
    private readonly options: ConditionOptions,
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
    const excuses = isExcused
      ? derived!.vacuity.excuses.filter(({ empty }) => question.arithmetic.contains(empty, point))
      : [];
    const meaning = {
      holds: question.words.inside,
      fails: question.words.outside,
      unknown: limit ?? 'undecided',
    }[verdict];
    this.add(
      verdictLine(verdict, `${meaning}${point.size > 0 ? ` at ${valuationText(point)}` : ''}`),
      excuses.map(({ name }) => `only because this interval is empty: ${name}`).join('\n'),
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
