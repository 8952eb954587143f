// Restoring division, one quotient bit a cycle. With the cycle that loads it and the one in which its result
// is taken, a step that divides W-bit numbers lasts W + 2 cycles.
import type { ModuleBuilder } from '../../spec/netlist/builder.js';
import type { Net } from '../../spec/netlist/netlist.js';
import {
  and,
  arithmetic,
  concat,
  constant,
  equal,
  HIGH,
  isConstant,
  LOW,
  mux,
  not,
  or,
  slice,
} from '../../spec/netlist/nets.js';
import { bitsFor } from '../../spec/process/types.js';
import { negatedIf, takeSigns } from './operators.js';

export interface DividerInputs {
  readonly a: Net;
  readonly b: Net;
  readonly signed: Net;
  /** High throughout a step that divides. */
  readonly run: Net;
  readonly stepEnds: Net;
  /** Given only if no step waits for anything but its division. The result then need not be held. */
  readonly interrupted?: Net;
  /** Whether `b` stays as it is throughout, so that it need not be copied. */
  readonly steadyDivisor: boolean;
}

export function buildDivider(
  builder: ModuleBuilder,
  name: string,
  inputs: DividerInputs,
): { quotient: Net; remainder: Net; busy: Net; finished: Net } {
  const { a, b, signed, run, stepEnds, interrupted, steadyDivisor } = inputs;
  const { width } = a;
  const register = (part: string, bits: number, comment?: string): ReturnType<ModuleBuilder['signal']> =>
    builder.register(builder.signal(`${name}_${part}`, bits, comment));
  const cycle = register('cycle', bitsFor(width + 1), 'the cycles since the division began');
  const quotient = register('quotient', width, 'the dividend shifts out as the quotient shifts in');
  const remainder = register('remainder', width);
  const divisor =
    (b.kind === 'constant' && signed.kind === 'constant') || (steadyDivisor && isConstant(signed, 0n))
      ? undefined
      : register('divisor', width);

  const signs = takeSigns(builder, signed, a, b, name);
  const finished = builder.wire(`${name}_finished`, equal(cycle, constant(width + 1, cycle.width)));
  const busy = builder.wire(`${name}_busy`, and(run, not(finished)));
  const load = builder.wire(`${name}_load`, and(run, equal(cycle, constant(0, cycle.width))));
  const shifts = interrupted ? HIGH : busy;
  const shifted = builder.wire(`${name}_shifted`, concat([remainder, slice(quotient, width - 1, 1)]));
  const trial = builder.wire(
    `${name}_trial`,
    arithmetic('sub', shifted, concat([LOW, divisor ?? signs.divisor])),
  );
  const fits = builder.wire(`${name}_fits`, not(slice(trial, width, 1)));

  builder.write(cycle, shifts, arithmetic('add', cycle, constant(1, cycle.width)));
  builder.write(cycle, interrupted ? or(not(busy), interrupted) : stepEnds, constant(0, cycle.width));
  builder.write(quotient, busy, width > 1 ? concat([slice(quotient, 0, width - 1), fits]) : fits);
  builder.write(quotient, load, signs.dividend);
  builder.write(remainder, busy, mux(fits, slice(trial, 0, width), slice(shifted, 0, width)));
  builder.write(remainder, load, constant(0, width));
  if (divisor) builder.write(divisor, load, signs.divisor);

  const withSign = (part: string, magnitude: Net, negative: Net): Net => {
    if (negative.kind === 'constant') return negatedIf(builder, negative, magnitude, name);
    const flag = register(`${part}_negative`, 1);
    builder.write(flag, load, negative);
    return builder.share(`${name}_signed_${part}`, negatedIf(builder, flag, magnitude, name));
  };
  return {
    busy,
    finished,
    quotient: withSign('quotient', quotient, signs.quotientNegative),
    remainder: withSign('remainder', remainder, signs.remainderNegative),
  };
}
