// Reads the JSON that Yosys writes for a design made of AND gates, inverters and plain flip-flops.
import type { Diagnostics } from '../diagnostics.js';
import type { Span } from '../source.js';
import { ModuleBuilder } from './builder.js';
import { CombinationalLoop, flatten } from './flatten.js';
import type { Module, Net, Port, Signal } from './netlist.js';
import { and, concat, HIGH, LOW, not, slice } from './nets.js';
import type { Probe } from './probes.js';
import { liveCells, probesOf, type Watch } from './yosys-probes.js';

/** A net's number, or one of '0', '1', 'x' and 'z'. */
export type Bit = number | string;
type Attributes = Readonly<Record<string, string | undefined>>;

export interface JsonCell {
  readonly type: string;
  readonly attributes: Attributes;
  readonly port_directions?: Readonly<Record<string, string>>;
  readonly connections: Readonly<Record<string, readonly Bit[]>>;
}

export interface JsonModule {
  readonly attributes: Attributes;
  readonly ports: Readonly<Record<string, { direction: string; bits: readonly Bit[] }>>;
  readonly cells: Readonly<Record<string, JsonCell>>;
  readonly netnames: Readonly<
    Record<
      string,
      {
        hide_name: number;
        bits: readonly Bit[];
        attributes: Attributes;
        offset?: number;
        upto?: number;
        signed?: number;
      }
    >
  >;
}

export interface ImportedModule {
  /** Flat, with one register for each bit. Its own `clock` and `reset` are not the design's. */
  readonly module: Module;
  /** The design's ports but for its clock, by the names that it gave them, in order. */
  readonly ports: ReadonlyMap<string, Port>;
  /** The registers that have no initial value. */
  readonly uninitialised: ReadonlySet<Signal>;
  /** Its named wires and parameters, if any are watched. */
  readonly probes: readonly Probe[];
}

const FLIP_FLOPS = ['$_DFF_P_', '$_DFF_N_'];
const MAX_WARNINGS = 5;
const CLOCK_NAME = /^(i_)?a?(clk|clock)(_i)?$/i;

/** `diagnostics` is for the Verilog that Yosys read. Undefined bits read as 0. `watch` is for a design with every name kept. */
export function readYosysJson(json: string, diagnostics: Diagnostics, watch?: Watch): ImportedModule {
  const modules = Object.entries((JSON.parse(json) as { modules: Record<string, JsonModule> }).modules);
  const top = modules.find(([, { attributes }]) => attributes.top);
  if (!top) return diagnostics.fatal({ start: 0, end: 0 }, 'there is no module with a body here');
  const [name, design] = top;
  const refuse = ({ attributes }: { attributes: Attributes }, message: string, hint?: string): never =>
    diagnostics.fatal(spanOf(attributes.src ?? design.attributes.src, diagnostics), message, hint);
  const cells = (watch ? liveCells(design, watch.passes) : Object.values(design.cells)).filter(
    ({ type }) => type !== '$scopeinfo',
  );
  const clock = clockOf(design, cells, refuse);

  const builder = new ModuleBuilder(name);
  const { names, initial } = describeBits(design);
  const nets = new Map<Bit, Net>([['1', HIGH]]);
  const drive = <Driver extends Net>(bit: Bit, net: Driver): Driver => {
    if (nets.has(bit) || typeof bit === 'string')
      refuse(design, `'${names.get(bit) ?? bit}' has more than one driver`);
    nets.set(bit, net);
    return net;
  };
  const ports = new Map<string, Port>();
  for (const [portName, { direction, bits }] of Object.entries(design.ports)) {
    if (direction !== 'input' && direction !== 'output')
      return refuse(design, `port '${portName}' is an inout`, 'split it into an input and an output');
    if (direction === 'input' && (clock === undefined ? CLOCK_NAME.test(portName) : bits.includes(clock)))
      continue;
    const signal = builder.port(direction, builder.signal(portName, bits.length));
    ports.set(portName, { signal, direction });
    if (direction === 'input') bits.forEach((bit, i) => drive(bit, slice(signal, i, 1)));
  }
  const outputs = cells.map(({ connections: { Y, Q } }) => {
    const [bit] = Y ?? Q;
    return drive(bit, builder.signal(names.get(bit) ?? `n${bit}`, 1));
  });
  const undriven = new Set<Bit>();
  const read = (bit: Bit): Net => {
    if (typeof bit === 'number' && !nets.has(bit)) undriven.add(bit);
    if (bit === clock)
      refuse(design, 'the clock is also used as data', 'gate the registers with an enable instead');
    return nets.get(bit) ?? LOW;
  };
  const uninitialised = new Set<Signal>();
  cells.forEach(({ type, connections: { A, B, D, Q } }, i) => {
    if (FLIP_FLOPS.includes(type)) {
      if (!initial.has(Q[0])) uninitialised.add(outputs[i]);
      builder.write(builder.register(outputs[i], initial.get(Q[0])), HIGH, read(D[0]));
    } else builder.assign(outputs[i], B ? and(read(A[0]), read(B[0])) : not(read(A[0])));
  });
  for (const [portName, { signal, direction }] of ports)
    if (direction === 'output')
      builder.assign(signal, concat(design.ports[portName].bits.map(read).reverse()));
  const probes = watch ? probesOf(design, { nets, ports, builder, undriven }, watch) : [];
  if (watch) warnOfUnknowns(design, undriven, watch, diagnostics);
  const observed = probes.flatMap(({ signal }) => signal ?? []);
  try {
    return { module: flatten(builder.finish([], observed)), ports, uninitialised, probes };
  } catch (error) {
    if (!(error instanceof CombinationalLoop)) throw error;
    const named = error.path.filter((signal) => !/^n\d+$/.test(signal));
    return refuse(
      design,
      `there is a combinational loop through ${[...new Set(named)].join(', ') || 'this module'}`,
    );
  }
}

