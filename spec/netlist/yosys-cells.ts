// Yosys's combinational word-level cells as nets. What Verilog leaves undefined takes any value.
import type { ModuleBuilder } from './builder.js';
import type { Net, Operator } from './netlist.js';
import { concat, constant, LOW } from './nets.js';
import type { Bit } from './yosys-json.js';
import type { WordCell } from './yosys-words.js';

/** Nothing is folded, so that a selection between single bits still looks like one. */
export function operation(operator: Operator, operands: readonly Net[]): Net {
  const isTest = operator === 'eq' || operator === 'ult' || operator === 'slt';
  return {
    kind: 'operation',
    operator,
    operands,
    width: isTest ? 1 : operands[operator === 'mux' ? 1 : 0].width,
  };
}

const not = (net: Net): Net => operation('not', [net]);
const isZero = (net: Net): Net =>
  net.width === 1 ? not(net) : operation('eq', [net, constant(0, net.width)]);

export class CellLogic {
  constructor(
    private readonly builder: ModuleBuilder,
    private readonly unknown: (width: number) => Net,
  ) {}

  /** The cell's output of `width` bits. Undefined for a type that is not known. */
  of(cell: WordCell, input: (bits: readonly Bit[]) => Net, width: number): Net | undefined {
    const { builder } = this;
    const type = cell.type.slice(1);
    if (!cell.connections.A) return undefined;
    const [a, b, select] = ['A', 'B', 'S'].map((port) =>
      cell.connections[port]?.length ? builder.share('net', input(cell.connections[port])) : LOW,
    );
    const [aSigned, bSigned] = ['A_SIGNED', 'B_SIGNED'].map(
      (name) => cell.parameters[name]?.includes('1') ?? false,
    );
    const signed = aSigned && (bSigned || !cell.connections.B);
    const sized = (net: Net, bits = width, withSign = signed): Net =>
      builder.resize(net, bits, withSign, 'net');
    const flag = (net: Net): Net => sized(net, width, false);
    const common = Math.max(a.width, b.width);
    const compared = (): Net[] => [sized(a, common), sized(b, common)];
    const less = signed ? 'slt' : 'ult';
    switch (type) {
      case 'pos':
      case 'buf':
        return sized(a);
      case 'not':
      case 'neg':
        return operation(type, [sized(a)]);
      case 'and':
      case 'or':
      case 'xor':
      case 'add':
      case 'sub':
      case 'mul':
        return operation(type, [sized(a), sized(b)]);
      case 'xnor':
        return not(operation('xor', [sized(a), sized(b)]));
      case 'eq':
      case 'eqx':
        return flag(operation('eq', compared()));
      case 'ne':
      case 'nex':
        return flag(not(operation('eq', compared())));
      case 'lt':
        return flag(operation(less, compared()));
      case 'ge':
        return flag(not(operation(less, compared())));
      case 'gt':
        return flag(operation(less, compared().reverse()));
      case 'le':
        return flag(not(operation(less, compared().reverse())));
      case 'logic_not':
        return flag(isZero(a));
      case 'logic_and':
      case 'logic_or':
        return flag(operation(type === 'logic_and' ? 'and' : 'or', [not(isZero(a)), not(isZero(b))]));
      case 'reduce_or':
      case 'reduce_bool':
        return flag(not(isZero(a)));
      case 'reduce_and':
        return flag(isZero(not(a)));
      case 'reduce_xor':
      case 'reduce_xnor': {
        const parity = cell.connections.A.map((bit) => input([bit])).reduce((sum, bit) =>
          builder.share('net', operation('xor', [sum, bit])),
        );
        return flag(type === 'reduce_xor' ? parity : not(parity));
      }
      case 'shl':
      case 'sshl':
        return operation('shl', [sized(a, width, aSigned), b]);
      case 'shr':
      case 'sshr': {
        const whole = sized(a, Math.max(a.width, width), aSigned);
        return flag(operation(type === 'sshr' && aSigned ? 'ashr' : 'lshr', [whole, b]));
      }
      case 'shift':
        return this.window(sized(a, Math.max(a.width, width), aSigned), b, bSigned, width);
      case 'shiftx': {
        const inside = builder.share('net', this.window(constant(-1, a.width), b, bSigned, width));
        const outside = operation('and', [not(inside), this.unknown(width)]);
        return operation('or', [this.window(a, b, bSigned, width), outside]);
      }
      case 'div':
      case 'mod':
        return sized(
          this.divide(type, sized(a, Math.max(common, width)), sized(b, Math.max(common, width)), signed),
        );
      case 'mux':
        return operation('mux', [select, b, a]);
      case 'pmux': {
        // Cases that were only declared to exclude each other may overlap, and then tools differ on the result.
        const { B, S } = cell.connections;
        const choice = (i: number): Net => input(B.slice(i * width, (i + 1) * width));
        const chosen = S.reduceRight<Net>(
          (rest, when, i) => builder.share('net', operation('mux', [input([when]), choice(i), rest])),
          a,
        );
        const several = not(
          isZero(operation('and', [select, operation('sub', [select, constant(1, select.width)])])),
        );
        return operation('mux', [several, this.unknown(width), chosen]);
      }
      default:
        return undefined;
    }
  }

  /** The bits from `offset` up, which may be negative. Those outside are 0. */
  private window(net: Net, offset: Net, signed: boolean, width: number): Net {
    const { builder } = this;
    const whole = builder.share(
      'net',
      net.width < width ? concat([constant(0, width - net.width), net]) : net,
    );
    const right = operation('lshr', [whole, offset]);
    const left = operation('shl', [whole, operation('neg', [offset])]);
    return builder.slice(
      signed ? operation('mux', [this.sign(offset), left, right]) : right,
      0,
      width,
      'net',
    );
  }

  private divide(type: 'div' | 'mod', a: Net, b: Net, signed: boolean): Net {
    const negated = (when: Net, net: Net): Net => {
      const shared = this.builder.share('net', net);
      return signed ? operation('mux', [when, operation('neg', [shared]), shared]) : shared;
    };
    const [aNegative, bNegative] = [this.sign(a), this.sign(b)];
    const magnitude = operation(type === 'div' ? 'udiv' : 'urem', [
      negated(aNegative, a),
      negated(bNegative, b),
    ]);
    const result = negated(type === 'div' ? operation('xor', [aNegative, bNegative]) : aNegative, magnitude);
    return operation('mux', [isZero(b), this.unknown(a.width), result]);
  }

  private sign(net: Net): Net {
    return this.builder.slice(net, net.width - 1, 1, 'net');
  }
}
