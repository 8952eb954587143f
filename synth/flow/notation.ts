// Values and events as the language writes them.
import { formatValue } from '../../spec/process/types.js';
import type { Event, VisibleGate } from './flow.js';
import type { Computed, Value } from './values.js';

/** Text, and whether it can be an operand without brackets. */
export interface Phrase {
  readonly text: string;
  readonly atomic: boolean;
}

export const atom = (text: string): Phrase => ({ text, atomic: true });

/** One operator applied to its operands. With `typed`, a constant that nothing else gives a type is cast. */
export function applied(
  { operator, operands, type, memory }: Computed,
  phraseOf: (operand: Value) => Phrase,
  typed = false,
): Phrase {
  const operand = (value: Value, inContext = false): string => {
    const { text, atomic } =
      value.kind === 'constant' ? constantPhrase(value, typed && !inContext) : phraseOf(value);
    return atomic ? text : `(${text})`;
  };
  const compound = (text: string): Phrase => ({ text, atomic: false });
  const [a, b, c] = operands;
  switch (operator) {
    case 'not':
      if (a.kind !== 'wiring' || (a.operator !== '=' && a.operator !== '<') || (!typed && a.names.length > 0))
        return compound(`not ${operand(a)}`);
      return compound(
        a.operands.map((side) => operand(side, true)).join(a.operator === '=' ? ' <> ' : ' >= '),
      );
    case 'if':
      return compound(`if ${operand(a)} then ${operand(b, c.kind !== 'constant')} else ${operand(c, true)}`);
    case 'cast':
      return atom(`${type.name}(${phraseOf(a).text})`);
    case 'slice': {
      const low = Number(operand(b, true));
      return atom(`${operand(a)}[${type.width > 1 ? `${low + type.width - 1}:` : ''}${low}]`);
    }
    case 'load':
      return atom(`${memory!.name}[${phraseOf(a).text}]`);
    case 'store': {
      const updated = `${memory!.name}[${phraseOf(a).text} := ${phraseOf(b).text}]`;
      return c.kind === 'constant'
        ? atom(updated)
        : compound(`if ${operand(c)} then ${updated} else ${memory!.name}`);
    }
    case 'concat':
      return atom(`{${operands.map((part) => operand(part)).join(', ')}}`);
    case 'pick':
      return atom(
        `[${operands
          .slice(1)
          .map((part) => operand(part))
          .join(', ')}][${phraseOf(a).text}]`,
      );
    default: {
      const isShift = operator === 'shl' || operator === 'shr';
      return compound(`${operand(a, !isShift)} ${operator} ${operand(b, !isShift || b.type.width <= 32)}`);
    }
  }
}

export function constantPhrase({ type, value }: Value & { kind: 'constant' }, cast: boolean): Phrase {
  const text = formatValue(type, value);
  return cast && type.kind === 'int' ? atom(`${type.name}(${text})`) : { text, atomic: value >= 0n };
}

const MAX_LABEL = 48;
const shortened = (text: string): string =>
  text.length > MAX_LABEL ? `${text.slice(0, MAX_LABEL - 3)}...` : text;

/** Short labels for reports and comments. A value that the source does not name is called t1, t2 and so on. */
export class Labels {
  private readonly temporaries = new Map<Value, string>();

  constructor(private readonly gates: readonly VisibleGate[]) {}

  name(value: Value): string {
    if (value.names.length > 0) return value.names.slice(0, 3).join('&');
    if (!this.temporaries.has(value)) this.temporaries.set(value, `t${this.temporaries.size + 1}`);
    return this.temporaries.get(value)!;
  }

  value(value: Value): string {
    return shortened(this.phrase(value, 0).text);
  }

  operation(operation: Computed): string {
    if (operation.operator === 'store') return this.definition(operation);
    return shortened(`${this.name(operation)} = ${this.definition(operation)}`);
  }

  definition(operation: Computed): string {
    return shortened(applied(operation, (operand) => this.phrase(operand, 1)).text);
  }

  /** A branch's condition, or its opposite. */
  outcome(condition: Value, holds: boolean): string {
    if (holds) return this.value(condition);
    if (condition.kind === 'wiring' && condition.operator === 'not') return this.value(condition.operands[0]);
    return this.value({ ...condition, kind: 'wiring', operator: 'not', operands: [condition], names: [] });
  }

  event({ kind, gate, values }: Event): string {
    if (kind === 'pause') return `wait ${this.value(values[0])}`;
    const offers = values
      .slice(0, MAX_LABEL)
      .map((value) => (kind === 'input' ? ` ?${this.name(value)}` : ` !${this.value(value)}`));
    return shortened(this.gates[gate].name + offers.join(''));
  }

  private phrase(value: Value, depth: number): Phrase {
    if (value.kind === 'constant') return constantPhrase(value, false);
    if (value.kind !== 'wiring' || value.names.length > 0) return atom(this.name(value));
    return depth > 4 ? atom('...') : applied(value, (operand) => this.phrase(operand, depth + 1));
  }
}
