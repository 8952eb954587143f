// Paths with known values.
import { assigned, evaluate, Fault, fitted, match, type Store } from '../../../spec/atlantif/evaluate.js';
import type { Action, Arm, Expression, Pattern, Type, Value } from '../../../spec/atlantif/module.js';
import { asRational, fits, sizeOf, tuples, valuesOf, valueText } from '../../../spec/atlantif/values.js';
import type { Diagnostics } from '../../../spec/diagnostics.js';
import type { Span } from '../../../spec/source.js';
import type { Rational } from '../../../spec/timed/rational.js';
import type { Interpretation, SimpleAction } from '../paths.js';

export interface Run {
  readonly store: Store;
  /** The sum of the waits so far. */
  readonly delay: Rational;
}

export const MAX_UNFOLDED = 4096;

export const storeKey = (store: Store): string =>
  Array.from(store, (value) => (value === undefined ? '' : valueText(value))).join(';');

/** How many values `valuesMatching` has to list. */
export function breadthOf(pattern: Pattern): number {
  if (pattern.kind === 'where') return breadthOf(pattern.pattern);
  if (pattern.kind === 'construct') return pattern.args.reduce((size, part) => size * breadthOf(part), 1);
  return pattern.kind === 'constant' ? 1 : sizeOf(pattern.type);
}

/** At least those that match. */
export function valuesMatching(pattern: Pattern): Value[] {
  if (pattern.kind === 'where') return valuesMatching(pattern.pattern);
  if (pattern.kind !== 'construct')
    return pattern.kind === 'constant' ? [pattern.value] : valuesOf(pattern.type);
  const { head, args } = pattern;
  return tuples(
    args.map((part, at) => valuesMatching(part).filter((value) => fits(value, head.fields[at].type))),
  ).map((items) => ({ head, items }));
}

export class Concrete implements Interpretation<Run> {
  readonly maxPasses = MAX_UNFOLDED;

  constructor(private readonly diagnostics: Diagnostics) {}

  /** A path that faults is left out. Units are unfolded one by one, so the module may never come to it. */
  attempt<Result>(compute: () => Result): Result | undefined {
    try {
      return compute();
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      if (error.isLimit) this.diagnostics.fatal(error.span, error.message);
      // The static checks have shown that no run reads a variable without a value.
      if (!error.message.endsWith('has no value here'))
        this.diagnostics.warning(
          error.span,
          `${error.message}: if a run comes to that, the module fails, but the net just lacks the step`,
        );
      return undefined;
    }
  }

  time(bound: Expression, store: Store): Rational {
    const time = asRational(evaluate(bound, store));
    if (time.sign < 0) throw new Fault(bound.span, 'this time is negative');
    return time;
  }

  perform(action: SimpleAction, run: Run): Run[] {
    const { store, delay } = run;
    if (action.kind === 'wait')
      return this.attempt(() => [{ store, delay: delay.plus(this.time(action.delay, store)) }]) ?? [];
    const given = (values: readonly Value[]): Run => ({
      store: action.targets.reduce((before, target, at) => assigned(before, target, values[at]), store),
      delay,
    });
    if (action.kind === 'reset') return [given([])];
    if (action.kind === 'assign')
      return (
        this.attempt(() => [
          given(
            action.values.map((value, at) =>
              fitted(evaluate(value, store), action.targets[at].type, value.span),
            ),
          ),
        ]) ?? []
      );
    const pairs = action.types.map((type, at): Type[] =>
      [type, action.targets[at].type].sort(
        (a, b) => Number(sizeOf(a) > sizeOf(b)) - Number(sizeOf(a) < sizeOf(b)),
      ),
    );
    if (pairs.reduce((size, [smaller]) => size * sizeOf(smaller), 1) > MAX_UNFOLDED)
      this.refuseChoice(action.span);
    return tuples(pairs.map(([smaller, larger]) => valuesOf(smaller).filter((value) => fits(value, larger))))
      .map(given)
      .filter((chosen) => !action.condition || this.test(action.condition, chosen)[0]);
  }

  test(condition: Expression, run: Run): [Run?, Run?] {
    return (
      this.attempt((): [Run?, Run?] => (evaluate(condition, run.store) ? [run] : [undefined, run])) ?? []
    );
  }

  choose(subject: Expression, arms: readonly Arm<Action>[], run: Run): [Action, Run][] {
    const first = (): [Action, Run][] => {
      const value = evaluate(subject, run.store);
      for (const { pattern, body } of arms) {
        const store = match(pattern, value, run.store);
        if (store) return [[body, { ...run, store }]];
      }
      return [];
    };
    return this.attempt(first) ?? [];
  }

  key({ store, delay }: Run): string {
    return `${delay} ${storeKey(store)}`;
  }

  giveUp(span: Span): never {
    return this.diagnostics.fatal(
      span,
      'too many paths pass here within one step for a net to list them',
      'if this is a loop, bound it or put a communication in it',
    );
  }

  refuseChoice(span: Span): never {
    return this.diagnostics.fatal(
      span,
      `a net lists every value, and this chooses among over ${MAX_UNFOLDED}`,
      "use a range, such as '0..7'",
    );
  }
}
