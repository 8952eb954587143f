// The data of formulas. Integers are unbounded; a type's range is checked where a value is given to a variable.
import { didYouMean, LimitError, type Diagnostics } from '../diagnostics.js';
import { formatTerm, parseTerm, type Datum } from '../lts/labels.js';
import { intType, MAX_WIDTH, rangeOf } from '../process/types.js';
import { joinSpans, type Span } from '../source.js';
import type { Name } from '../syntax/cursor.js';
import {
  DataError,
  type Data,
  type DataKind,
  type DataType,
  type Definition,
  type Environment,
  type Variable,
  type Vocabulary,
} from './formula.js';

const KIND_NAMES: Readonly<Record<DataKind, string>> = {
  bool: 'a Boolean',
  int: 'a number',
  text: 'a constant',
};

export function kindOf(value: Datum): DataKind {
  return typeof value === 'boolean' ? 'bool' : typeof value === 'bigint' ? 'int' : 'text';
}

export const NAT: DataType = {
  name: 'nat',
  kind: 'int',
  accepts: (value) => typeof value === 'bigint' && value >= 0n,
};
const ofKind = (name: string, kind: DataKind): DataType => ({
  name,
  kind,
  accepts: (value) => kindOf(value) === kind,
});

export function typeNamed(
  { text, span }: Name,
  { enumerations }: Vocabulary,
  diagnostics: Diagnostics,
): DataType {
  const members = enumerations?.get(text);
  if (members)
    return { name: text, kind: 'text', members, accepts: (value) => members.includes(value as string) };
  const name = text.toLowerCase();
  if (name === 'nat') return NAT;
  if (name === 'int') return ofKind(name, 'int');
  if (name === 'bool') return { ...ofKind(name, 'bool'), members: [false, true] };
  const [, unsigned, width] = /^(u?)int([1-9]\d*)$/.exec(name) ?? [];
  if (Number(width) <= MAX_WIDTH) {
    const bounds = rangeOf(intType(Number(width), !unsigned));
    return {
      name,
      kind: 'int',
      bounds,
      accepts: (value) => typeof value === 'bigint' && value >= bounds[0] && value <= bounds[1],
    };
  }
  if (enumerations && name !== 'string') {
    const hint =
      didYouMean(text, enumerations.keys()) ??
      "use nat, int, bool, uintN, intN, string or one of the model's enumerations";
    diagnostics.error(span, `unknown type '${text}'`, hint);
  }
  return ofKind(text, 'text');
}

export function constant(value: Datum, span: Span): Data {
  return { kind: kindOf(value), span, text: String(value), reads: [], evaluate: () => value };
}

export function reference(variable: Variable, span: Span): Data {
  const { name, type, slot } = variable;
  return {
    kind: type.kind,
    span,
    text: name,
    reads: [variable],
    evaluate: (environment) => environment[slot],
  };
}

export function derived(
  kind: DataKind,
  span: Span,
  text: string,
  operands: readonly Data[],
  evaluate: Data['evaluate'],
): Data {
  return { kind, span, text, reads: operands.flatMap(({ reads }) => reads), evaluate };
}

const MAX_TERM = 100_000;

export function term(name: string, args: readonly Data[], span: Span): Data {
  return derived(
    'text',
    span,
    formatTerm(
      name,
      args.map((arg) => arg.text),
    ),
    args,
    (environment) => {
      const text = formatTerm(
        name,
        args.map((arg) => arg.evaluate(environment)),
      );
      if (text.length > MAX_TERM) throw new LimitError(`a value made with '${name}' grows without end`);
      return text;
    },
  );
}

/** The arguments of a value that a constructor made. */
export function argumentsOf(value: Datum, name: string): Datum[] | undefined {
  const parsed = typeof value === 'string' ? parseTerm(value) : undefined;
  return parsed?.name === name ? parsed.args : undefined;
}

