// A property holds vacuously if a part of it does not matter: Beer, Ben-David, Eisner and Rodeh, "Efficient Detection
// of Vacuity in ACTL Formulas". Each part that a condition guards is made false in turn, and the formula checked again.
import { constant } from '../../spec/logic/data.js';
import { freeCalls, type Formula, type Regular } from '../../spec/logic/formula.js';
import { joinSpans, type Span } from '../../spec/source.js';

export interface Suspect {
  /** The condition that may never be met. */
  readonly span: Span;
  /** The operator that it belongs to. */
  readonly guards: Span;
  /** The whole formula, made stronger. If it still holds, the condition never was met. */
  readonly formula: Formula;
}

export function suspectsIn(formula: Formula, positive = true): Suspect[] {
  const within = (part: Formula, rebuild: (changed: Formula) => Formula, sign = positive): Suspect[] =>
    suspectsIn(part, sign).map((suspect) => ({ ...suspect, formula: rebuild(suspect.formula) }));
  const { span } = formula;
  const literal = (value: boolean): Formula => ({ kind: 'data', value: constant(value, span), span });
  const isLiteral = (part: Formula): boolean =>
    part.kind === 'data' && /^(true|false)$/.test(part.value.text);
  // A recursive call only carries a search on, and may well not be needed.
  const isClaim = (part: Formula): boolean => !isLiteral(part) && freeCalls(part).length === 0;
  switch (formula.kind) {
    case 'not':
      return within(formula.operand, (operand) => ({ ...formula, operand }), !positive);
    case 'and':
    case 'or':
    case 'implies': {
      const guarded = formula.kind === 'implies' && positive && isClaim(formula.right);
      return [
        ...(guarded
          ? [{ span: formula.left.span, guards: span, formula: { ...formula, right: literal(false) } }]
          : []),
        ...(formula.kind === 'implies' ? [] : within(formula.left, (left) => ({ ...formula, left }))),
        ...within(formula.right, (right) => ({ ...formula, right })),
      ];
    }
    case 'modality': {
      const inner = within(formula.body, (body) => ({ ...formula, body }));
      if (formula.box !== positive) return inner;
      const { regular, body } = formula;
      // A test on the values that were matched may be how the sequence is forbidden.
      if (isClaim(body) && body.kind !== 'data')
        return [
          { span: regular.span, guards: span, formula: { ...formula, body: literal(!positive) } },
          ...inner,
        ];
      const forbids = body.kind === 'data' && body.value.text !== String(positive);
      const prefix = forbids ? withoutLastAction(regular) : undefined;
      const whole = forbids && !isLiteral(body) ? regular : undefined;
      const suspect = prefix ?? whole;
      return suspect
        ? [
            {
              span: suspect.span,
              guards: span,
              formula: { ...formula, regular: suspect, body: literal(!positive) },
            },
          ]
        : inner;
    }
    case 'quantifier':
      return [
        ...(formula.universal === positive && formula.range && isClaim(formula.body)
          ? [
              {
                span: joinSpans(formula.range[0].span, formula.range[1].span),
                guards: span,
                formula: { ...formula, body: literal(!positive) },
              },
            ]
          : []),
        ...within(formula.body, (body) => ({ ...formula, body })),
      ];
    case 'fixpoint':
    case 'let':
      return within(formula.body, (body) => ({ ...formula, body }));
    case 'if':
      return [
        ...within(formula.then, (then) => ({ ...formula, then })),
        ...within(formula.otherwise, (otherwise) => ({ ...formula, otherwise })),
      ];
    default:
      return [];
  }
}

/** What must happen before the last event of a forbidden sequence can. */
function withoutLastAction(regular: Regular): Regular | undefined {
  if (regular.kind !== 'sequence') return undefined;
  const last = regular.parts.findLastIndex(({ kind }) => kind !== 'star');
  const parts = regular.parts.slice(0, Math.max(0, last));
  const end = parts.findLast(({ kind }) => kind !== 'star')?.span.end;
  return end === undefined ? undefined : { ...regular, parts, span: { start: regular.span.start, end } };
}
