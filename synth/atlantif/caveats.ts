// What both exports change, and what they need to know of a module as a whole.
import { encloses, type Module, type Synchronizer, type Variable } from '../../spec/atlantif/module.js';
import type { Diagnostics } from '../../spec/diagnostics.js';
import type { Span } from '../../spec/source.js';
import { lcm, Rational } from '../../spec/timed/rational.js';

/** The words that choose the module's kind of time. */
export function timingSpan({ source, initSpan }: Module): Span {
  const found = /\b(discrete|dense)\s+time\b/i.exec(source.text);
  return found ? { start: found.index, end: found.index + found[0].length } : initSpan;
}

export function warnOfCommonChanges(module: Module, diagnostics: Diagnostics, tool: string): void {
  if (module.timing === 'discrete')
    diagnostics.warning(
      timingSpan(module),
      `${tool} has only dense time, so events can also happen between whole instants`,
      'open bounds have been moved to the nearest whole instant inside',
    );
  for (const { tag, gate, span } of module.synchronizers)
    if (tag === 'silent')
      diagnostics.warning(
        span,
        `${tool} has no silent steps: '${gate}' becomes an urgent step of its own, which settles choices early`,
        "tag it 'urgent' or 'hidden' to check in Weft what is exported",
      );
}

/** The least factor that makes all the times whole, with a warning unless that is 1. */
export function timeScale(
  times: readonly Rational[],
  module: Module,
  diagnostics: Diagnostics,
  tool: string,
): Rational {
  const scale = times.reduce((common, { denominator }) => lcm(common, denominator), 1n);
  if (scale > 1n)
    diagnostics.warning(
      timingSpan(module),
      `${tool} takes only whole times, so every time is multiplied by ${scale}`,
    );
  return Rational.of(scale);
}

/** Whether time cannot pass while a synchronisation on the gate is possible. */
export function isEager({ timing }: Module, { tag }: Synchronizer): boolean {
  return timing !== 'none' && (tag === 'urgent' || tag === 'silent');
}

export function isAlwaysActive({ init, synchronizers }: Module, unit: number): boolean {
  return (
    init.includes(unit) &&
    synchronizers.every(({ stop, start }) => !stop.includes(unit) || start.includes(unit))
  );
}

/**
 * A variable that has died gets its initial value back when a subunit of its owner starts. If that can happen in a
 * synchronisation, these are the units of which none may be active before it.
 */
export function keepersOf(
  module: Module,
  variable: Variable,
  { start }: Synchronizer,
  set: readonly number[],
): number[] | undefined {
  const isInside = (unit: number): boolean => encloses(module, variable.unit, unit);
  if (
    variable.initial === undefined ||
    start.includes(variable.unit) ||
    !start.some(isInside) ||
    set.some(isInside)
  )
    return undefined;
  const keepers = module.units
    .filter(({ index, states }) => isInside(index) && states.length > 0)
    .map(({ index }) => index);
  return keepers.some((unit) => isAlwaysActive(module, unit)) ? undefined : keepers;
}
