// Checked types and formulas as text again. They may come from several files, whose names can collide.
import type { Definition, Formula, PureFunction, Variable } from '../process/model.js';
import { BUILT_IN_TYPE, PROCESS_KEYWORDS } from '../process/tokens.js';
import { NAT, unpack, type Type } from '../process/types.js';
import { isComparison } from '../syntax/expression.js';
import { typeKey } from './bind.js';

/** `wanted`, or the same with a number after it. */
export function freshName(wanted: string, isTaken: (name: string) => boolean): string {
  let name = wanted;
  for (let suffix = 2; isTaken(name); suffix++) name = `${wanted.replace(/(?<!')'+$/, '')}_${suffix}`;
  return name;
}

export function isKeyword(name: string): boolean {
  return PROCESS_KEYWORDS.has(name.toLowerCase()) || /^(i|library)$/i.test(name) || BUILT_IN_TYPE.test(name);
}

/** The names of the variables of one process or function. No two share one, so none hides another. */
export type Frame = Map<number, string>;

export class DataWriter {
  /** The types and functions that the text so far needs. */
  readonly declarations: string[] = [];
  private readonly enumerations = new Map<string, { name: string; members: string[] }>();
  private readonly functions = new Map<PureFunction, string>();
  private readonly globals = new Set<string>();
  private readonly locals = new Set<string>();

  /** Equal enumerations become one. Of two that share a member's name, the first that is written keeps it. */
  type(type: Type): string {
    if (type.kind === 'array') return `array [${type.length}] of ${this.type(type.element)}`;
    if (type.kind !== 'enum') return type.name;
    const key = typeKey(type);
    if (!this.enumerations.has(key)) {
      const members = type.members.map((member) => this.global(member));
      const name = this.global(type.name);
      this.enumerations.set(key, { name, members });
      this.declarations.push(
        `type ${name} is ${members.length > 1 ? members.join(', ') : `(${members})`} endtype`,
      );
    }
    return this.enumerations.get(key)!.name;
  }

  declare({ name, slot, type }: Variable, frame: Frame): string {
    const written = this.type(type);
    if (!frame.has(slot)) {
      const own = new Set(frame.values());
      frame.set(
        slot,
        freshName(name, (other) => own.has(other) || this.globals.has(other) || isKeyword(other)),
      );
      this.locals.add(frame.get(slot)!);
    }
    return `${frame.get(slot)}:${written}`;
  }

  definitions(definitions: readonly Definition[], frame: Frame): string {
    return definitions
      .map(
        ({ variable, value }) =>
          `${this.declare(variable, frame)} = ${this.operand(value, frame, variable.type)}`,
      )
      .join(', ');
  }

  /** Without a `context` that gives a literal its type, the text has a type of its own. */
  constant(type: Type, value: bigint, context?: Type): string {
    const isTyped = context !== undefined && typeKey(context) === typeKey(type);
    if (type.kind === 'bool') return String(value !== 0n);
    const name = this.type(type);
    if (type.kind === 'enum') return this.enumerations.get(typeKey(type))!.members[Number(value)];
    if (type.kind !== 'array') return isTyped ? String(value) : `${name}(${value})`;
    const items = unpack(Array<Type>(type.length).fill(type.element), value);
    if (isTyped && type.element.kind === 'int' && items.every((item) => item === items[0]))
      return String(items[0]);
    const element = (item: bigint, i: number): string =>
      this.constant(type.element, item, isTyped || i > 0 ? type.element : undefined);
    return `[${items.map(element).join(', ')}]`;
  }

  formula(formula: Formula, frame: Frame, context?: Type): string {
    const { kind, type } = formula;
    if (kind === 'constant') return this.constant(type, formula.value, context);
    if (kind === 'variable') return frame.get(formula.variable.slot)!;
    if (kind === 'let')
      return `let ${this.definitions(formula.definitions, frame)} in ${this.formula(formula.body, frame)}`;
    const { operands } = formula;
    const [first, second, third] = operands;
    const whole = (part: Formula, within?: Type): string => this.formula(part, frame, within);
    const operand = (part: Formula, within?: Type): string => this.operand(part, frame, within);
    // Of operands that have one type, the first or else the second says which.
    const lead = (a: Formula, b: Formula): Type | undefined => (b.kind === 'constant' ? undefined : a.type);
    switch (kind) {
      case 'binary': {
        const { operator } = formula;
        if (operator === 'shl' || operator === 'shr')
          return `${operand(first)} ${operator} ${operand(second, NAT)}`;
        const chains = first.kind === 'binary' && first.operator === operator && !isComparison(operator);
        const left = chains ? whole(first) : operand(first, lead(first, second));
        return `${left} ${operator} ${operand(second, first.type)}`;
      }
      case 'negate':
        return `-${operand(first)}`;
      case 'not':
        return `not ${operand(first)}`;
      case 'if':
        return `if ${whole(first)} then ${operand(second, lead(second, third))} else ${operand(third, type)}`;
      case 'cast':
        return type.kind === 'int' || type.kind === 'bool' ? `${type.name}(${whole(first)})` : operand(first);
      case 'slice':
        return `${operand(first)}[${formula.low + type.width - 1}:${formula.low}]`;
      case 'concat':
        if (type.kind !== 'array') return `{${operands.map((part) => whole(part)).join(', ')}}`;
        if (context && first.kind === 'constant' && first.type.kind === 'int' && new Set(operands).size === 1)
          return String(first.value);
        return `[${operands.map((part, i) => whole(part, i > 0 ? type.element : undefined)).join(', ')}]`;
      case 'call': {
        const { callee } = formula;
        const given = operands.map((part, i) => whole(part, callee.parameters[i].type));
        return this.function(callee) + (given.length > 0 ? `(${given.join(', ')})` : '');
      }
      case 'index':
        return `${operand(first)}[${whole(second, NAT)}]`;
      case 'update':
        return `${operand(first)}[${operand(second, NAT)} := ${whole(third, third.type)}]`;
    }
  }

  /** In brackets, unless nothing beside it could bind tighter. */
  operand(formula: Formula, frame: Frame, context?: Type): string {
    const text = this.formula(formula, frame, context);
    const isLoose = ['binary', 'if', 'let', 'negate', 'not'].includes(formula.kind) || text.startsWith('-');
    return isLoose ? `(${text})` : text;
  }

  private function(callee: PureFunction): string {
    if (!this.functions.has(callee)) {
      const name = this.global(callee.name);
      this.functions.set(callee, name);
      const frame: Frame = new Map();
      const parameters = callee.parameters.map((parameter) => this.declare(parameter, frame)).join(', ');
      const { body } = callee;
      const heading = `function ${name}${parameters && ` (${parameters})`} : ${this.type(body.type)}`;
      this.declarations.push(`${heading} := ${this.formula(body, frame, body.type)} endfunc`);
    }
    return this.functions.get(callee)!;
  }

  private global(wanted: string): string {
    const name = freshName(wanted, (other) => this.globals.has(other) || this.locals.has(other));
    this.globals.add(name);
    return name;
  }
}
