import { flatten } from '../../spec/netlist/flatten.js';
import type { Memory, Module, Signal } from '../../spec/netlist/netlist.js';
import { isWide, type CompiledNetlist } from './code.js';
import { compileNetlist } from './compile.js';
import { compileSparse, isMostlyIdle } from './sparse.js';

/** A two-valued, cycle-based simulator. It starts just after reset, with the other inputs at 0. */
export class NetlistSimulator {
  /** The flattened module. */
  readonly module: Module;
  /** For hot loops: `bits[slot(signal)]` is a signal of up to 32 bits. */
  readonly bits: Int32Array;
  /** Call it after changing an input and after each clock edge, before reading a wire. */
  readonly settle: () => void;
  /** One rising edge, after `settle`. Returns whether any state changed. */
  readonly clock: () => boolean;
  private readonly compiled: CompiledNetlist;

  /** With `stateJumps` the caller sets registers at will, so no work is saved on the parts that seem idle. */
  constructor(
    module: Module,
    { stateJumps, checkpoint }: { stateJumps?: boolean; checkpoint?: () => void } = {},
  ) {
    this.module = flatten(module, checkpoint);
    this.compiled =
      !stateJumps && isMostlyIdle(this.module)
        ? compileSparse(this.module)
        : compileNetlist(this.module, checkpoint);
    checkpoint?.();
    ({ narrow: this.bits, settle: this.settle, clock: this.clock } = this.compiled);
    this.set(module.reset.signal, BigInt(module.reset.activeLow));
    this.reset();
  }

  reset(): void {
    for (const { signal, resetValue } of this.module.registers) this.set(signal, resetValue.value);
    this.settle();
  }

  slot(signal: Signal): number {
    return this.compiled.index.get(signal)!;
  }

  get(signal: Signal): bigint {
    return isWide(signal)
      ? this.compiled.wide[this.slot(signal)]
      : BigInt(this.bits[this.slot(signal)] >>> 0);
  }

  set(signal: Signal, value: bigint): void {
    const bits = BigInt.asUintN(signal.width, value);
    if (isWide(signal)) this.compiled.wide[this.slot(signal)] = bits;
    else this.bits[this.slot(signal)] = Number(bits);
  }

  /** A memory's word, or at address 0 a signal. */
  getWord(storage: Signal | Memory, address: number): bigint {
    const slot = this.compiled.index.get(storage)! + address;
    return isWide(storage) ? this.compiled.wide[slot] : BigInt(this.bits[slot] >>> 0);
  }

  setWord(storage: Signal | Memory, address: number, value: bigint): void {
    const slot = this.compiled.index.get(storage)! + address;
    const bits = BigInt.asUintN(storage.width, value);
    if (isWide(storage)) this.compiled.wide[slot] = bits;
    else this.bits[slot] = Number(bits);
  }

  /** The message of an assertion that does not hold now. */
  violation(): string | undefined {
    const failed = this.compiled.violation();
    return failed < 0 ? undefined : this.module.assertions[failed].message;
  }
}
