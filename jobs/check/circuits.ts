// Reading a circuit for the checkers: one that Weft synthesises, or a user's Verilog.
import { harnessOf, unknownBits, type Harness } from '../../simulators/netlist/harness.js';
import { TICK } from '../../simulators/netlist/state-space.js';
import type { Range } from '../../simulators/process/interpreter.js';
import { Diagnostics, InputError } from '../../spec/diagnostics.js';
import { count } from '../../spec/words.js';
import type { DataKind } from '../../spec/logic/formula.js';
import { flatten } from '../../spec/netlist/flatten.js';
import { withoutMemories } from '../../spec/netlist/without-memories.js';
import type { Module, Signal } from '../../spec/netlist/netlist.js';
import { IS_CLOCK, type Probe } from '../../spec/netlist/probes.js';
import { readYosysJson } from '../../spec/netlist/yosys-json.js';
import { readSyntax } from '../../spec/netlist/yosys-syntax.js';
import { intType, type Type } from '../../spec/process/types.js';
import type { Design } from '../../synth/synthesise.js';
import { loadDesign } from '../circuit/load.js';
import { CIRCUIT_OPTIONS } from '../circuit/schema.js';
import type { JobContext } from '../job.js';
import { commaSeparated, resolveOptions, splitAssignment } from '../options.js';
import { throughYosys } from '../verilog.js';
import { yosys } from '../yosys.js';
import { rangeAssumption, rangesOf, type Model, type ModelRequest } from './model.js';
import { vocabularyOf } from './process-model.js';

export interface Circuit extends Pick<Model, 'vocabulary' | 'warnings' | 'assumptions'> {
  readonly harness: Harness;
  /** `--range`, by gate or pin. */
  readonly ranges: ReadonlyMap<string, Range>;
  /** Its signals by name, if the request has any to `watch`. */
  readonly probes?: readonly Probe[];
}

function circuitOf(harness: Harness, request: ModelRequest): Circuit {
  const inputs = [...harness.gates, ...harness.pins].filter(({ direction }) => direction === 'input');
  const ranges = rangesOf(
    request,
    inputs.map(({ name }) => name),
  );
  return { harness, ranges, assumptions: rangeAssumption(request) };
}

export async function synthesisedCircuit(
  path: string,
  request: ModelRequest,
  context: JobContext,
): Promise<Circuit> {
  const { top, param, units, latency, pipelined, clock, ram, control, fifo, ii } = request;
  const [design, diagnostics] = await loadDesign(
    path,
    resolveOptions(CIRCUIT_OPTIONS, { top, param, units, latency, pipelined, clock, ram, control, fifo, ii }),
    context,
  );
  const module = withoutMemories(request.watch ? flatten(design.rtl.module) : design.rtl.module);
  const circuit = circuitOf({ ...design.rtl, module, pins: [] }, request);
  const probes = request.watch && probesOf(design, module);
  const assumptions = [...(probes ? ['The reset comes only at the start.'] : []), ...circuit.assumptions!];
  return {
    ...circuit,
    probes,
    assumptions,
    vocabulary: vocabularyOf(design.system),
    warnings: diagnostics.all,
  };
}

/** The signals of a design's flat module, under their names in its Verilog, with the types that they stand for. */
function probesOf({ rtl, parts }: Design, { clock, ports, registers, wires }: Module): Probe[] {
  const typed = new Map<Signal | undefined, Partial<Probe>>([
    [clock, { signal: undefined, refusal: IS_CLOCK }],
  ]);
  const describe = (signal: Signal | undefined, [type, ...others]: readonly Type[]): void => {
    if (type && type.width === signal?.width && others.every(({ name }) => name === type.name))
      typed.set(signal, { signed: type.signed, members: type.kind === 'enum' ? type.members : undefined });
  };
  for (const { data, types } of rtl.gates) describe(data, types);
  const stored = new Map(registers.map(({ signal }) => [signal.name, signal]));
  for (const { path, binding, rtl: own } of parts.filter((part) => part.kind === 'controller')) {
    const flat = (signal: Signal): Signal => stored.get([...path, signal.name].join('.')) ?? signal;
    typed.set(flat(own.state), { members: [...binding.machine.states.map(({ name }) => name), 'DONE'] });
    for (const [{ values }, signal] of own.registerSignals)
      describe(
        flat(signal),
        values.map(({ type }) => type),
      );
  }
  const signals = new Set([...ports, ...registers, ...wires].map(({ signal }) => signal));
  return Array.from(signals, (signal) => ({
    name: signal.name,
    width: signal.width,
    signal,
    ...typed.get(signal),
  }));
}

