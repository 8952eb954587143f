// How a user's Verilog is driven and observed: which ports are handshakes, which is the reset, and where it starts.
import { didYouMean, InputError } from '../../spec/diagnostics.js';
import type { Module, Port, Signal } from '../../spec/netlist/netlist.js';
import type { GatePort } from '../../spec/netlist/ports.js';
import type { ImportedModule } from '../../spec/netlist/yosys-json.js';
import { intType } from '../../spec/process/types.js';
import { settle, statesAfterReset, type Ternary } from './reset.js';

export interface Harness {
  readonly module: Module;
  readonly gates: readonly GatePort[];
  /** Ports outside any gate. Inputs among them are free in every cycle. */
  readonly pins: readonly (Port & { readonly name: string; readonly signed?: boolean })[];
  /** High once the circuit has ended as it should. */
  readonly done?: Signal;
  /** It stays inactive. */
  readonly reset?: { readonly name: string; readonly signal: Signal; readonly activeLow: boolean };
  /** The states that it can start in, if not just the module's own. Its registers then have one bit each. */
  readonly starts?: readonly Ternary[];
}

/** Such as `rst`, `PRESETn` and `s_axi_aresetn`, but not `first` or `count_reset`. */
const RESET_NAME =
  /^((i|sys|wb|core|main|ext|global|hard|a[hp]b|([sm]\d*_)?axi\w*)_)?([ahnps]_?)?(rst|reset)_?(n|b|l)?(_?(i|in))?$/i;
const ACTIVE_LOW_NAME = /^n|t_?[nbl](_?(i|in))?$/i;

/** With `zeroed`, whatever would be unknown is 0. */
export function harnessOf(design: ImportedModule, resetName: string | undefined, zeroed: boolean): Harness {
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
  const done = isBit('done', 'output')
    ? gates.length > 0
      ? take('done')
      : ports.get('done')!.signal
    : undefined;

  const inputs = [...ports.keys()].filter((name) => isBit(name, 'input'));
  if (resetName !== undefined && !inputs.includes(resetName))
    throw InputError.of(
      `--reset-port: there is no one-bit input '${resetName}'`,
      didYouMean(resetName, inputs),
    );
  const name = resetName ?? inputs.find((input) => RESET_NAME.test(input));
  const signal = name === undefined ? undefined : take(name)!;

  const { module, uninitialised } = design;
  const valued = module.registers.filter((register) => zeroed || !uninitialised.has(register.signal));
  const powerUp = new Map(valued.map((register) => [register.signal, Number(register.resetValue.value)]));
  const pins = [...ports].map(([pin, port]) => ({ ...port, name: pin }));
  if (!signal) return { module, gates, pins, done, starts: [powerUp] };

  const quiet = gates.flatMap(({ direction, handshake }) =>
    direction === 'input' ? [[handshake!.valid, 0] as const] : [],
  );
  const held = (level: number): Ternary => new Map([...quiet, [signal, level]]);
  // Names can mislead, so the active level is the one that settles more registers from an unknown state.
  const [low, high] = [0, 1].map((level) => settle(module, held(level)).known);
  const activeLow = low === high ? ACTIVE_LOW_NAME.test(name!) : low > high;
  const filled = (start: Ternary): Ternary =>
    new Map(module.registers.map((register) => [register.signal, start.get(register.signal) ?? 0]));
  const starts = statesAfterReset(module, powerUp, held(activeLow ? 0 : 1));
  return {
    module,
    gates,
    pins,
    done,
    reset: { name: name!, signal, activeLow },
    starts: zeroed ? starts.map(filled) : starts,
  };
}

/** The most bits that are unknown in one of its starts. */
export function unknownBits({ module, starts = [] }: Harness): number {
  return starts.reduce((most, { size }) => Math.max(most, module.registers.length - size), 0);
}