/** A simulator would show an `x` for these, and silicon either value. */
function warnOfUnknowns(
  { netnames }: JsonModule,
  undriven: ReadonlySet<Bit>,
  { syntax }: Watch,
  diagnostics: Diagnostics,
): void {
  const warn = (place: string | undefined, what: string): void =>
    diagnostics.warning(
      spanOf(place, diagnostics),
      `${what}, so verdicts cover only one of the values that it may take`,
      'to cover them all, take the value from an input',
    );
  for (const place of syntax.unknowns.slice(0, MAX_WARNINGS)) warn(place, 'a value here has an x or z');
  const floating = Object.entries(netnames).filter(
    ([, { hide_name: hidden, bits }]) => !hidden && bits.some((bit) => undriven.has(bit)),
  );
  for (const [name, { attributes }] of floating.slice(0, MAX_WARNINGS))
    warn(attributes.src, `'${name}' has a bit that nothing drives`);
}

/** The one input that clocks every flip-flop. Any other cell than those and the two gates is refused. */
function clockOf(
  design: JsonModule,
  cells: readonly JsonCell[],
  refuse: (cell: JsonCell, message: string, hint?: string) => never,
): Bit | undefined {
  const first = cells.find(({ type }) => FLIP_FLOPS.includes(type));
  for (const cell of cells) {
    if (cell.type === '$_AND_' || cell.type === '$_NOT_') continue;
    if (/^\$_?(FF|DLATCH|SR)/i.test(cell.type))
      refuse(cell, 'this is a latch', 'give the signal a value on every path');
    if (!FLIP_FLOPS.includes(cell.type))
      refuse(cell, `'${cell.type}' has no body that can be turned into gates`);
    if (cell.type !== first!.type || cell.connections.C[0] !== first!.connections.C[0])
      refuse(
        cell,
        'this register has another clock or edge than the rest',
        'only designs with one clock can be checked',
      );
  }
  const clock = first?.connections.C[0];
  const isInput = Object.values(design.ports).some(
    ({ direction, bits }) => direction === 'input' && bits.join() === `${clock}`,
  );
  return first && !isInput ? refuse(first, "this register's clock is not an input of one bit") : clock;
}

function describeBits({ netnames }: JsonModule): { names: Map<Bit, string>; initial: Map<Bit, bigint> } {
  const names = new Map<Bit, string>();
  const initial = new Map<Bit, bigint>();
  for (const [name, { hide_name: hidden, bits, attributes }] of Object.entries(netnames)) {
    bits.forEach((bit, i) => {
      if (!hidden && !names.has(bit)) names.set(bit, bits.length > 1 ? `${name}_${i}` : name);
      const digit = attributes.init?.at(-1 - i);
      if (digit === '0' || digit === '1') initial.set(bit, BigInt(digit));
    });
  }
  return { names, initial };
}

/** The line that a place such as `design.v:12.3-14.6` starts on. */
export function spanOf(place: string | undefined, { source }: Diagnostics): Span {
  const line = Number(/design\.v:([1-9]\d*)/.exec(place ?? '')?.[1] ?? 1);
  const before = source.text.split('\n', line);
  const start = before.slice(0, -1).reduce((sum, text) => sum + text.length + 1, 0);
  return {
    start: start + Math.max(0, before.at(-1)!.search(/\S/)),
    end: start + before.at(-1)!.trimEnd().length,
  };
}
