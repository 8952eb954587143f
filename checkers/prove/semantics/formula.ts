// The language's expressions on symbolic values: the counterpart of spec/process/evaluate.ts.
import type { Words } from '../../../solvers/words/store.js';
import type { Word } from '../../../solvers/words/word.js';
import { bind, type Frame } from '../../../spec/process/evaluate.js';
import type { Formula } from '../../../spec/process/model.js';
import { scalarsOf, type ArrayType, type Type } from '../../../spec/process/types.js';
import type { BinaryOperator } from '../../../spec/syntax/expression.js';

/** One word for a scalar, and one for each scalar of an array. */
export type Value = readonly Word[];

const PLAIN = { '+': 'add', '-': 'sub', '*': 'mul', and: 'and', or: 'or', xor: 'xor', shl: 'shl' } as const;

export class Formulas {
  constructor(readonly words: Words) {}

  /** The values that lie side by side in a word, the first in the high bits. */
  unpack(types: readonly Type[], bits: Word): Value[] {
    let low = bits.width;
    return types.map((type) =>
      scalarsOf(type).map(({ width }) => this.words.slice(bits, (low -= width), width)),
    );
  }

  constant(type: Type, value: bigint): Value {
    return this.unpack([type], this.words.constant(value, type.width))[0];
  }

  equal(a: Value, b: Value): Word {
    return this.words.all(a.map((word, i) => this.words.eq(word, b[i])));
  }

  scalar(formula: Formula, frame: Frame<Value>): Word {
    return this.words.concat(this.evaluate(formula, frame));
  }

  evaluate(formula: Formula, frame: Frame<Value>): Value {
    const { words } = this;
    if (formula.kind === 'constant') return this.constant(formula.type, formula.value);
    if (formula.kind === 'variable') return frame[formula.variable.slot];
    if (formula.kind === 'let') {
      const variables = formula.definitions.map(({ variable }) => variable);
      const values = formula.definitions.map(({ value }) => this.evaluate(value, frame));
      return this.evaluate(formula.body, bind(frame, variables, values));
    }
    const { type, operands } = formula;
    const values = operands.map((operand) => this.evaluate(operand, frame));
    const [first, second, third] = values;
    const typed = (bits: Word): Value => this.unpack([type], bits)[0];
    switch (formula.kind) {
      case 'binary':
        if (formula.operator === '=') return [this.equal(first, second)];
        if (formula.operator === '<>') return [words.not(this.equal(first, second))];
        return typed(
          this.binary(formula.operator, operands[0].type.signed, words.concat(first), words.concat(second)),
        );
      case 'if':
        return second.map((word, i) => words.mux(first[0], word, third[i]));
      case 'negate':
        return [this.negated(words.true, first[0])];
      case 'not':
        return first.map((word) => words.not(word));
      case 'cast':
        if (type.name === operands[0].type.name) return first;
        return typed(words.resize(words.concat(first), type.width, operands[0].type.signed));
      case 'slice':
        return typed(words.slice(words.concat(first), formula.low, type.width));
      case 'concat':
        return type.kind === 'array' && operands.length === type.length
          ? values.flat()
          : typed(words.concat(values.flat()));
      case 'call':
        return this.evaluate(formula.callee.body, values);
      case 'index': {
        const elements = this.elements(operands[0].type as ArrayType, first, operands[1].type);
        return elements[0].map((_, part) =>
          words.pick(
            second[0],
            elements.map((element) => element[part]),
          ),
        );
      }
      case 'update': {
        const reachable = this.elements(type as ArrayType, first, operands[1].type).length;
        return first.map((word, i) => {
          const index = Math.floor(i / third.length);
          return index < reachable
            ? words.mux(words.is(second[0], index), third[i % third.length], word)
            : word;
        });
      }
    }
  }

  /** Those that an index of this type can name. Read as unsigned, a negative index is past them. */
  private elements({ length }: ArrayType, array: Value, index: Type): Value[] {
    const size = array.length / length;
    const count = Math.min(length, 2 ** (index.width - Number(index.signed)));
    return Array.from({ length: count }, (_, i) => array.slice(i * size, (i + 1) * size));
  }

  private binary(operator: Exclude<BinaryOperator, '=' | '<>'>, signed: boolean, a: Word, b: Word): Word {
    const { words } = this;
    const less = signed ? 'slt' : 'ult';
    switch (operator) {
      case '/':
      case 'mod': {
        const [aNegative, bNegative] = [a, b].map((word) => (signed ? words.sign(word) : words.false));
        const [dividend, divisor] = [this.negated(aNegative, a), this.negated(bNegative, b)];
        if (operator === 'mod') return this.negated(aNegative, words.binary('urem', dividend, divisor));
        const negative = words.all([words.binary('xor', aNegative, bNegative), words.not(words.is(b, 0))]);
        return this.negated(negative, words.binary('udiv', dividend, divisor));
      }
      case 'shr':
        return words.binary(signed ? 'ashr' : 'lshr', a, b);
      case '<':
        return words.binary(less, a, b);
      case '>':
        return words.binary(less, b, a);
      case '<=':
        return words.not(words.binary(less, b, a));
      case '>=':
        return words.not(words.binary(less, a, b));
      default:
        return words.binary(PLAIN[operator], a, b);
    }
  }

  private negated(condition: Word, word: Word): Word {
    const { words } = this;
    return words.mux(condition, words.binary('sub', words.constant(0, word.width), word), word);
  }
}
