// How a user's Verilog is driven and observed: which ports are handshakes, which is the reset, and where it starts.
import { didYouMean, InputError } from '../../spec/diagnostics.js';
import type { Module, Net, Port, Signal } from '../../spec/netlist/netlist.js';
import type { GatePort } from '../../spec/netlist/ports.js';
import { constant } from '../../spec/netlist/nets.js';
import type { ImportedModule } from '../../spec/netlist/yosys-json.js';
import { intType } from '../../spec/process/types.js';

export interface Harness {
  readonly module: Module;
  readonly gates: readonly GatePort[];
  /** Ports outside any gate. Inputs among them are free in every cycle. */
  readonly pins: readonly (Port & { readonly name: string })[];
  /** High once the circuit has ended as it should. */
  readonly done?: Signal;
  /** It stays inactive. */
  readonly reset?: { readonly name: string; readonly signal: Signal; readonly activeLow: boolean };
  /** One-bit registers that may start with either value. */
  readonly unreset: readonly Signal[];
}

const RESET_NAME = /^(i_|sys_)?[ans]?_?(rst|reset)_?(n|b|l|ni|n_i|i)?$/i;
const ACTIVE_LOW_NAME = /^n|(n|b|l|ni|n_i)$/i;

export function harnessOf(design: ImportedModule, resetName?: string): Harness {
  const ports = new Map(design.ports);
  const take = (name: string): Signal | undefined => {
    const port = ports.get(name);
    ports.delete(name);
    return port?.signal;
  };
  const isBit = (name: string, direction?: string): boolean =>
    ports.get(name)?.signal.width === 1 &&
    (direction ?? ports.get(name)!.direction) === ports.get(name)!.direction;

  const gates: GatePort[] = [];
  for (const [name, { direction }] of design.ports) {
    const [, gate, prefix] = /^(.+)_(t?)valid$/.exec(name) ?? [];
    const [ready, dataName] = [`${gate}_${prefix}ready`, `${gate}_${prefix}data`];
    if (!gate || !isBit(name) || !isBit(ready, direction === 'input' ? 'output' : 'input')) continue;
    const data = ports.get(dataName)?.direction === direction ? take(dataName) : undefined;
    const types = data ? [intType(data.width, false)] : [];
    gates.push({
      name: gate,
      direction,
      types,
      data,
      handshake: { valid: take(name)!, ready: take(ready)! },
      interrupts: false,
    });
  }
  const done = gates.length > 0 && isBit('done', 'output') ? take('done') : undefined;

  const inputs = [...ports.keys()].filter((name) => isBit(name, 'input'));
  if (resetName !== undefined && !inputs.includes(resetName))
    throw InputError.of(
      `--reset-port: there is no one-bit input '${resetName}'`,
      didYouMean(resetName, inputs),
    );
  const name = resetName ?? inputs.find((input) => RESET_NAME.test(input));
  const signal = name === undefined ? undefined : take(name)!;
  const { start, activeLow } = afterReset(design, gates, signal, ACTIVE_LOW_NAME.test(name ?? ''));

  const { module } = design;
  const registers = module.registers.map((register) => ({
    ...register,
    resetValue: constant(start.get(register.signal) ?? 0, 1),
  }));
  return {
    module: { ...module, registers },
    gates,
    pins: [...ports].map(([pin, port]) => ({ ...port, name: pin })),
    done,
    reset: signal && { name: name!, signal, activeLow },
    unreset: registers.map((register) => register.signal).filter((register) => !start.has(register)),
  };
}

/** The bits that are known. Others may be 0 or 1. */
type Ternary = Map<Signal, number>;

/** Names can mislead, so the reset's active level is the one that settles more registers from an unknown state. */
function afterReset(
  { module, uninitialised }: ImportedModule,
  gates: readonly GatePort[],
  reset: Signal | undefined,
  namedLow: boolean,
): { start: Ternary; activeLow: boolean } {
  const initialised = module.registers.filter(({ signal }) => !uninitialised.has(signal));
  const powerUp = new Map(initialised.map(({ signal, resetValue }) => [signal, Number(resetValue.value)]));
  if (!reset) return { start: powerUp, activeLow: false };
  const quiet = gates.flatMap(({ direction, handshake }) =>
    direction === 'input' ? [[handshake!.valid, 0] as const] : [],
  );
  const held = (level: number, from: Ternary): Ternary =>
    settled(module, from, new Map([...quiet, [reset, level]]));
  const [low, high] = [0, 1].map((level) => held(level, new Map()).size);
  const activeLow = low === high ? namedLow : low > high;
  return { start: held(activeLow ? 0 : 1, powerUp), activeLow };
}

/** Cycles after which a register that still changes is taken to be unknown. */
const MAX_RESET_CYCLES = 32;

function settled({ wires, registers }: Module, start: Ternary, inputs: Ternary): Ternary {
  for (let [state, cycle] = [start, 0]; ; cycle++) {
    const values = new Map([...state, ...inputs]);
    const valueOf = (net: Net): number | undefined => {
      if (net.kind === 'constant') return Number(net.value);
      if (net.kind === 'signal') return values.get(net);
      if (net.kind !== 'operation' || net.operator === 'concat') return undefined;
      const operands = net.operands.map(valueOf);
      if (net.operator === 'and' && operands.includes(0)) return 0;
      return operands.includes(undefined) ? undefined : net.operator === 'and' ? 1 : 1 - operands[0]!;
    };
    for (const { signal, value } of wires) {
      const bit = valueOf(value);
      if (bit !== undefined) values.set(signal, bit);
    }
    const next: Ternary = new Map();
    for (const { signal, writes } of registers) {
      const bit = valueOf(writes[0].value);
      if (bit !== undefined && (cycle < MAX_RESET_CYCLES || bit === state.get(signal))) next.set(signal, bit);
    }
    if (next.size === state.size && [...next].every(([signal, bit]) => state.get(signal) === bit))
      return state;
    state = next;
  }
}
