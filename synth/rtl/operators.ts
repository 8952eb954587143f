// The language's operators as combinational logic.
import type { ModuleBuilder } from '../../spec/netlist/builder.js';
import type { Net } from '../../spec/netlist/netlist.js';
import * as nets from '../../spec/netlist/nets.js';
import { bitsFor } from '../../spec/process/types.js';
import type { BinaryKind, Computed } from '../flow/values.js';
import { signedTerms, type Term } from '../schedule/constant-factor.js';

/** `name` is the stem for any wire that it needs. */
export function logicOf(
  builder: ModuleBuilder,
  { operator, operands, type }: Computed,
  inputs: readonly Net[],
  name: string,
): Net {
  const [a, b, c] = inputs;
  const { signed } = operands[0].type;
  switch (operator) {
    case 'not':
      return nets.not(a);
    case 'if':
      return nets.mux(a, b, c);
    case 'cast':
      return builder.resize(a, type.width, signed, `${name}_in`);
    case 'slice':
      return builder.slice(a, Number(b.kind === 'constant' && b.value), type.width, `${name}_in`);
    case 'concat':
      return nets.concat(inputs);
    case 'pick': {
      const index = builder.share(`${name}_index`, a);
      const cases = inputs
        .slice(1)
        .map((value, i) => ({ when: nets.equal(index, nets.constant(i, index.width)), value }));
      const inRange =
        cases.length < 2 ** index.width
          ? nets.less(index, nets.constant(cases.length, index.width), false)
          : nets.HIGH;
      return nets.mux(inRange, builder.select(name, cases), nets.constant(0, type.width));
    }
    case 'load':
    case 'store':
      throw new Error('an access to RAM is no combinational logic');
    default:
      return binaryLogic(builder, operator, signed, a, b, name);
  }
}

export function binaryLogic(
  builder: ModuleBuilder,
  operator: BinaryKind,
  signed: boolean,
  a: Net,
  b: Net,
  name: string,
): Net {
  switch (operator) {
    case '+':
      return nets.arithmetic('add', a, b);
    case '-':
      return nets.isConstant(a, 0n) ? nets.neg(b) : nets.arithmetic('sub', a, b);
    case '*':
      return a.kind === 'constant' ? product(builder, b, a, name) : product(builder, a, b, name);
    case '/':
    case 'mod': {
      const signs = takeSigns(builder, signed ? nets.HIGH : nets.LOW, a, b, name);
      const magnitude = nets.arithmetic(operator === '/' ? 'udiv' : 'urem', signs.dividend, signs.divisor);
      return negatedIf(
        builder,
        operator === '/' ? signs.quotientNegative : signs.remainderNegative,
        magnitude,
        `${name}_magnitude`,
      );
    }
    case 'shl':
    case 'shr':
      return nets.shift(
        operator === 'shl' ? 'shl' : signed ? 'ashr' : 'lshr',
        a,
        shiftAmount(builder, b, a.width, name),
      );
    case 'and':
    case 'or':
    case 'xor':
      return (
        (operator !== 'and' &&
          (pastZeros(builder, operator, a, b, name) ?? pastZeros(builder, operator, b, a, name))) ||
        nets[operator](a, b)
      );
    case '=':
      return nets.equal(a, b);
    case '<':
      return nets.less(a, b, signed);
  }
}

function product(builder: ModuleBuilder, a: Net, b: Net, name: string): Net {
  const terms = b.kind === 'constant' && signedTerms(b.value, b.width);
  if (!terms) return nets.arithmetic('mul', a, b);
  const factor = builder.share(`${name}_factor`, a);
  const shifted = ({ shift }: Term): Net => nets.shift('shl', factor, nets.constant(shift, bitsFor(shift)));
  const [first, ...rest] = terms.toSorted(
    (x, y) => Number(x.negative) - Number(y.negative) || y.shift - x.shift,
  );
  return rest.reduce(
    (sum, term) => nets.arithmetic(term.negative ? 'sub' : 'add', sum, shifted(term)),
    first.negative ? nets.neg(shifted(first)) : shifted(first),
  );
}

/** Where `b` is padded with zeros, `a` goes straight through. Tools that find this out late keep gates for those bits. */
function pastZeros(
  builder: ModuleBuilder,
  operator: 'or' | 'xor',
  a: Net,
  b: Net,
  name: string,
): Net | undefined {
  if (b.kind !== 'operation' || b.operator !== 'concat') return undefined;
  if (b.operands.length > 3 || !b.operands.some((part) => nets.isConstant(part, 0n))) return undefined;
  let low = b.width;
  return nets.concat(
    b.operands.map((part) => nets[operator](builder.slice(a, (low -= part.width), part.width, name), part)),
  );
}

export interface Signs {
  readonly dividend: Net;
  readonly divisor: Net;
  readonly quotientNegative: Net;
  readonly remainderNegative: Net;
}

/** Division is done on magnitudes. A quotient by zero keeps its all-ones whatever the dividend's sign. */
export function takeSigns(builder: ModuleBuilder, signed: Net, a: Net, b: Net, name: string): Signs {
  const [dividend, divisor] = [builder.share(`${name}_a`, a), builder.share(`${name}_b`, b)];
  const [aNegative, bNegative] = [dividend, divisor].map((net) =>
    nets.and(signed, nets.slice(net, net.width - 1, 1)),
  );
  return {
    dividend: builder.share(`${name}_a_magnitude`, negatedIf(builder, aNegative, dividend, name)),
    divisor: builder.share(`${name}_b_magnitude`, negatedIf(builder, bNegative, divisor, name)),
    quotientNegative: nets.and(
      nets.xor(aNegative, bNegative),
      nets.not(nets.equal(divisor, nets.constant(0, divisor.width))),
    ),
    remainderNegative: aNegative,
  };
}

export function negatedIf(builder: ModuleBuilder, negative: Net, net: Net, name: string): Net {
  if (nets.isConstant(negative, 0n)) return net;
  const shared = builder.share(name, net);
  return nets.mux(negative, nets.neg(shared), shared);
}

/** Simulators disagree on very large amounts, so those are cut down to the width, which has the same effect. */
function shiftAmount(builder: ModuleBuilder, amount: Net, width: number, name: string): Net {
  const bits = bitsFor(width);
  if (amount.kind === 'constant') return nets.constant(amount.value < width ? amount.value : width, bits);
  if (amount.width <= 16) return amount;
  const whole = builder.share(`${name}_amount`, amount);
  return nets.mux(
    nets.less(whole, nets.constant(width, whole.width), false),
    nets.slice(whole, 0, bits),
    nets.constant(width, bits),
  );
}
