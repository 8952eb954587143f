// Restoring division, one quotient bit a cycle. With the cycle that loads it and the one in which its result
// is taken, a step that divides W-bit numbers lasts W + 2 cycles.
import type { ModuleBuilder } from '../../spec/netlist/builder.js';
import type { Net } from '../../spec/netlist/netlist.js';
import { and, arithmetic, concat, constant, equal, LOW, mux, not, slice } from '../../spec/netlist/nets.js';
import { bitsFor } from '../../spec/process/types.js';
import { negatedIf, takeSigns } from './operators.js';

export interface DividerInputs {
  readonly a: Net;
  readonly b: Net;
  readonly signed: Net;
  /** High throughout a step that divides. */
  readonly run: Net;
  readonly stepEnds: Net;
}

export function buildDivider(
  builder: ModuleBuilder,
  name: string,
  inputs: DividerInputs,
): { quotient: Net; remainder: Net; busy: Net } {
  const { a, b, signed, run, stepEnds } = inputs;
  const { width } = a;
  const register = (part: string, bits: number, comment?: string): ReturnType<ModuleBuilder['signal']> =>
    builder.register(builder.signal(`${name}_${part}`, bits, comment));
  const cycle = register('cycle', bitsFor(width + 1), 'the cycles since the division began');
  const quotient = register('quotient', width, 'the dividend shifts out as the quotient shifts in');
  const remainder = register('remainder', width);
  const divisor =
    b.kind === 'constant' && signed.kind === 'constant' ? undefined : register('divisor', width);

  const signs = takeSigns(builder, signed, a, b, name);
  const busy = builder.wire(`${name}_busy`, and(run, not(equal(cycle, constant(width + 1, cycle.width)))));
  const load = builder.wire(`${name}_load`, and(run, equal(cycle, constant(0, cycle.width))));
  const shifted = builder.wire(`${name}_shifted`, concat([remainder, slice(quotient, width - 1, 1)]));
  const trial = builder.wire(
    `${name}_trial`,
    arithmetic('sub', shifted, concat([LOW, divisor ?? signs.divisor])),
  );
  const fits = builder.wire(`${name}_fits`, not(slice(trial, width, 1)));

  builder.write(cycle, busy, arithmetic('add', cycle, constant(1, cycle.width)));
  builder.write(cycle, stepEnds, constant(0, cycle.width));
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
    quotient: withSign('quotient', quotient, signs.quotientNegative),
    remainder: withSign('remainder', remainder, signs.remainderNegative),
  };
}
