// Constructors of nets. They check widths, and fold what is constant so that no dead logic is printed.
import type { Constant, Net, Operator, Signal } from './netlist.js';

export function constant(value: bigint | number, width: number): Constant {
  return { kind: 'constant', value: BigInt.asUintN(width, BigInt(value)), width };
}

export const LOW: Constant = constant(0, 1);
export const HIGH: Constant = constant(1, 1);

export function isConstant(net: Net, value: bigint): boolean {
  return net.kind === 'constant' && net.value === BigInt.asUintN(net.width, value);
}

/** The same text for nets that are built alike. */
export function netKey(net: Net): string {
  switch (net.kind) {
    case 'signal':
      return net.name;
    case 'constant':
      return `${net.width}'${net.value}`;
    case 'slice':
      return `${net.signal.name}[${net.low}+${net.width}]`;
    case 'read':
      return `${net.memory.name}[${netKey(net.address)}]`;
    case 'operation':
      return `${net.operator}(${net.operands.map(netKey).join()})`;
  }
}

function operation(operator: Operator, operands: readonly Net[], width: number): Net {
  return { kind: 'operation', operator, operands, width };
}

function commonWidth(nets: readonly Net[]): number {
  const { width } = nets[0];
  if (nets.some((net) => net.width !== width))
    throw new Error(`widths differ: ${nets.map(netKey).join(', ')}`);
  return width;
}

function operandsOf(operator: Operator, net: Net): readonly Net[] | undefined {
  return net.kind === 'operation' && net.operator === operator ? net.operands : undefined;
}

export function not(net: Net): Net {
  if (net.kind === 'constant') return constant(~net.value, net.width);
  return operandsOf('not', net)?.[0] ?? operation('not', [net], net.width);
}

function bitwise(operator: 'and' | 'or', nets: readonly Net[]): Net {
  const width = nets.length > 0 ? commonWidth(nets) : 1;
  const neutral = operator === 'and' ? -1n : 0n;
  const flat = nets
    .flatMap((net) => operandsOf(operator, net) ?? net)
    .filter((net) => !isConstant(net, neutral));
  if (flat.some((net) => isConstant(net, ~neutral))) return constant(~neutral, width);
  const operands = [...new Set(flat)];
  return operands.length > 1
    ? operation(operator, operands, width)
    : (operands[0] ?? constant(neutral, width));
}

export const and = (...nets: Net[]): Net => bitwise('and', nets);
export const or = (...nets: Net[]): Net => bitwise('or', nets);

export function xor(a: Net, b: Net): Net {
  const width = commonWidth([a, b]);
  if (a.kind === 'constant' && b.kind === 'constant') return constant(a.value ^ b.value, width);
  return isConstant(a, 0n) ? b : isConstant(b, 0n) ? a : operation('xor', [a, b], width);
}

export function neg(net: Net): Net {
  return net.kind === 'constant' ? constant(-net.value, net.width) : operation('neg', [net], net.width);
}

export function arithmetic(operator: 'add' | 'sub' | 'mul' | 'udiv' | 'urem', a: Net, b: Net): Net {
  const width = commonWidth([a, b]);
  if (operator === 'add' && isConstant(a, 0n)) return b;
  if ((operator === 'add' || operator === 'sub') && isConstant(b, 0n)) return a;
  if (operator === 'mul' && (isConstant(a, 0n) || isConstant(b, 0n))) return constant(0, width);
  if (operator === 'udiv' && isConstant(b, 0n)) return constant(-1, width);
  if (operator === 'udiv' && isConstant(b, 1n)) return a;
  if (operator === 'urem' && isConstant(b, 0n)) return a;
  return operation(operator, [a, b], width);
}

export function shift(operator: 'shl' | 'lshr' | 'ashr', net: Net, amount: Net): Net {
  return isConstant(amount, 0n) || isConstant(net, 0n) ? net : operation(operator, [net, amount], net.width);
}

export function equal(a: Net, b: Net): Net {
  const width = commonWidth([a, b]);
  if (a.kind === 'constant' && b.kind === 'constant') return constant(Number(a.value === b.value), 1);
  if (width === 1 && b.kind === 'constant') return b.value === 1n ? a : not(a);
  return operation('eq', [a, b], 1);
}

export function less(a: Net, b: Net, signed: boolean): Net {
  const width = commonWidth([a, b]);
  const lowest = signed ? 1n << BigInt(width - 1) : 0n;
  if (isConstant(b, lowest) || isConstant(a, lowest - 1n)) return LOW;
  if (a.kind === 'constant' && b.kind === 'constant')
    return constant(Number((a.value ^ lowest) < (b.value ^ lowest)), 1);
  return operation(signed ? 'slt' : 'ult', [a, b], 1);
}

export function mux(condition: Net, high: Net, low: Net): Net {
  commonWidth([condition, HIGH]);
  const width = commonWidth([high, low]);
  if (condition.kind === 'constant') return condition.value === 1n ? high : low;
  if (high === low || (high.kind === 'constant' && isConstant(low, high.value))) return high;
  if (width === 1 && high.kind === 'constant')
    return high.value === 1n ? or(condition, low) : and(not(condition), low);
  if (width === 1 && low.kind === 'constant')
    return low.value === 1n ? or(not(condition), high) : and(condition, high);
  const inverse = operandsOf('not', condition);
  return operation('mux', inverse ? [inverse[0], low, high] : [condition, high, low], width);
}

/** The first net goes in the high bits. */
export function concat(nets: readonly Net[]): Net {
  const parts: Net[] = [];
  for (const net of nets.flatMap((part) => operandsOf('concat', part) ?? part)) {
    const last = parts.at(-1);
    if (last?.kind === 'constant' && net.kind === 'constant') {
      parts[parts.length - 1] = constant(
        (last.value << BigInt(net.width)) | net.value,
        last.width + net.width,
      );
    } else if (
      last?.kind === 'slice' &&
      net.kind === 'slice' &&
      last.signal === net.signal &&
      last.low === net.low + net.width
    ) {
      parts[parts.length - 1] = slice(net.signal, net.low, last.width + net.width);
    } else parts.push(net);
  }
  return parts.length === 1
    ? parts[0]
    : operation(
        'concat',
        parts,
        parts.reduce((sum, { width }) => sum + width, 0),
      );
}

/** Verilog takes bits only from a name, so `ModuleBuilder.slice` names any other net first. */
export function slice(net: Signal | Constant | (Net & { kind: 'slice' }), low: number, width: number): Net {
  if (low < 0 || width < 1 || low + width > net.width)
    throw new Error(`${netKey(net)} has no bits ${low}+${width}`);
  if (width === net.width) return net;
  if (net.kind === 'constant') return constant(net.value >> BigInt(low), width);
  return net.kind === 'signal'
    ? { kind: 'slice', signal: net, low, width }
    : { ...net, low: net.low + low, width };
}
