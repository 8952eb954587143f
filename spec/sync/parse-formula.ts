// Fair ACTL without a next-step operator, and the references and repetitions that the whole language shares.
import type { Cursor, Name } from '../syntax/cursor.js';
import { parseExpression } from '../syntax/expression.js';
import type { FormulaSyntax, Reference, Repetition } from './syntax.js';
import { SYNC_KEYWORDS, TEMPORAL_OPERATOR } from './tokens.js';

/** Every later stage recurses over formulas, so their depth is bounded here. */
const MAX_DEPTH = 200;
const MAX_RANGES = 16;
const UNTILS = ['u', 'w', 'uw'];

export function parseName(cursor: Cursor, what: string): Name {
  if (SYNC_KEYWORDS.has(cursor.word())) cursor.expected(what, `'${cursor.word()}' is a keyword`);
  return cursor.name(what);
}

export function parseReference(cursor: Cursor, what: string): Reference {
  const name = parseName(cursor, what);
  if (!cursor.accept('[')) return { name, indices: [], span: name.span };
  const indices = cursor.list(() => parseExpression(cursor));
  cursor.expect(']');
  return { name, indices, span: cursor.spanFrom(name.span) };
}

/** `hasRanges` says that the word which opens them has been read. */
export function parseRepetition(cursor: Cursor, hasRanges = cursor.accept('for')): Repetition {
  const HINT = "a range reads 'i in 0..n-1'";
  const range = (): Repetition['ranges'][number] => {
    const name = parseName(cursor, 'the name of an index');
    cursor.expect('in', HINT);
    const low = parseExpression(cursor);
    cursor.expect('..', HINT);
    return { name, low, high: parseExpression(cursor) };
  };
  const ranges = hasRanges ? cursor.list(range) : [];
  if (ranges.length > MAX_RANGES)
    cursor.fail(ranges[MAX_RANGES].name.span, `at most ${MAX_RANGES} indices can range together`);
  return { ranges, filter: cursor.accept('if') ? parseExpression(cursor) : undefined };
}

export function parseFormula(cursor: Cursor, depth = 0): FormulaSyntax {
  const left = junction(cursor, 'or', () => junction(cursor, 'and', () => unary(cursor, depth)));
  if (!cursor.accept('implies', '->', '=>')) return left;
  return { kind: 'implies', left, right: parseFormula(cursor, depth + 1), span: cursor.spanFrom(left.span) };
}

function junction(cursor: Cursor, kind: 'and' | 'or', operand: () => FormulaSyntax): FormulaSyntax {
  const operands = [operand()];
  while (cursor.accept(kind)) operands.push(operand());
  if (cursor.at('&', '&&', '|', '||'))
    cursor.fail(cursor.peek(), `'${cursor.word()}' is not an operator here`, "write 'and' or 'or'");
  return operands.length === 1 ? operands[0] : { kind, operands, span: cursor.spanFrom(operands[0].span) };
}

function unary(cursor: Cursor, depth: number): FormulaSyntax {
  const first = cursor.peek();
  if (depth > MAX_DEPTH)
    cursor.diagnostics.fatal(first, `this formula is more than ${MAX_DEPTH} operators deep`);
  if (cursor.accept('true', 'false'))
    return { kind: 'constant', value: first.text.length === 4, span: first };
  if (cursor.accept('not'))
    return { kind: 'not', operand: unary(cursor, depth + 1), span: cursor.spanFrom(first) };
  if (cursor.accept('(')) {
    const inner = parseFormula(cursor, depth + 1);
    cursor.expect(')');
    return { ...inner, span: cursor.spanFrom(first) };
  }
  if (cursor.accept('forall', 'exists')) {
    const kind = first.text.toLowerCase() as 'forall' | 'exists';
    const repetition = parseRepetition(cursor, true);
    cursor.expect(':');
    return { kind, repetition, body: parseFormula(cursor, depth + 1), span: cursor.spanFrom(first) };
  }
  if (TEMPORAL_OPERATOR.test(first.text) || (/^[AE]$/.test(first.text) && cursor.word(1) === '['))
    return temporal(cursor, depth + 1);
  if (cursor.at('!')) cursor.fail(first, "'!' is not an operator here", "write 'not'");
  const reference = parseReference(cursor, 'a formula');
  const operandFollows =
    cursor.at('(', 'not') || (cursor.peek().kind === 'name' && !SYNC_KEYWORDS.has(cursor.word()));
  if (/^a?[fg]$/i.test(first.text) && operandFollows && !cursor.at(...UNTILS))
    cursor.fail(first, `'${first.text}' is not an operator`, `write 'A${first.text.at(-1)!.toUpperCase()}'`);
  if (!cursor.accept('.')) return { kind: 'proposition', proposition: reference, span: reference.span };
  const proposition = parseReference(cursor, 'a state or a proposition');
  return { kind: 'proposition', owner: reference, proposition, span: cursor.spanFrom(first) };
}

function temporal(cursor: Cursor, depth: number): FormulaSyntax {
  const first = cursor.next();
  if (first.text[1] === 'X')
    cursor.fail(
      first,
      `${first.text} is not allowed: a projection leaves out the other automata's steps, so 'next' does not carry over`,
      'say what must come first with A[f U g] or A[f W g]',
    );
  if (first.text[0] === 'E')
    cursor.fail(
      first,
      `${first.text} is not allowed: a path of a projection need not be a path of the whole`,
      "use AG, AF, A[f U g] or A[f W g]; a counterexample to 'AG not p' shows that p can be reached",
    );
  if (first.text !== 'A') {
    const weak = first.text === 'AG';
    const operand = unary(cursor, depth);
    const constant = { kind: 'constant', value: !weak, span: first } as const;
    const [left, right] = weak ? [operand, constant] : [constant, operand];
    return { kind: 'until', weak, left, right, span: cursor.spanFrom(first) };
  }
  cursor.expect('[');
  const left = parseFormula(cursor, depth);
  const weak = !cursor.at('u');
  if (!cursor.accept(...UNTILS)) cursor.expected("'U' or 'W'", "an until reads 'A[f U g]'");
  const right = parseFormula(cursor, depth);
  cursor.expect(']');
  return { kind: 'until', weak, left, right, span: cursor.spanFrom(first) };
}