export async function verilogCircuit(
  path: string,
  request: ModelRequest,
  context: JobContext,
): Promise<Circuit> {
  const diagnostics = new Diagnostics(context.read(path));
  const parameters = commaSeparated(request.param).map((text) => {
    const [name, value] = splitAssignment('--param', text, 'WIDTH=4');
    if (!/^\w+$/.test(name) || !/^\d+$/.test(value))
      throw InputError.of(`--param: '${text}' is not a plain name and a whole number`);
    return [name, value] as const;
  });
  if (!/^\w+$/.test(request.top ?? 'none'))
    throw InputError.of(`--top: '${request.top}' is not the plain name of a module`);
  context.progress({ stage: 'Reading the Verilog with Yosys' });
  const read = await throughYosys(diagnostics, context, (design, signal) =>
    yosys.toGates(
      { ...design, top: request.top, parameters, keepsNames: request.watch !== undefined },
      signal,
    ),
  );
  const zeroed = request.unreset === 'zero';
  const watch = request.watch && { passes: request.watch, syntax: readSyntax(read.tree!, read.memories!) };
  const design = readYosysJson(read.json, diagnostics, watch);
  const harness = withSigns(harnessOf(design, request.resetPort, zeroed), design.probes);
  const { module, gates, pins, reset } = harness;
  const circuit = circuitOf(harness, request);
  const unknown = unknownBits(harness);

  const numbers = (items: readonly unknown[]): DataKind[][] => [items.map(() => 'int')];
  const shapes = new Map(gates.map(({ name, types }) => [name, numbers(types)]));
  if (pins.length > 0) shapes.set(TICK, numbers(pins));
  const assumptions = [
    `The top module is ${module.name}.`,
    ...(pins.length > 0 && !request.watch
      ? [`A clock cycle reads: ${TICK}${pins.map(({ name }) => ` !${name}`).join('')}.`]
      : []),
    reset
      ? `The reset ${reset.name} is active ${reset.activeLow ? 'low' : 'high'}, and comes only at the start.`
      : 'No input was taken for a reset; --reset-port names one.',
    ...(zeroed ? ['Registers with no value after reset start at 0.'] : []),
    ...(unknown > 0
      ? [`${count(unknown, 'register bit')} with no value after reset can start either way.`]
      : []),
    ...circuit.assumptions!,
    ...(!watch && [...circuit.ranges.values()].some(([low]) => low < 0n)
      ? ['Events show Verilog values as unsigned, so a range counts only from 0.']
      : []),
  ];
  return {
    ...circuit,
    probes: design.probes,
    warnings: diagnostics.all,
    vocabulary: { gates: shapes, enumerations: new Map() },
    assumptions,
  };
}

/** A range must bound the values that a formula reads, which have the signs that their ports were declared with. */
function withSigns(harness: Harness, probes: readonly Probe[]): Harness {
  const signed = new Set(probes.flatMap((probe) => (probe.signed ? (probe.signal ?? []) : [])));
  return {
    ...harness,
    gates: harness.gates.map((gate) =>
      gate.data && signed.has(gate.data) ? { ...gate, types: [intType(gate.data.width, true)] } : gate,
    ),
    pins: harness.pins.map((pin) => ({ ...pin, signed: signed.has(pin.signal) })),
  };
}
