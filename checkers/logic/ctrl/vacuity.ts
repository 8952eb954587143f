// The parts of a CTRL formula that may not matter, found as for MCL: each claim under a condition is made false in turn.
import { isNullable, operandsOf, type Ctrl, type Interval } from '../../../spec/logic/ctrl/formula.js';
import type { Span } from '../../../spec/source.js';

export interface Suspect {
  /** The condition that may never be met. */
  readonly span: Span;
  /** The operator that it belongs to. */
  readonly guards: Span;
  /** The whole formula, made stronger. If it still holds, the condition never was met. */
  readonly formula: () => Ctrl;
}

/** An operator with its claim made false, and its condition. */
function strengthened(formula: Ctrl, positive: boolean): [Span, Ctrl] | undefined {
  const never: Ctrl = { kind: 'constant', value: !positive, span: formula.span };
  if (formula.kind === 'implies') {
    const [condition, claim] = formula.operands;
    const isSuspect = positive && claim.kind !== 'constant' && condition.kind !== 'constant';
    return isSuspect ? [condition.span, { ...formula, operands: [condition, never] }] : undefined;
  }
  if (formula.kind !== 'modality' || formula.every !== positive) return undefined;
  const { regular, body } = formula;
  if (body.kind !== 'constant')
    return isNullable(regular) ? undefined : [regular.span, { ...formula, body: never }];
  const prefix = body.value !== positive && withoutLastStep(regular);
  return prefix ? [prefix.span, { ...formula, regular: prefix }] : undefined;
}

/** What must happen before the last step of a forbidden sequence can. */
function withoutLastStep(regular: Interval): Interval | undefined {
  if (regular.kind !== 'sequence') return undefined;
  const parts = regular.parts.slice(
    0,
    Math.max(
      0,
      regular.parts.findLastIndex((part) => !isNullable(part)),
    ),
  );
  const end = parts.findLast((part) => !isNullable(part))?.span.end;
  return end === undefined ? undefined : { ...regular, parts, span: { start: parts[0].span.start, end } };
}

/** The parts whose polarity is one and known, each with that polarity. */
function signedParts(formula: Ctrl, positive: boolean): (readonly [Ctrl, boolean])[] {
  if (formula.kind === 'iff') return [];
  if ('regular' in formula) return 'body' in formula ? [[formula.body, positive]] : [];
  const isNegated = (i: number): boolean => formula.kind === 'not' || (formula.kind === 'implies' && i === 0);
  return operandsOf(formula).map((operand, i) => [operand, positive !== isNegated(i)]);
}

function replaced(formula: Ctrl, changes: ReadonlyMap<Ctrl, Ctrl>): Ctrl {
  const within = (part: Ctrl): Ctrl => replaced(part, changes);
  if (changes.has(formula)) return changes.get(formula)!;
  if ('operands' in formula) return { ...formula, operands: formula.operands.map(within) } as Ctrl;
  if ('operand' in formula) return { ...formula, operand: within(formula.operand) };
  return 'body' in formula ? { ...formula, body: within(formula.body) } : formula;
}

/** Outermost first. The instances of a quantifier count as one, so a condition need not be met for every value. */
export function suspectsIn(formula: Ctrl): Suspect[] {
  const groups = new Map<string, { span: Span; guards: Span; changes: Map<Ctrl, Ctrl> }>();
  const visit = (part: Ctrl, positive: boolean): void => {
    const [span, changed] = strengthened(part, positive) ?? [];
    if (span && changed) {
      const key = [span.start, span.end, ...operandsOf(part).map((operand) => operand.span.start)].join();
      if (!groups.has(key)) groups.set(key, { span, guards: part.span, changes: new Map() });
      groups.get(key)!.changes.set(part, changed);
    }
    for (const [inner, sign] of signedParts(part, positive)) visit(inner, sign);
  };
  visit(formula, true);
  return Array.from(groups.values(), ({ changes, ...places }) => ({
    ...places,
    formula: () => replaced(formula, changes),
  }));
}
