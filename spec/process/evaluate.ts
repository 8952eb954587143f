// The meaning of every operator. Each is total: there is no undefined result and no exception.
import type { BinaryOperator } from '../syntax/expression.js';
import type { Formula, Variable } from './model.js';
import { pack, wrap, type ArrayType, type Type } from './types.js';

/** The values of a process's or function's variables, by slot. */
export type Frame<Value> = readonly Value[];

/** A copy of a frame with more variables set. */
export function bind<Value>(
  frame: Frame<Value>,
  variables: readonly (Variable | undefined)[],
  values: readonly Value[],
): Frame<Value> {
  if (!variables.some(Boolean)) return frame;
  const bound = frame.slice();
  variables.forEach((variable, i) => variable && (bound[variable.slot] = values[i]));
  return bound;
}

/** `type` is the left operand's. */
export function applyBinary(operator: BinaryOperator, type: Type, a: bigint, b: bigint): bigint {
  switch (operator) {
    case '+':
      return wrap(type, a + b);
    case '-':
      return wrap(type, a - b);
    case '*':
      return wrap(type, a * b);
    case '/':
      return wrap(type, b === 0n ? -1n : a / b);
    case 'mod':
      return b === 0n ? a : a % b;
    case 'shl':
      return b >= type.width ? 0n : wrap(type, a << b);
    case 'shr':
      return a >> (b >= type.width ? BigInt(type.width) : b);
    case 'and':
      return a & b;
    case 'or':
      return a | b;
    case 'xor':
      return a ^ b;
    case '=':
      return BigInt(a === b);
    case '<>':
      return BigInt(a !== b);
    case '<':
      return BigInt(a < b);
    case '<=':
      return BigInt(a <= b);
    case '>':
      return BigInt(a > b);
    case '>=':
      return BigInt(a >= b);
  }
}

export function evaluate(formula: Formula, frame: Frame<bigint>): bigint {
  if (formula.kind === 'constant') return formula.value;
  if (formula.kind === 'variable') return frame[formula.variable.slot];
  if (formula.kind === 'let') {
    const variables = formula.definitions.map(({ variable }) => variable);
    const values = formula.definitions.map(({ value }) => evaluate(value, frame));
    return evaluate(formula.body, bind(frame, variables, values));
  }
  const { type, operands } = formula;
  if (formula.kind === 'if') return evaluate(operands[evaluate(operands[0], frame) ? 1 : 2], frame);
  const values = operands.map((operand) => evaluate(operand, frame));
  const [first, second, third] = values;
  switch (formula.kind) {
    case 'binary':
      return applyBinary(formula.operator, operands[0].type, first, second);
    case 'negate':
      return wrap(type, -first);
    case 'not':
      return wrap(type, ~first);
    case 'cast':
      return wrap(type, first);
    case 'slice':
      return wrap(type, first >> BigInt(formula.low));
    case 'concat':
      return pack(
        operands.map((operand) => operand.type),
        values,
      );
    case 'call':
      return evaluate(formula.callee.body, values);
    case 'index': {
      const low = elementOffset(operands[0].type as ArrayType, second);
      return low === undefined ? 0n : wrap(type, first >> low);
    }
    case 'update': {
      const low = elementOffset(type as ArrayType, second);
      if (low === undefined) return first;
      return first ^ (BigInt.asUintN(operands[2].type.width, (first >> low) ^ third) << low);
    }
  }
}

function elementOffset({ length, element }: ArrayType, index: bigint): bigint | undefined {
  return index < 0n || index >= length ? undefined : BigInt((length - 1 - Number(index)) * element.width);
}
