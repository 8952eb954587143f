// As much of WebAssembly's binary format as kernels need. Every function takes integers and returns one.

export const OP = {
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  end: 0x0b,
  br: 0x0c,
  brIf: 0x0d,
  call: 0x10,
  drop: 0x1a,
  select: 0x1b,
  localGet: 0x20,
  localSet: 0x21,
  localTee: 0x22,
  globalGet: 0x23,
  globalSet: 0x24,
  const: 0x41,
  eqz: 0x45,
  ctz: 0x68,
  mul: 0x6c,
  shl: 0x74,
} as const;

export const VECTOR_BYTES = 16;
export const VECTOR_OP = {
  load: [0xfd, 0x00],
  store: [0xfd, 0x0b],
  addSaturating16: [0xfd, 0x90, 0x01],
  min16: [0xfd, 0x97, 0x01],
  add64: [0xfd, 0xce, 0x01],
  subtract64: [0xfd, 0xd1, 0x01],
} as const;

export const VOID = 0x40;
export const I32 = 0x7f;

export const BINARY_OPS: Readonly<Record<string, number>> = {
  '===': 0x46,
  '!==': 0x47,
  '<': 0x48,
  '>': 0x4a,
  '<=': 0x4c,
  '>=': 0x4e,
  '+': 0x6a,
  '-': 0x6b,
  '*': 0x6c,
  '/': 0x6d,
  '%': 0x6f,
  '&': 0x71,
  '|': 0x72,
  '^': 0x73,
  '<<': 0x74,
  '>>': 0x75,
  '>>>': 0x76,
};

export interface Access {
  readonly load: number;
  readonly store: number;
  /** The logarithm of an element's size. */
  readonly shift: number;
}

export const ACCESSES: Readonly<Record<string, Access>> = {
  Uint8Array: { load: 0x2d, store: 0x3a, shift: 0 },
  Uint16Array: { load: 0x2f, store: 0x3b, shift: 1 },
  Int32Array: { load: 0x28, store: 0x36, shift: 2 },
  BigUint64Array: { load: 0x29, store: 0x37, shift: 3 },
};

export function unsigned(value: number): number[] {
  return value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...unsigned(value >>> 7)];
}

export function signed(value: number): number[] {
  return value >= -0x40 && value < 0x40 ? [value & 0x7f] : [(value & 0x7f) | 0x80, ...signed(value >> 7)];
}

export interface FunctionCode {
  readonly parameters: number;
  readonly locals: number;
  readonly code: readonly number[];
}

export interface ModuleCode {
  /** The number of parameters of each host function. They are imported as `host.0`, `host.1`, … */
  readonly imports: readonly number[];
  readonly globals: readonly number[];
  /** The last is exported as `entry`. */
  readonly functions: readonly FunctionCode[];
  readonly pages: number;
}

const sized = (bytes: readonly number[]): number[] => unsigned(bytes.length).concat(bytes);
const vector = (items: readonly (readonly number[])[]): number[] => unsigned(items.length).concat(...items);
const name = (text: string): number[] => sized([...text].map((letter) => letter.charCodeAt(0)));

export function encodeModule({ imports, globals, functions, pages }: ModuleCode): Uint8Array<ArrayBuffer> {
  const arities = [...imports, ...functions.map((each) => each.parameters)];
  const memory = [...name('host'), ...name('memory'), 2, 1, ...unsigned(pages), ...unsigned(pages)];
  const sections: [id: number, items: number[][]][] = [
    [1, arities.map((arity) => [0x60, ...sized(Array<number>(arity).fill(I32)), 1, I32])],
    [
      2,
      [...imports.map((_, index) => [...name('host'), ...name(`${index}`), 0, ...unsigned(index)]), memory],
    ],
    [3, functions.map((_, index) => unsigned(imports.length + index))],
    [6, globals.map((value) => [I32, 1, OP.const, ...signed(value), OP.end])],
    [7, [[...name('entry'), 0, ...unsigned(arities.length - 1)]]],
    [10, functions.map(({ locals, code }) => sized([1, ...unsigned(locals), I32].concat(code, OP.end)))],
  ];
  const header = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
  return Uint8Array.from(header.concat(...sections.map(([id, items]) => [id].concat(sized(vector(items))))));
}
