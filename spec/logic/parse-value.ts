// The operands of a formula that are values: literals, variables, the model's constants and built-in functions.
import { didYouMean } from '../diagnostics.js';
import { count } from '../words.js';
import { respelt } from '../lts/labels.js';
import { joinSpans } from '../source.js';
import type { Name } from '../syntax/cursor.js';
import type { Context } from './context.js';
import { argumentsOf, constant, derived, expectKind, reference, term } from './data.js';
import { DataError, type Data } from './formula.js';
import { FORMULA_KEYWORDS } from './tokens.js';

const FUNCTIONS: Readonly<Record<string, (...args: bigint[]) => bigint>> = {
  abs: (a) => (a < 0n ? -a : a),
  succ: (a) => a + 1n,
  min: (a, b) => (a < b ? a : b),
  max: (a, b) => (a > b ? a : b),
};

export function parseValue(context: Context): Data {
  const { cursor } = context;
  let value = operand(context);
  while (value.reads.length > 0 && cursor.at('[')) value = selection(context, value);
  // CADP's way to give a literal its type, which is not needed here.
  if (cursor.accept('of')) cursor.name('a type');
  return value;
}

function operand(context: Context): Data {
  const { cursor } = context;
  const start = cursor.peek();
  if (cursor.accept('[')) {
    const items = cursor.list(() => context.data());
    return term('', items, joinSpans(start, cursor.expect(']')));
  }
  if (cursor.accept('true', 'false')) return constant(start.text.length === 4, start);
  if (start.kind === 'string')
    return checked(context, constant(respelt(cursor.next().text.slice(1, -1)), start));
  if (start.kind === 'number') {
    const digits = cursor.next().text.replaceAll('_', '');
    if (digits.length > 300 || !/^(\d+|0x[\da-f]+|0b[01]+)$/i.test(digits))
      cursor.fail(start, 'this is not a whole number');
    return constant(BigInt(digits), start);
  }
  if (FORMULA_KEYWORDS.has(cursor.word()) && !cursor.at('nil')) cursor.expected('a formula');
  const name = cursor.name('a formula');
  const variable = context.scope.findLast((candidate) => candidate.name === name.text);
  if (variable && !cursor.at('(')) return reference(variable, name.span);
  if (!Object.hasOwn(FUNCTIONS, name.text) || !cursor.at('(')) return constructed(context, name);
  const apply = FUNCTIONS[name.text];
  const args = cursor.bracketed(() => context.data('int'));
  const span = cursor.spanFrom(start);
  if (args.length !== apply.length)
    cursor.fail(span, `'${name.text}' takes ${count(apply.length, 'argument')}`);
  const text = `${name.text} (${args.map((arg) => arg.text).join(', ')})`;
  return derived('int', span, text, args, (environment) =>
    apply(...args.map((arg) => arg.evaluate(environment) as bigint)),
  );
}

function constantsOf({ vocabulary: { enumerations } }: Context): string[] | undefined {
  return enumerations && [...enumerations.values()].flat();
}

function constructed(context: Context, name: Name): Data {
  const { cursor } = context;
  const constants = constantsOf(context);
  const unknown = (): never => {
    const known = [...context.scope, ...context.fixpoints].map((other) => other.name);
    const hint = didYouMean(name.text, [...known, ...(constants ?? [])]);
    const otherwise = cursor.at('(') ? "a library's macros need 'library … end_library'" : undefined;
    return cursor.fail(name.span, `'${name.text}' is not defined here`, hint ?? otherwise);
  };
  if (constants && !constants.includes(name.text)) unknown();
  // Only a constructor's arguments are values, so anything else is a macro that is missing.
  const argument = (): Data => {
    const formula = cursor.at('{') || cursor.peek().text.startsWith("'") ? unknown() : context.formula();
    return formula.kind === 'data' ? formula.value : unknown();
  };
  checked(context, constant(name.text, name.span));
  return term(name.text, cursor.at('(') ? cursor.bracketed(argument) : [], cursor.spanFrom(name.span));
}

/** Warns of a constant that the model never shows. */
function checked(context: Context, value: Data): Data {
  const { labels, gates } = context.vocabulary;
  const [word] = /^[\p{L}_][\p{L}\p{N}_]*/u.exec(value.text) ?? [];
  const words = constantsOf(context) ?? labels;
  if (word && words && !gates?.has(word) && !words.some((text) => text.includes(word))) {
    const hint = didYouMean(
      word,
      new Set(words.flatMap((text) => text.match(/[\p{L}_][\p{L}\p{N}_]*/gu) ?? [])),
    );
    context.cursor.diagnostics.warning(value.span, `no value of the model has '${word}' in it`, hint);
  }
  return value;
}

/** `x[3]` and `x[7:4]` are bits of a number. `a[i]` is a number in an array. */
function selection(context: Context, whole: Data): Data {
  const { cursor } = context;
  cursor.next();
  const index = context.data('int');
  const low = whole.kind === 'int' && cursor.accept(':') ? context.data('int') : index;
  const span = joinSpans(whole.span, cursor.expect(']'));
  const text = `${whole.text}[${index.text}${low === index ? '' : `:${low.text}`}]`;
  if (whole.kind !== 'text') expectKind(whole, 'int', cursor.diagnostics);
  return derived('int', span, text, [whole, index, low], (environment) => {
    const [value, high, from] = [whole, index, low].map((part) => part.evaluate(environment)) as bigint[];
    const element = typeof value === 'string' && argumentsOf(value, '')?.[Number(high)];
    if (typeof element === 'bigint') return element;
    if (typeof value !== 'bigint' || from < 0n || high < from || high > 1024n)
      throw new DataError(span, `${value} has no number at [${high}${from === high ? '' : `:${from}`}]`);
    return BigInt.asUintN(Number(high - from) + 1, value >> from);
  });
}
