// Data types. A value of any type is one bigint: a number within its type's range, 0 or 1 for a bool, an
// enumeration's position, or an array's elements side by side with the first in the high bits.

export type Type = Readonly<
  {
    /** Two types are the same exactly when their names are. */
    name: string;
    width: number;
    signed: boolean;
  } & (
    | { kind: 'bool' | 'int' | 'error' }
    | { kind: 'enum'; members: readonly string[] }
    | { kind: 'array'; element: Type; length: number }
  )
>;
export type ArrayType = Type & { kind: 'array' };

export const MAX_WIDTH = 128;
export const BOOL: Type = { kind: 'bool', name: 'bool', width: 1, signed: false };
/** The type of whatever already has an error. It matches every type, so one mistake gives one message. */
export const ERROR_TYPE: Type = { kind: 'error', name: '?', width: 1, signed: false };
export const INT: Type = intType(32, true);
export const NAT: Type = intType(32, false);

export function intType(width: number, signed: boolean): Type {
  return { kind: 'int', name: `${signed ? '' : 'u'}int${width}`, width, signed };
}

export function enumType(name: string, members: readonly string[]): Type {
  return { kind: 'enum', name, width: bitsFor(members.length - 1), signed: false, members };
}

export function arrayType(element: Type, length: number): Type {
  const name = `array [${length}] of ${element.name}`;
  return { kind: 'array', name, width: element.width * length, signed: false, element, length };
}

/** The bits needed to count from 0 to `highest`. */
export function bitsFor(highest: number | bigint): number {
  return highest.toString(2).length;
}

export function sameType(a: Type, b: Type): boolean {
  return a.name === b.name || a.kind === 'error' || b.kind === 'error';
}

export function wrap(type: Type, value: bigint): bigint {
  return type.signed ? BigInt.asIntN(type.width, value) : BigInt.asUintN(type.width, value);
}

export function rangeOf(type: Type): [lowest: bigint, highest: bigint] {
  if (type.kind === 'enum') return [0n, BigInt(type.members.length - 1)];
  const half = 1n << BigInt(type.width - 1);
  return type.signed ? [-half, half - 1n] : [0n, 2n * half - 1n];
}

/** Values side by side, the first in the high bits. */
export function pack(types: readonly Type[], values: readonly bigint[]): bigint {
  return types.reduce((bits, { width }, i) => (bits << BigInt(width)) | BigInt.asUintN(width, values[i]), 0n);
}

export function unpack(types: readonly Type[], bits: bigint): bigint[] {
  let low = totalWidth(types);
  return types.map((type) => wrap(type, bits >> BigInt((low -= type.width))));
}

export function totalWidth(types: readonly Type[]): number {
  return types.reduce((sum, type) => sum + type.width, 0);
}

/** The types of a value's parts once arrays are taken apart. */
export function scalarsOf(type: Type): Type[] {
  return type.kind === 'array' ? Array<Type[]>(type.length).fill(scalarsOf(type.element)).flat() : [type];
}

/** A value as the language writes it. */
export function formatValue(type: Type, value: bigint): string {
  if (type.kind === 'bool') return String(value !== 0n);
  if (type.kind === 'enum') return type.members[Number(value)] ?? String(value);
  if (type.kind !== 'array') return String(value);
  const elements = unpack(Array<Type>(type.length).fill(type.element), value);
  return `[${elements.map((element) => formatValue(type.element, element)).join(', ')}]`;
}

/** Reads a number, `true`, `false` or a member's name. Undefined if the text is no value of the type. */
export function parseScalar(type: Type, text: string): bigint | undefined {
  if (type.kind === 'bool' && /^(true|false)$/i.test(text)) return BigInt(text.length === 4);
  if (type.kind === 'enum' && type.members.includes(text)) return BigInt(type.members.indexOf(text));
  const match = /^([-+]?)(\d+|0x[\da-f]+|0b[01]+)$/i.exec(text.replaceAll('_', ''));
  if (!match) return undefined;
  const value = match[1] === '-' ? -BigInt(match[2]) : BigInt(match[2]);
  const [lowest, highest] = rangeOf(type);
  return value >= lowest && value <= highest ? value : undefined;
}

/** What `parseScalar` accepts, for error messages. */
export function describeValues(type: Type): string {
  if (type.kind === 'enum') return type.members.join(', ');
  return type.kind === 'bool' ? 'true or false' : rangeOf(type).join(' to ');
}
