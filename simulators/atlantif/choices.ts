// The values to try where a module leaves one open.
import { evaluate, Fault, type Store } from '../../spec/atlantif/evaluate.js';
import {
  boundBy,
  readBy,
  type Expression,
  type Pattern,
  type Type,
  type Value,
  type Variable,
} from '../../spec/atlantif/module.js';
import { fits, MAX_CHOICES, sizeOf, tuples, valuesOf } from '../../spec/atlantif/values.js';
import type { Span } from '../../spec/source.js';

const MIRRORED: Readonly<Record<string, string>> = { '<': '>', '<=': '>=', '>': '<', '>=': '<=', '=': '=' };

/** A condition on variables that are `open`, in a store that has the others. */
export interface Restriction {
  readonly conditions: readonly Expression[];
  readonly open: readonly Variable[];
  readonly store: Store;
}

function refuseTooMany(size: number, span: Span): void {
  if (size > MAX_CHOICES)
    throw new Fault(span, "this leaves too many values open: bound them by a range, or by 'where'", true);
}

function conjuncts(condition: Expression): Expression[] {
  return condition.kind === 'binary' && condition.operator === 'and'
    ? [condition.left, condition.right].flatMap(conjuncts)
    : [condition];
}

/** Those of a type that a variable can hold, less some that the restriction rules out. */
export function valuesFor(
  variable: Variable,
  type: Type,
  { conditions, open, store }: Restriction,
  span: Span,
): Value[] {
  if (type.kind === 'int' && variable.type.kind === 'int') {
    let [low, high] = [Math.max(type.low, variable.type.low), Math.min(type.high, variable.type.high)];
    const narrow = (subject: Expression, operator: string | undefined, other: Expression): void => {
      if (!operator || subject.kind !== 'variable' || subject.variable !== variable) return;
      if (readBy(other).some((each) => open.includes(each))) return;
      try {
        const [bound, gap] = [evaluate(other, store) as number, Number(!operator.includes('='))];
        if (operator[0] !== '>') high = Math.min(high, bound - gap);
        if (operator[0] !== '<') low = Math.max(low, bound + gap);
      } catch (error) {
        // An earlier part of the condition may guard this one.
        if (!(error instanceof Fault)) throw error;
      }
    };
    for (const part of conditions.flatMap(conjuncts)) {
      if (part.kind !== 'binary' || !MIRRORED[part.operator]) continue;
      narrow(part.left, part.operator, part.right);
      narrow(part.right, MIRRORED[part.operator], part.left);
    }
    if (low > high) return [];
    type = { ...type, low, high };
  }
  refuseTooMany(sizeOf(type), span);
  return valuesOf(type);
}

export function combinations<Item>(lists: readonly (readonly Item[])[], span: Span): Item[][] {
  refuseTooMany(
    lists.reduce((size, { length }) => size * length, 1),
    span,
  );
  return tuples(lists);
}

/** A list with every value that the pattern matches. */
export function candidates(whole: Pattern, store: Store): Value[] {
  const open = boundBy(whole);
  const list = (pattern: Pattern, conditions: readonly Expression[]): Value[] => {
    switch (pattern.kind) {
      case 'constant':
        return [pattern.value];
      case 'variable':
        return valuesFor(pattern.variable, pattern.type, { conditions, open, store }, pattern.span);
      case 'any':
        refuseTooMany(sizeOf(pattern.type), pattern.span);
        return valuesOf(pattern.type);
      case 'where':
        return list(pattern.pattern, [...conditions, pattern.condition]);
      case 'construct': {
        const { head, args, span } = pattern;
        const fields = args.map((part, at) => {
          const { type } = head.fields[at];
          return part.kind === 'variable'
            ? valuesFor(part.variable, type, { conditions, open, store }, part.span)
            : list(part, conditions).filter((value) => fits(value, type));
        });
        return combinations(fields, span).map((items) => ({ head, items }));
      }
    }
  };
  return list(whole, []);
}
