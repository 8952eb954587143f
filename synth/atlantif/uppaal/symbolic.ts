// Paths as guards and assignments, all in terms of the values before the step.
import type { Action, Arm, Expression, Operator, Pattern, Variable } from '../../../spec/atlantif/module.js';
import { asRational, tuples } from '../../../spec/atlantif/values.js';
import type { Diagnostics } from '../../../spec/diagnostics.js';
import type { Span } from '../../../spec/source.js';
import type { Rational } from '../../../spec/timed/rational.js';
import type { Interpretation, SimpleAction } from '../paths.js';
import type { Declarations } from './declarations.js';
import { fieldOf, hasHead, packed } from './packing.js';
import {
  allOf,
  anyOf,
  compared,
  conditional,
  difference,
  extreme,
  integer,
  isKnown,
  MAX_INT,
  not,
  product,
  quotient,
  remainder,
  sum,
  TRUE,
  type Term,
} from './terms.js';

type Values = ReadonlyMap<Variable, Term>;

export interface Trail {
  readonly guards: readonly Term[];
  /** Of the variables that have been assigned. */
  readonly values: Values;
  /** The sum of the waits so far. */
  readonly delay: Term;
}

export const FRESH_TRAIL: Trail = { guards: [], values: new Map(), delay: integer(0) };

/** The most that UPPAAL compares a clock with. */
export const MAX_BOUND = 2 ** 30 - 2;
const [MAX_TEXT, MAX_CALL_DEPTH, MAX_CALLS, MAX_CHOICES] = [4000, 64, 200_000, 256];

const OPERATIONS: Readonly<Record<Operator, (left: Term, right: Term) => Term>> = {
  '+': sum,
  '-': difference,
  '*': product,
  '/': quotient,
  mod: remainder,
  min: (a, b) => extreme(a, 'min', b),
  max: (a, b) => extreme(a, 'max', b),
  '=': (a, b) => compared(a, '==', b),
  '<>': (a, b) => compared(a, '!=', b),
  xor: (a, b) => compared(a, '!=', b),
  '<': (a, b) => compared(a, '<', b),
  '<=': (a, b) => compared(a, '<=', b),
  '>': (a, b) => compared(a, '>', b),
  '>=': (a, b) => compared(a, '>=', b),
  and: (a, b) => allOf([a, b]),
  or: (a, b) => anyOf([a, b]),
};

/** The trail under one more condition, unless that plainly fails. */
export function assuming(trail: Trail, condition: Term): Trail | undefined {
  if (isKnown(condition)) return condition.low ? trail : undefined;
  const has = ({ text }: Term): boolean => trail.guards.some((guard) => guard.text === text);
  return has(not(condition))
    ? undefined
    : has(condition)
      ? trail
      : { ...trail, guards: [...trail.guards, condition] };
}

/** Where no condition holds the module fails, so the last value may stand for that too. */
function firstThatHolds(cases: readonly [condition: Term, value: Term][]): Term {
  return cases
    .slice(0, -1)
    .reduceRight(
      (otherwise, [holds, then]) => conditional(holds, then, otherwise),
      cases.at(-1)?.[1] ?? integer(0),
    );
}

export class Symbolic implements Interpretation<Trail> {
  readonly maxPasses = 300;
  private depth = 0;
  private calls = 0;

  /** Times are multiplied by `scale`. */
  constructor(
    private readonly declarations: Declarations,
    private readonly diagnostics: Diagnostics,
    private readonly scale: Rational,
  ) {}

  term(expression: Expression, values: Values): Term {
    const { span, type } = expression;
    this.declarations.rangeOf(type, span);
    const term = this.translate(expression, values);
    if (term.text.length > MAX_TEXT)
      this.diagnostics.fatal(span, `written out for UPPAAL, this is over ${MAX_TEXT} characters long`);
    if (isKnown(term)) return this.declarations.numbered(term.low, type, span);
    // Bounds are infinite only through a variable that has its own warning.
    if (
      [-term.low, term.high].some((bound) => bound > MAX_INT && bound < Infinity) &&
      expression.kind !== 'variable'
    )
      this.diagnostics.warning(span, "this may overflow UPPAAL's 32 bits");
    return term;
  }

  time(expression: Expression, values: Values): Term {
    if (expression.kind === 'constant')
      return integer(Number(asRational(expression.value).times(this.scale).numerator));
    const whole =
      expression.kind === 'unary' && expression.operator === 'float' ? expression.operand : expression;
    return product(this.term(whole, values), integer(Number(this.scale.numerator)));
  }

  /** When a value matches a pattern, and the values of the variables if it does. */
  match(pattern: Pattern, value: Term, values: Values): [Term, Values] {
    const { low, high } = this.declarations.rangeOf(pattern.type, pattern.span);
    const fits = allOf([
      low > Math.max(value.low, -MAX_INT) ? compared(value, '>=', integer(low)) : TRUE,
      high < Math.min(value.high, MAX_INT) ? compared(value, '<=', integer(high)) : TRUE,
    ]);
    switch (pattern.kind) {
      case 'any':
        return [fits, values];
      case 'variable':
        return [fits, new Map(values).set(pattern.variable, value)];
      case 'constant':
        return [
          compared(value, '==', this.declarations.constant(pattern.value, pattern.type, pattern.span)),
          values,
        ];
      case 'construct':
        return pattern.args.reduce<[Term, Values]>(
          ([soFar, before], part, at) => {
            const [matches, bound] = this.match(part, fieldOf(value, pattern.head, at), before);
            return [allOf([soFar, matches]), bound];
          },
          [hasHead(value, pattern.head), values],
        );
      case 'where': {
        const [matches, bound] = this.match(pattern.pattern, value, values);
        return [allOf([matches, this.term(pattern.condition, bound)]), bound];
      }
    }
  }

