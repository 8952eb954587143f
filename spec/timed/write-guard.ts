import type { Guard } from './guard.js';

const MIRRORED: Readonly<Record<string, string>> = { '>': '<', '>=': '<=' };

/** Text that `parseGuard` reads back. Two bounds on one term are chained, as in `1 <= x <= 2`. */
export function guardText(guard: Guard): string {
  switch (guard.kind) {
    case 'compare':
      return `${guard.left} ${guard.operator} ${guard.right}`;
    case 'congruent':
      return congruenceText(guard, '=');
    case 'and':
      return conjuncts(guard.operands).join(' and ') || 'true';
    case 'or':
      return guard.operands.map(operandText).join(' or ') || 'false';
    case 'not':
      if (guard.operand.kind === 'congruent') return congruenceText(guard.operand, '<>');
      return `not (${guardText(guard.operand)})`;
    default:
      return `${guard.kind} ${guard.names.join(', ')}: ${guardText(guard.operand)}`;
  }
}

function congruenceText(
  { value, modulus, remainder }: Guard & { kind: 'congruent' },
  operator: string,
): string {
  const text = String(value);
  return `${/[ */-]/.test(text) ? `(${text})` : text} mod ${modulus} ${operator} ${remainder}`;
}

/** `and` inside `or` gets brackets too, to be read at a glance. */
function operandText(guard: Guard): string {
  const isSingle =
    guard.kind === 'and' ? conjuncts(guard.operands).length < 2 : guard.kind !== 'or' && !('names' in guard);
  return isSingle ? guardText(guard) : `(${guardText(guard)})`;
}

function conjuncts(operands: readonly Guard[]): string[] {
  const texts: string[] = [];
  for (let at = 0; at < operands.length; at++) {
    const chain = at + 1 < operands.length ? chained(operands[at], operands[at + 1]) : undefined;
    texts.push(chain ?? operandText(operands[at]));
    if (chain) at++;
  }
  return texts;
}

function chained(lower: Guard, upper: Guard): string | undefined {
  if (lower.kind !== 'compare' || upper.kind !== 'compare' || !['<', '<='].includes(upper.operator)) return;
  const mirrored = MIRRORED[lower.operator];
  const [least, middle] = mirrored ? [lower.right, lower.left] : [lower.left, lower.right];
  const operator = mirrored ?? lower.operator;
  if (!['<', '<='].includes(operator) || middle.isConstant || String(middle) !== String(upper.left)) return;
  return `${least} ${operator} ${guardText(upper)}`;
}
