// The states in which a reset can leave a design of AND gates and inverters, by simulation with unknown bits.
import type { Module, Net, Signal } from '../../spec/netlist/netlist.js';

/** The bits that are known. Others may be 0 or 1. */
export type Ternary = ReadonlyMap<Signal, number>;

/** Gates times cycles, after which a register that still changes is taken to be unknown. */
const MAX_WORK = 2_000_000;

const keyOf = ({ registers }: Module, state: Ternary): string =>
  registers.map(({ signal }) => state.get(signal) ?? 'x').join('');

/** What the inputs alone settle, and in how many cycles. Each cycle can only add to what is known. */
export function settle(module: Module, inputs: Ternary): { known: number; cycles: number } {
  for (let [state, cycles] = [new Map() as Ternary, 0]; ; cycles++) {
    const next = clock(module, state, inputs);
    if (next.size === state.size) return { known: state.size, cycles };
    state = next;
  }
}

/** Every state that holding the inputs can end in, once they have settled what they can. */
export function statesAfterReset(module: Module, powerUp: Ternary, inputs: Ternary): Ternary[] {
  let state = powerUp;
  for (let left = Math.max(1, settle(module, inputs).cycles); left > 0; left--)
    state = clock(module, state, inputs);
  // Registers that the reset does not reach may run on while it is held.
  const states = new Map<string, Ternary>();
  for (; !states.has(keyOf(module, state)); state = clock(module, state, inputs)) {
    states.set(keyOf(module, state), state);
    if (states.size * (module.wires.length + 200) < MAX_WORK) continue;
    let common = [...states.values()].reduce(agreement);
    for (let size = -1; size !== common.size; common = agreement(common, clock(module, common, inputs)))
      size = common.size;
    return [common];
  }
  return [...states.values()];
}

function agreement(a: Ternary, b: Ternary): Ternary {
  return new Map([...a].filter(([signal, bit]) => b.get(signal) === bit));
}

function clock({ wires, registers }: Module, state: Ternary, inputs: Ternary): Ternary {
  const values = new Map([...state, ...inputs]);
  const valueOf = (net: Net): number | undefined => {
    if (net.kind === 'constant') return Number(net.value);
    if (net.kind === 'signal') return values.get(net);
    if (net.kind !== 'operation' || net.operator === 'concat') return undefined;
    const operands = net.operands.map(valueOf);
    if (net.operator === 'and' && operands.includes(0)) return 0;
    return operands.includes(undefined) ? undefined : net.operator === 'and' ? 1 : 1 - operands[0]!;
  };
  const assign = (known: Map<Signal, number>, signal: Signal, net: Net): void => {
    const bit = valueOf(net);
    if (bit !== undefined) known.set(signal, bit);
  };
  for (const { signal, value } of wires) assign(values, signal, value);
  const next = new Map<Signal, number>();
  for (const { signal, writes } of registers) assign(next, signal, writes[0].value);
  return next;
}