  perform(action: SimpleAction, trail: Trail): Trail[] {
    const { declarations } = this;
    if (action.kind === 'wait')
      return [{ ...trail, delay: sum(trail.delay, this.time(action.delay, trail.values)) }];
    const given = (terms: readonly Term[]): Trail => ({
      ...trail,
      values: new Map([...trail.values, ...action.targets.map((target, at) => [target, terms[at]] as const)]),
    });
    if (action.kind === 'reset') return [given(action.targets.map((target) => declarations.blank(target)))];
    if (action.kind === 'assign')
      return [given(action.values.map((value) => this.term(value, trail.values)))];
    const { types, targets, span, condition } = action;
    const ranges = types.map((type, at) => {
      const [a, b] = [type, targets[at].type].map((each) => declarations.rangeOf(each, span));
      const low = Math.max(a.low, b.low);
      return { low, length: Math.max(0, Math.min(a.high, b.high) - low + 1) };
    });
    if (!(ranges.reduce((size, { length }) => size * length, 1) <= MAX_CHOICES))
      this.diagnostics.fatal(
        span,
        `each value gets an edge, and this chooses among over ${MAX_CHOICES}`,
        "use a range, such as '0..7'",
      );
    const lists = ranges.map(({ low, length }, at) =>
      Array.from({ length }, (_, offset) => declarations.numbered(low + offset, types[at], span)),
    );
    return tuples(lists)
      .map(given)
      .flatMap((chosen) => (condition ? (this.test(condition, chosen)[0] ?? []) : chosen));
  }

  test(condition: Expression, trail: Trail): [Trail?, Trail?] {
    const term = this.term(condition, trail.values);
    return [assuming(trail, term), assuming(trail, not(term))];
  }

  choose(subject: Expression, arms: readonly Arm<Action>[], trail: Trail): [Action, Trail][] {
    const value = this.term(subject, trail.values);
    const taken: [Action, Trail][] = [];
    let unmatched: Trail | undefined = trail;
    for (const { pattern, body } of arms) {
      if (!unmatched) break;
      const [matches, values] = this.match(pattern, value, trail.values);
      const matched = assuming({ ...unmatched, values }, matches);
      if (matched) taken.push([body, matched]);
      unmatched = assuming(unmatched, not(matches));
    }
    return taken;
  }

  key({ guards, values, delay }: Trail): string {
    return [
      delay.text,
      ...guards.map(({ text }) => text),
      ...Array.from(values, ([{ index }, { text }]) => `${index}:${text}`),
    ].join(';');
  }

  giveUp(span: Span): never {
    return this.diagnostics.fatal(
      span,
      'too many paths pass here within one step for UPPAAL to have an edge for each',
      'a loop is unrolled, so its rounds must be few and known; the export to TINA runs it on each value',
    );
  }

  private translate(expression: Expression, values: Values): Term {
    const of = (part: Expression): Term => this.term(part, values);
    switch (expression.kind) {
      case 'constant':
        return this.declarations.constant(expression.value, expression.type, expression.span);
      case 'variable':
        return values.get(expression.variable) ?? this.declarations.variable(expression.variable);
      case 'call': {
        const { callee, args, span } = expression;
        const frame = new Map(args.map((each, at) => [callee.parameters[at], of(each)]));
        if (++this.depth > MAX_CALL_DEPTH || ++this.calls > MAX_CALLS)
          this.diagnostics.fatal(
            span,
            `UPPAAL has no recursion, and the calls of '${callee.name}' cannot be written out`,
            'the export to TINA computes them',
          );
        const result = this.term(callee.body, frame);
        this.depth--;
        return result;
      }
      case 'unary': {
        const operand = of(expression.operand);
        if (expression.operator === 'not') return not(operand);
        const negated = difference(integer(0), operand);
        return expression.operator === '-' ? negated : extreme(operand, 'max', negated);
      }
      case 'binary': {
        const { operator, right } = expression;
        const left = of(expression.left);
        const isSettled = isKnown(left) && operator === (left.low ? 'or' : 'and');
        if (isSettled) return left;
        const other = of(right);
        if ((operator === '/' || operator === 'mod') && other.low <= 0 && other.high >= 0)
          this.diagnostics.warning(
            right.span,
            'if this divisor is ever 0, UPPAAL may stop with an error, even where the module does not divide',
            "give it a range without 0, or write 'max(1, …)'",
          );
        return OPERATIONS[operator](left, other);
      }
      case 'if': {
        const condition = of(expression.condition);
        if (isKnown(condition)) return of(condition.low ? expression.then : expression.otherwise);
        return conditional(condition, of(expression.then), of(expression.otherwise));
      }
      case 'case': {
        const subject = of(expression.subject);
        const arms: [Term, Term][] = [];
        for (const { pattern, body } of expression.arms) {
          const [matches, bound] = this.match(pattern, subject, values);
          if (matches.high) arms.push([matches, this.term(body, bound)]);
          if (matches.low) break;
        }
        return firstThatHolds(arms);
      }
      case 'construct':
        return packed(expression.head!, expression.args.map(of));
      case 'field': {
        const [whole, { type }] = [of(expression.operand), expression.operand];
        const owners = (type.kind === 'data' ? type.constructors : []).flatMap((head): [Term, Term][] => {
          const at = head.fields.findIndex(({ name }) => name === expression.name);
          return at < 0 ? [] : [[hasHead(whole, head), fieldOf(whole, head, at)]];
        });
        return firstThatHolds(owners);
      }
      default:
        return this.declarations.refuseType(expression.operand.type, expression.operand.span);
    }
  }
}
