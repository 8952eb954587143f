// A flat netlist as JavaScript. The code holds only indices and numbers, never a name.
// A net of up to 32 bits is an int32 with its unused high bits clear; a wider one is a non-negative bigint.
import type { Memory, Module, Net, Operator, Signal } from '../../spec/netlist/netlist.js';

export const isWide = ({ width }: { width: number }): boolean => width > 32;

export interface Storage {
  /** A signal's index in `narrow` or `wide`. A memory takes one index per word. */
  readonly index: ReadonlyMap<Signal | Memory, number>;
  readonly narrow: Int32Array;
  readonly wide: bigint[];
}

export interface CompiledNetlist extends Storage {
  /** Brings the wires up to date with the inputs and registers. */
  readonly settle: () => void;
  /** One rising edge outside reset. Returns whether any register or memory changed. */
  readonly clock: () => boolean;
  /** The index of an assertion that does not hold, or -1. */
  readonly violation: () => number;
}

/** V8 does not optimise very long functions, so statements are grouped up to about this many characters. */
const CHUNK_LENGTH = 12_000;

export function compileNetlist(module: Module): CompiledNetlist {
  const index = new Map<Signal | Memory, number>();
  const sizes = { n: 0, w: 0 };
  const bank = (item: { width: number }): 'n' | 'w' => (isWide(item) ? 'w' : 'n');
  const reserve = (item: { width: number }, size = 1): number => (sizes[bank(item)] += size) - size;
  const temporary = (item: { width: number }): string => `${bank(item)}[${reserve(item)}]`;
  for (const { signal } of [...module.ports, ...module.registers, ...module.wires])
    if (!index.has(signal)) index.set(signal, reserve(signal));
  for (const memory of module.memories) index.set(memory, reserve(memory, memory.depth));

  const code = (net: Net): string => {
    switch (net.kind) {
      case 'signal':
        return `${bank(net)}[${index.get(net)}]`;
      case 'constant':
        return isWide(net) ? `${net.value}n` : `(${Number(BigInt.asIntN(32, net.value))})`;
      case 'slice':
        if (!isWide(net.signal)) return truncate(`(${code(net.signal)} >>> ${net.low})`, net.width);
        return fromBig(`(${code(net.signal)} >> ${net.low}n)`, net.width);
      case 'read': {
        const address = unsigned(net.address, code(net.address));
        return `(${address} < ${net.memory.depth} ? ${bank(net)}[${index.get(net.memory)} + ${address}] : ${isWide(net) ? '0n' : 0})`;
      }
      case 'operation':
        return operation(net.operator, net.operands, net.operands.map(code), net.width);
    }
  };

  // Every new value is worked out before any is stored, as on a real clock edge.
  const prepare: string[] = [];
  const commit: string[] = [];
  for (const { signal, writes } of module.registers) {
    const [now, next] = [code(signal), temporary(signal)];
    prepare.push(`${next} = ${now};`);
    for (const { enable, value } of writes) prepare.push(`if (${code(enable)}) ${next} = ${code(value)};`);
    commit.push(`if (${now} !== ${next}) { ${now} = ${next}; changed = true; }`);
  }
  for (const memory of module.memories) {
    for (const { enable, address, value } of memory.writes) {
      const [at, next, target] = [
        temporary({ width: 32 }),
        temporary(memory),
        unsigned(address, code(address)),
      ];
      prepare.push(
        `${at} = ${code(enable)} && ${target} < ${memory.depth} ? ${index.get(memory)} + ${target} : -1; ${next} = ${code(value)};`,
      );
      commit.push(
        `if (${at} >= 0 && ${bank(memory)}[${at}] !== ${next}) { ${bank(memory)}[${at}] = ${next}; changed = true; }`,
      );
    }
  }
  const functions: string[] = [];
  const calls = (statements: readonly string[]): string => {
    const bodies = [''];
    for (const statement of statements) {
      if (bodies.at(-1)!.length > CHUNK_LENGTH) bodies.push('');
      bodies[bodies.length - 1] += `${statement}\n`;
    }
    return bodies
      .map((body) => `part${functions.push(`function part${functions.length}() {\n${body}}`) - 1}();`)
      .join(' ');
  };
  const methods = `{
    settle() { ${calls(module.wires.map(({ signal, value }) => `${code(signal)} = ${code(value)};`))} },
    clock() { changed = false; ${calls([...prepare, ...commit])} return changed; },
    violation() { ${module.assertions.map(({ holds }, i) => `if (!${code(holds)}) return ${i};`).join('\n')} return -1; },
  }`;
  const [narrow, wide] = [new Int32Array(sizes.n), Array<bigint>(sizes.w).fill(0n)];
  const create = new Function(
    'n',
    'w',
    `'use strict'; let changed = false;\n${functions.join('\n')}\nreturn ${methods};`,
  );
  return { index, narrow, wide, ...(create(narrow, wide) as Omit<CompiledNetlist, keyof Storage>) };
}

