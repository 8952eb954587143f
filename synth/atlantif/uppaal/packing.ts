// A value of a finite data type as one integer: constructors follow one another, and fields are the digits of a
// number in mixed radix, the first one highest. For an enumeration that is just the constructor's index.
import type { Constructor, Type, Value } from '../../../spec/atlantif/module.js';
import { sizeOf } from '../../../spec/atlantif/values.js';
import {
  allOf,
  compared,
  difference,
  integer,
  MAX_INT,
  product,
  quotient,
  remainder,
  sum,
  type Term,
} from './terms.js';

export function isPackable(type: Type): boolean {
  if (type.kind !== 'data') return type.kind === 'bool' || type.kind === 'int';
  return (
    sizeOf(type) <= MAX_INT &&
    type.constructors.every(({ fields }) => fields.every((field) => isPackable(field.type)))
  );
}

const lowOf = (type: Type): number => (type.kind === 'int' ? type.low : 0);

/** How many values the fields from one on have together. */
function breadth({ fields }: Constructor, from = 0): number {
  return fields.slice(from).reduce((size, { type }) => size * sizeOf(type), 1);
}

function firstOf({ type, index }: Constructor): number {
  return type.constructors.slice(0, index).reduce((size, other) => size + breadth(other), 0);
}

const plus = (term: Term, amount: number): Term =>
  amount < 0 ? difference(term, integer(-amount)) : sum(term, integer(amount));

export function packed(head: Constructor, args: readonly Term[]): Term {
  const digits = args.map((arg, at) =>
    product(plus(arg, -lowOf(head.fields[at].type)), integer(breadth(head, at + 1))),
  );
  return digits.reduce(sum, integer(firstOf(head)));
}

export function numberOf(value: Value): number {
  if (typeof value !== 'object' || !('items' in value)) return Number(value);
  return packed(
    value.head!,
    value.items.map((item) => integer(numberOf(item))),
  ).low;
}

/** The first and the last. */
export function numbersOf(head: Constructor): [number, number] {
  return [firstOf(head), firstOf(head) + breadth(head) - 1];
}

export function hasHead(value: Term, head: Constructor): Term {
  const [first, last] = numbersOf(head).map(integer);
  return allOf([compared(value, '>=', first), compared(value, '<=', last)]);
}

/** It means something only if the value has that constructor. */
export function fieldOf(value: Term, head: Constructor, at: number): Term {
  const { type } = head.fields[at];
  const offset = plus(value, -firstOf(head));
  const [low, high] = [offset.low, offset.high].map((bound) =>
    Math.max(0, Math.min(bound, breadth(head) - 1)),
  );
  const own = low === high ? integer(low) : { ...offset, low, high };
  const shifted = breadth(head, at + 1) === 1 ? own : quotient(own, integer(breadth(head, at + 1)));
  return plus(at === 0 ? shifted : remainder(shifted, integer(sizeOf(type))), lowOf(type));
}