/** A copy of `environment` in which the variables have their values, all worked out in the old one. */
export function define(definitions: readonly Definition[], environment: Environment): Environment {
  const bound = { ...environment };
  for (const { variable, value } of definitions) {
    const datum = (bound[variable.slot] = value.evaluate(environment));
    if (!variable.type.accepts(datum))
      throw new DataError(
        value.span,
        `this gives '${variable.name}' the value ${datum}, which is no ${variable.type.name}`,
      );
  }
  return bound;
}

type Operation = readonly [
  operands: DataKind | undefined,
  result: DataKind,
  apply: (a: never, b: never) => Datum,
];
const arithmetic = (apply: (a: bigint, b: bigint) => bigint): Operation => ['int', 'int', apply];
const comparison = (apply: (a: bigint, b: bigint) => boolean): Operation => ['int', 'bool', apply];

const OPERATIONS: Readonly<Record<string, Operation>> = {
  '+': arithmetic((a, b) => a + b),
  '-': arithmetic((a, b) => a - b),
  '*': arithmetic((a, b) => a * b),
  '/': arithmetic((a, b) => a / b),
  mod: arithmetic((a, b) => a % b),
  '^': arithmetic((a, b) => (b < 0n ? 0n : a ** (b > 2048n ? 2048n + (b % 2n) : b))),
  '<': comparison((a, b) => a < b),
  '<=': comparison((a, b) => a <= b),
  '>': comparison((a, b) => a > b),
  '>=': comparison((a, b) => a >= b),
  '=': [undefined, 'bool', (a, b) => a === b],
  '<>': [undefined, 'bool', (a, b) => a !== b],
  equ: ['bool', 'bool', (a, b) => a === b],
  xor: ['bool', 'bool', (a, b) => a !== b],
  and: ['bool', 'bool', (_, b) => b],
  or: ['bool', 'bool', (_, b) => b],
  implies: ['bool', 'bool', (_, b) => b],
};
const BITWISE: Readonly<Record<string, Operation>> = {
  and: arithmetic((a, b) => a & b),
  or: arithmetic((a, b) => a | b),
  xor: arithmetic((a, b) => a ^ b),
};
/** The left operand that settles a connective, and the result then. */
const SHORTCUTS: Readonly<Record<string, readonly boolean[]>> = {
  and: [false, false],
  or: [true, true],
  implies: [false, true],
};
const MAX_MAGNITUDE = 1n << 1024n;

export function expectKind(data: Data, kind: DataKind, diagnostics: Diagnostics): Data {
  if (data.kind === kind) return data;
  if (data.kind === 'text' && data.reads.length === 0 && /^[\p{L}_]/u.test(data.text))
    return diagnostics.fatal(
      data.span,
      `'${data.text.replace(/\(.*/s, '')}' is not defined here`,
      `${KIND_NAMES[kind]} is needed`,
    );
  return diagnostics.fatal(data.span, `expected ${KIND_NAMES[kind]}, but this is ${KIND_NAMES[data.kind]}`);
}

export function binary(operator: string, left: Data, right: Data, diagnostics: Diagnostics): Data {
  const isBitwise = left.kind === 'int' && right.kind === 'int' && Object.hasOwn(BITWISE, operator);
  const [wanted = left.kind === 'text' ? right.kind : left.kind, kind, apply] = (
    isBitwise ? BITWISE : OPERATIONS
  )[operator];
  for (const operand of [left, right]) expectKind(operand, wanted, diagnostics);
  const span = joinSpans(left.span, right.span);
  const shortcut = SHORTCUTS[operator];
  return derived(kind, span, `(${left.text} ${operator} ${right.text})`, [left, right], (environment) => {
    const a = left.evaluate(environment);
    if (shortcut?.[0] === a) return shortcut[1];
    const b = right.evaluate(environment);
    if (b === 0n && (operator === '/' || operator === 'mod'))
      throw new DataError(span, 'this divides by zero');
    const result = apply(a as never, b as never);
    if (typeof result === 'bigint' && (result > MAX_MAGNITUDE || result < -MAX_MAGNITUDE))
      throw new LimitError(`the value of ${left.text} ${operator} ${right.text} grows past 1,024 bits`);
    return result;
  });
}
