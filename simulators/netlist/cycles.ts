// A circuit one clock cycle at a time, under every value of its inputs, cut down to what some signals depend on.
import type { Limits } from '../../solvers/limits.js';
import { InputError, LimitError } from '../../spec/diagnostics.js';
import type { PackedState } from '../../spec/lts/state-space.js';
import { flatten } from '../../spec/netlist/flatten.js';
import type { Signal } from '../../spec/netlist/netlist.js';
import { coneOf } from '../../spec/netlist/probes.js';
import { intType, pack, rangeOf, scalarsOf, totalWidth, type Type } from '../../spec/process/types.js';
import { slotsIn } from '../../spec/process/usage.js';
import { MAX_VALUES, valuesOf, type Range } from '../process/interpreter.js';
import type { Harness } from './harness.js';
import type { Ternary } from './reset.js';
import { simulatorOf, valuationOf, type Valuation } from './run.js';
import type { NetlistSimulator } from './simulator.js';
import { Snapshot } from './snapshot.js';

export interface Cycle {
  /** The registers that matter, as they were before its clock edge. */
  readonly registers: Valuation;
  /** What reset left known, in any register. */
  readonly known: Ternary;
  readonly inputs: Valuation;
}

/** An input, or the `valid` and the data of an input gate, with every value that they can have together. */
interface Input {
  readonly name: string;
  readonly data?: Signal;
  readonly values: readonly bigint[];
  /** With one, the options from `values.length` on are offers, and an offer stays until it is taken. */
  readonly handshake?: { readonly valid: Signal; readonly ready: Signal };
  readonly options: number;
}

/** A state holds the registers, then for each input gate the option that is on offer, or 0. */
export class CycleSpace {
  readonly simulator: NetlistSimulator;
  readonly width: number;
  readonly startCount: number;
  private readonly snapshot: Snapshot;
  /** Gates come first. */
  private readonly inputs: readonly Input[];
  private readonly varied: readonly Input[];
  private readonly gates: readonly Input[];
  private readonly picked: Int32Array;
  private from?: PackedState;
  private known: Ternary = new Map();

  constructor(
    private readonly harness: Harness,
    ranges: ReadonlyMap<string, Range>,
    observed: readonly Signal[],
    private readonly limits: Limits,
  ) {
    const whole = flatten(harness.module);
    // How long an offer stays depends on its `ready`.
    const ties = harness.gates.flatMap(({ direction, handshake, data }) =>
      direction === 'input' && handshake
        ? [
            [handshake.valid, [handshake.ready]] as const,
            ...(data ? [[data, [handshake.valid]] as const] : []),
          ]
        : [],
    );
    const cone = coneOf(whole, observed, new Map(ties));
    const inCone = ({ signal }: { signal: Signal }): boolean => cone.has(signal);
    const module = {
      ...whole,
      wires: whole.wires.filter(inCone),
      registers: whole.registers.filter(inCone),
      assertions: [],
    };
    this.simulator = simulatorOf({ ...harness, module });
    this.snapshot = new Snapshot(this.simulator);
    this.inputs = inputsOf(harness, ranges, cone);
    this.varied = this.inputs.filter(({ options }) => options > 1);
    this.gates = this.varied.filter(({ handshake }) => handshake);
    for (const input of this.inputs) this.drive(input, 0);
    this.picked = new Int32Array(this.varied.length);
    this.width = this.snapshot.width + this.gates.length;
    this.startCount = harness.starts?.reduce((sum, known) => sum + 2 ** this.unknown(known).length, 0) ?? 1;
    if (this.startCount > MAX_VALUES)
      throw new LimitError(
        'too many register bits that matter have no value after reset; --unreset zero starts them at 0',
      );
  }

  /** Each state that reset can leave. */
  starts(visit: (start: PackedState) => void): void {
    const { simulator, harness } = this;
    const start = new Uint32Array(this.width);
    for (const known of harness.starts ?? [undefined]) {
      const open = known ? this.unknown(known) : [];
      for (let bits = 0; bits < 2 ** open.length; bits++) {
        for (const { signal, resetValue } of simulator.module.registers)
          simulator.set(signal, known ? BigInt(known.get(signal) ?? 0) : resetValue.value);
        open.forEach((signal, i) => simulator.set(signal, BigInt(bits >> i)));
        this.snapshot.save(start);
        this.known = known ?? this.known;
        visit(start);
      }
    }
  }

