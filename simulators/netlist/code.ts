// Nets as JavaScript expressions over two arrays, `n` and `w`. The code holds only indices and numbers.
// A net of up to 32 bits is an int32 with its unused high bits clear; a wider one is a non-negative bigint.
import type { Memory, Module, Net, Operator, Signal } from '../../spec/netlist/netlist.js';

interface Sized {
  readonly width: number;
}

export const isWide = ({ width }: Sized): boolean => width > 32;

export interface CompiledNetlist {
  /** A signal's index in `narrow` or `wide`. A memory takes one index per word. */
  readonly index: ReadonlyMap<Signal | Memory, number>;
  readonly narrow: Int32Array;
  readonly wide: bigint[];
  /** Brings the wires up to date with the inputs and registers. */
  readonly settle: () => void;
  /** One rising edge outside reset. Returns whether any register or memory changed. */
  readonly clock: () => boolean;
  /** The index of an assertion that does not hold, or -1. */
  readonly violation: () => number;
}

/** Gives each signal of a flat module its place, and writes code that reads them. */
export class Coder {
  readonly index = new Map<Signal | Memory, number>();
  private readonly sizes = { n: 0, w: 0 };

  constructor(private readonly module: Module) {
    for (const { signal } of [...module.ports, ...module.registers, ...module.wires]) {
      if (!this.index.has(signal)) this.index.set(signal, this.reserve(signal));
    }
    for (const memory of module.memories) this.index.set(memory, this.reserve(memory, memory.depth));
  }

  temporary(item: Sized): string {
    return `${bank(item)}[${this.reserve(item)}]`;
  }

  code(net: Net): string {
    switch (net.kind) {
      case 'signal':
        return `${bank(net)}[${this.index.get(net)}]`;
      case 'constant':
        return isWide(net) ? `${net.value}n` : `(${Number(BigInt.asIntN(32, net.value))})`;
      case 'slice':
        if (!isWide(net.signal)) return truncate(`(${this.code(net.signal)} >>> ${net.low})`, net.width);
        return fromBig(`(${this.code(net.signal)} >> ${net.low}n)`, net.width);
      case 'read': {
        const at = this.word(net.memory, net.address);
        return `(${at} >= 0 ? ${bank(net)}[${at}] : ${isWide(net) ? '0n' : 0})`;
      }
      case 'operation':
        return operation(
          net.operator,
          net.operands,
          net.operands.map((operand) => this.code(operand)),
          net.width,
        );
    }
  }

  /** The index of a memory's word, or -1 past its end. */
  word(memory: Memory, address: Net): string {
    const offset = unsigned(address, this.code(address));
    return `(${offset} < ${memory.depth} ? ${this.index.get(memory)} + ${offset} : -1)`;
  }

  /** Allocates the arrays, and runs `body` with them in scope. It returns `exports`. */
  link<Exports>(body: string, exports: string): Omit<CompiledNetlist, 'settle' | 'clock'> & Exports {
    const [narrow, wide] = [new Int32Array(this.sizes.n), Array<bigint>(this.sizes.w).fill(0n)];
    const checks = this.module.assertions.map(({ holds }, i) => `if (!${this.code(holds)}) return ${i};`);
    const source = `'use strict';\n${body}\nreturn { violation() { ${checks.join('\n')} return -1; }, ${exports} };`;
    return { index: this.index, narrow, wide, ...new Function('n', 'w', source)(narrow, wide) };
  }

  private reserve(item: Sized, size = 1): number {
    return (this.sizes[bank(item)] += size) - size;
  }
}

export function bank(item: Sized): 'n' | 'w' {
  return isWide(item) ? 'w' : 'n';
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