function truncate(code: string, width: number): string {
  if (width > 32) return `BigInt.asUintN(${width}, ${code})`;
  return width === 32 ? `(${code} | 0)` : `(${code} & ${2 ** width - 1})`;
}

function fromBig(code: string, width: number): string {
  return width > 32 ? truncate(code, width) : `Number(BigInt.asIntN(32, ${code} & ${2 ** width - 1}n))`;
}

/** As a plain number, for an address or a shift amount. Rounding a huge one does no harm there. */
function unsigned(net: Net, code: string): string {
  return isWide(net) ? `Number(${code})` : net.width === 32 ? `(${code} >>> 0)` : code;
}

function signed({ width }: Net, code: string): string {
  return width > 32 ? `BigInt.asIntN(${width}, ${code})` : `(${code} << ${32 - width} >> ${32 - width})`;
}

function operation(
  operator: Operator,
  operands: readonly Net[],
  codes: readonly string[],
  width: number,
): string {
  const [a, b, c] = codes;
  const wide = isWide(operands[0]);
  const zero = wide ? '0n' : '0';
  const magnitude = (code: string): string => (operands[0].width === 32 ? `(${code} >>> 0)` : code);
  switch (operator) {
    case 'not':
      return truncate(`~${a}`, width);
    case 'neg':
      return truncate(`-${a}`, width);
    case 'and':
    case 'or':
    case 'xor':
      return `(${codes.join({ and: ' & ', or: ' | ', xor: ' ^ ' }[operator])})`;
    case 'add':
    case 'sub':
      return truncate(`(${a} ${operator === 'add' ? '+' : '-'} ${b})`, width);
    case 'mul':
      return truncate(wide ? `${a} * ${b}` : `Math.imul(${a}, ${b})`, width);
    case 'udiv':
      return truncate(`(${b} === ${zero} ? ~${zero} : ${magnitude(a)} / ${magnitude(b)})`, width);
    case 'urem':
      return truncate(`(${b} === ${zero} ? ${a} : ${magnitude(a)} % ${magnitude(b)})`, width);
    case 'shl':
    case 'lshr':
    case 'ashr': {
      const amount = unsigned(operands[1], b);
      const by = (code: string): string => (wide ? `BigInt(${code})` : code);
      if (operator === 'ashr')
        return truncate(`(${signed(operands[0], a)} >> ${by(`Math.min(${amount}, ${width - 1})`)})`, width);
      const symbol = operator === 'shl' ? '<<' : wide ? '>>' : '>>>';
      return truncate(`(${amount} < ${width} ? ${a} ${symbol} ${by(amount)} : ${zero})`, width);
    }
    case 'eq':
      return `(${a} === ${b} ? 1 : 0)`;
    case 'ult':
      return `(${magnitude(a)} < ${magnitude(b)} ? 1 : 0)`;
    case 'slt':
      return `(${signed(operands[0], a)} < ${signed(operands[1], b)} ? 1 : 0)`;
    case 'mux':
      return `(${a} ? ${b} : ${c})`;
    case 'concat': {
      let low = width;
      const parts = operands.map((part, i) => {
        low -= part.width;
        return width > 32
          ? `${isWide(part) ? codes[i] : `BigInt(${unsigned(part, codes[i])})`} << ${low}n`
          : `${codes[i]} << ${low}`;
      });
      return `(${parts.join(' | ')})`;
    }
  }
}