  /** For each cycle that can follow a state: calls `sample` while it is settled, and `visit` with the next state in `target`. */
  each(state: PackedState, target: PackedState, sample: () => void, visit: () => void): void {
    const { simulator, snapshot, varied, gates, picked } = this;
    const held = (i: number): number => (i < gates.length ? state[snapshot.width + i] : 0);
    varied.forEach((input, i) => this.drive(input, (picked[i] = held(i))));
    this.from = state;
    for (let changed = -1; changed < varied.length;) {
      this.limits.work(8);
      snapshot.load(state);
      simulator.settle();
      sample();
      for (let i = 0; i < gates.length; i++) {
        const waits = picked[i] >= gates[i].values.length && simulator.get(gates[i].handshake!.ready) === 0n;
        target[snapshot.width + i] = waits ? picked[i] : 0;
      }
      simulator.clock();
      snapshot.save(target);
      visit();
      // Counts on, with the first input as the lowest digit.
      for (changed = 0; changed < varied.length; changed++) {
        if (held(changed) > 0) continue;
        this.drive(varied[changed], (picked[changed] = (picked[changed] + 1) % varied[changed].options));
        if (picked[changed] > 0) break;
      }
    }
  }

  /** The cycle that `each` is visiting. */
  current(): Cycle {
    const { simulator } = this;
    this.snapshot.load(this.from!);
    const inputs = this.inputs.flatMap(({ data, handshake }) => [data ?? [], handshake?.valid ?? []].flat());
    return {
      known: this.known,
      registers: valuationOf(
        simulator,
        simulator.module.registers.map(({ signal }) => signal),
      ),
      inputs: valuationOf(simulator, inputs),
    };
  }

  private unknown(known: Ternary): Signal[] {
    return this.simulator.module.registers.flatMap(({ signal }) => (known.has(signal) ? [] : signal));
  }

  private drive({ data, values, handshake }: Input, option: number): void {
    if (data) this.simulator.set(data, values[option % values.length]);
    if (handshake) this.simulator.set(handshake.valid, option < values.length ? 0n : 1n);
  }
}

/** The values of an input that can make a difference, given a mask of the bits that are read. */
function valuesFor(name: string, types: readonly Type[], range: Range | undefined, mask: bigint): bigint[] {
  const scalars = types.flatMap(scalarsOf);
  let low = totalWidth(scalars);
  const each = scalars.map((type): bigint[] => {
    const read = slotsIn(BigInt.asUintN(type.width, mask >> BigInt((low -= type.width))));
    const [lowest, highest] = rangeOf(type);
    const [from, to] = (type.kind === 'int' && range) || [lowest, highest];
    if (from > highest || to < lowest) throw InputError.of(`--range leaves '${name}' no value`);
    if (read.length === 0) return [from > 0n ? from : to < 0n ? to : 0n];
    const isWhole = type.kind === 'int' && from <= lowest && to >= highest;
    if (isWhole ? 2 ** read.length > MAX_VALUES : to - from >= MAX_VALUES) throw tooWide(name);
    if (!isWhole) return [...valuesOf(type, range, { left: MAX_VALUES })];
    return read.reduce(
      (values, bit) => [...values, ...values.map((value) => value | (1n << BigInt(bit)))],
      [0n],
    );
  });
  if (each.reduce((product, { length }) => product * length, 1) > MAX_VALUES) throw tooWide(name);
  return each.reduce(
    (before, own, i) =>
      before.flatMap((high) =>
        own.map((value) => (high << BigInt(scalars[i].width)) | pack([scalars[i]], [value])),
      ),
    [0n],
  );
}

/** Data is free while its `valid` is low. */
function inputsOf(
  { gates, pins }: Harness,
  ranges: ReadonlyMap<string, Range>,
  cone: ReadonlyMap<Signal, bigint>,
): Input[] {
  const input = (
    name: string,
    data: Signal | undefined,
    types: readonly Type[],
    handshake?: Input['handshake'],
  ): Input => {
    const values = valuesFor(name, types, ranges.get(name), (data && cone.get(data)) ?? 0n);
    return {
      name,
      data,
      values,
      handshake,
      options: values.length * (handshake && cone.has(handshake.valid) ? 2 : 1),
    };
  };
  const inputs = [
    ...gates.flatMap(({ name, direction, data, types, handshake }) =>
      direction === 'input'
        ? [input(name, data, types, handshake)]
        : handshake
          ? [input('', handshake.ready, [intType(1, false)])]
          : [],
    ),
    ...pins.flatMap(({ name, direction, signal, signed = false }) =>
      direction === 'input' ? [input(name, signal, [intType(signal.width, signed)])] : [],
    ),
  ];
  if (inputs.reduce((product, { options }) => product * options, 1) > MAX_VALUES)
    throw tooWide(inputs.reduce((widest, other) => (other.options > widest.options ? other : widest)).name);
  return inputs.sort((a, b) => Number(!a.handshake) - Number(!b.handshake));
}

function tooWide(name: string): LimitError {
  return new LimitError(
    `the inputs that matter have more than ${MAX_VALUES} values in one cycle; bound them, as with --range ${name}=0..3`,
  );
}
