// Where a float or a dense time is wanted, `1/2` is a half. Rounding it down would change a module unnoticed.
import { Rational } from '../timed/rational.js';
import type { ExpressionSyntax } from './syntax.js';

/** Makes exact each `/` that the value is computed with. Conditions, arguments, `div` and `mod` stay as they are. */
export function withFractions(syntax: ExpressionSyntax): ExpressionSyntax {
  const { span } = syntax;
  switch (syntax.kind) {
    case 'binary': {
      if (syntax.isDiv || !['+', '-', '*', '/'].includes(syntax.operator)) return syntax;
      const [left, right] = [syntax.left, syntax.right].map(withFractions);
      if (syntax.operator !== '/') return { ...syntax, left, right };
      const one = { kind: 'literal', value: Rational.ONE, span } as const;
      return { ...syntax, left: { kind: 'binary', operator: '*', left, right: one, span: left.span }, right };
    }
    case 'unary':
      return { ...syntax, operand: withFractions(syntax.operand) };
    case 'if':
      return { ...syntax, then: withFractions(syntax.then), otherwise: withFractions(syntax.otherwise) };
    case 'case':
      return { ...syntax, arms: syntax.arms.map((arm) => ({ ...arm, body: withFractions(arm.body) })) };
    case 'call':
      return ['min', 'max', 'abs'].includes(syntax.name.text)
        ? { ...syntax, args: syntax.args.map(withFractions) }
        : syntax;
    default:
      return syntax;
  }
}
