// The delay model, in nanoseconds: an estimate for a small FPGA of four-input tables with carry chains.
import { constantOf, wiringUnder, type Computed, type Value } from '../flow/values.js';
import { onesIn, signedTerms } from './constant-factor.js';
import { classOf, isSequential, latencyOf, UNLIMITED, type Resources } from './resources.js';

/** One table and the wire to it. */
const LEVEL = 1;
/** One bit of a carry chain. */
const CARRY = 0.15;
/** What every path pays: clock to output, the multiplexer before a register, and set-up. */
export const REGISTER_DELAY = 2;
/** The multiplexers on the operands of a unit that several operations share. */
export const SHARING_DELAY = LEVEL;
/** From a test to the enables of all that it decides, and likewise from an output to whoever takes it. */
export const CONTROL_DELAY = 2;
/** By how much a RAM's word comes later than a register's. */
export const RAM_DELAY = 2;

const levels = (inputs: number, fanIn: number): number =>
  LEVEL * Math.max(0, Math.ceil(Math.log(inputs) / Math.log(fanIn) - 1e-9));
const adder = (width: number): number => LEVEL + CARRY * width;

/** From the operands of an operation or a piece of wiring to its result; with several steps, the slowest of them. */
export function delayOf(value: Computed, resources: Resources = UNLIMITED): number {
  const { operator, operands, type } = value;
  const { width } = operands[0].type;
  const fixed = operands.map(constantOf).find((constant) => constant !== undefined);
  switch (operator) {
    case 'not':
    case 'cast':
    case 'slice':
    case 'concat':
      return 0;
    case 'and':
    case 'or':
    case 'xor':
      return fixed === undefined ? LEVEL : 0;
    case 'if':
    case 'load':
    case 'store':
      return LEVEL;
    case 'pick':
      return Math.max(LEVEL, levels(operands.length - 1, 2));
    case 'shl':
    case 'shr':
      return operands[1].kind === 'constant' ? 0 : LEVEL + levels(width, 2);
    case '=':
      return levels(fixed === undefined ? 2 * width : width, 4);
    case '+':
    case '-':
    case '<':
      return adder(width);
    case '*': {
      const stages = latencyOf(value, resources);
      if (stages > 1) return LEVEL + levels((Math.ceil(width / stages) + 1) / 2, 1.5) + adder(width);
      if (fixed === undefined) return LEVEL + levels(width / 2, 1.5) + adder(width);
      const rows = signedTerms(fixed, width)?.length ?? onesIn(fixed, width);
      return levels(rows / 2, 1.5) + adder(width);
    }
    case '/':
    case 'mod': {
      const [row, sign] = [adder(width + 1) + LEVEL, type.signed ? adder(width) + LEVEL : 0];
      return isSequential(value, resources) ? row + LEVEL : width * row + 2 * sign;
    }
  }
}

/** An operation of a class with a limit may have to share its unit. */
export function scheduledDelay(operation: Computed, resources: Resources): number {
  const limited = resources.units[classOf(operation)!] !== undefined;
  return delayOf(operation, resources) + (limited ? SHARING_DELAY : 0);
}

/** Whether logic of this delay fits between two registers. Without a clock, anything does. */
export function fitsClock(delay: number, { clock = Infinity }: Resources): boolean {
  return delay + REGISTER_DELAY <= clock + 1e-6;
}

/** The shortest clock period, in tenths of a nanosecond, that logic of this delay fits. */
export function periodFor(delay: number): number {
  return Math.ceil((delay + REGISTER_DELAY) * 10 - 1e-6) / 10;
}

/** Finds the longest way through wiring from each source of a value, and remembers it. */
export class WiringDelays {
  private readonly known = new Map<Value, ReadonlyMap<Value, number>>();

  into(values: readonly Value[]): ReadonlyMap<Value, number> {
    for (const value of values)
      for (const wiring of wiringUnder(value, this.known))
        this.known.set(wiring, this.joined(wiring.operands, delayOf(wiring)));
    return this.joined(values, 0);
  }

  private joined(values: readonly Value[], extra: number): Map<Value, number> {
    const delays = new Map<Value, number>();
    for (const value of values)
      for (const [source, delay] of this.known.get(value) ?? value.sources.map((own) => [own, 0] as const))
        delays.set(source, Math.max(delays.get(source) ?? 0, delay + extra));
    return delays;
  }
}
