import { Rational } from '../timed/rational.js';
import type { Type, Value } from './module.js';

export const BOOL: Type = { kind: 'bool', name: 'bool' };
export const INT: Type = { kind: 'int', name: 'int', low: -Infinity, high: Infinity };
export const NAT: Type = { kind: 'int', name: 'nat', low: 0, high: Infinity };
export const FLOAT: Type = { kind: 'float', name: 'float' };

/** The same for equal values of one type, and only for them. */
export function valueText(value: Value): string {
  if (typeof value !== 'object' || value instanceof Rational) return String(value);
  const items = value.items.map(valueText).join(', ');
  return !value.head ? `[${items}]` : items ? `${value.head.name}(${items})` : value.head.name;
}

export function areEqual(a: Value, b: Value): boolean {
  return a === b || ((typeof a === 'object' || typeof b === 'object') && valueText(a) === valueText(b));
}

export function asRational(value: Value): Rational {
  return value instanceof Rational ? value : Rational.of(value as number);
}

export function fits(value: Value, type: Type): boolean {
  if (typeof value === 'boolean') return type.kind === 'bool';
  if (typeof value === 'number') return type.kind === 'int' && value >= type.low && value <= type.high;
  if (value instanceof Rational) return type.kind === 'float';
  // A constructor's fields were checked when it was applied.
  if (value.head) return type.kind === 'data' && value.head.type === type;
  return (
    type.kind === 'array' &&
    value.items.length === type.length &&
    value.items.every((item) => fits(item, type.element))
  );
}

/** Whether values of one type may be used for the other. Ranges are checked when the module runs. */
export function areCompatible(a: Type, b: Type): boolean {
  if (a.kind === 'array' && b.kind === 'array')
    return a.length === b.length && areCompatible(a.element, b.element);
  return a.kind === b.kind && (a.kind !== 'data' || a === b);
}

/** How many values a type has: perhaps Infinity. */
export function sizeOf(type: Type, within: readonly Type[] = []): number {
  switch (type.kind) {
    case 'bool':
      return 2;
    case 'float':
      return Infinity;
    case 'int':
      return type.high - type.low + 1;
    case 'array':
      return sizeOf(type.element, within) ** type.length;
    case 'data':
      if (within.includes(type)) return Infinity;
      return type.constructors
        .map(({ fields }) => fields.reduce((size, field) => size * sizeOf(field.type, [...within, type]), 1))
        .reduce((a, b) => a + b);
  }
}

/** Every way to take one item from each list. */
export function tuples<Item>(lists: readonly (readonly Item[])[]): Item[][] {
  return lists.reduce<Item[][]>(
    (heads, list) => heads.flatMap((head) => list.map((item) => [...head, item])),
    [[]],
  );
}

/** The most values that are ever listed for one choice. */
export const MAX_CHOICES = 65536;

/** The type is finite. */
export function valuesOf(type: Type): Value[] {
  if (type.kind === 'int') return Array.from({ length: sizeOf(type) }, (_, at) => type.low + at);
  if (type.kind === 'array')
    return tuples(Array<Value[]>(type.length).fill(valuesOf(type.element))).map((items) => ({ items }));
  if (type.kind !== 'data') return [false, true];
  return type.constructors.flatMap((head) =>
    tuples(head.fields.map((field) => valuesOf(field.type))).map((items) => ({ head, items })),
  );
}
