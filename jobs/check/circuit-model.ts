// Circuits as models: one that Weft synthesises, or a user's Verilog.
import { harnessOf, type Harness } from '../../simulators/netlist/harness.js';
import { circuitSpace, TICK } from '../../simulators/netlist/state-space.js';
import type { Limits } from '../../solvers/limits.js';
import { count, Diagnostics, InputError } from '../../spec/diagnostics.js';
import type { DataKind } from '../../spec/logic/formula.js';
import { readYosysJson, spanOf } from '../../spec/netlist/yosys-json.js';
import { loadDesign } from '../circuit/load.js';
import { CIRCUIT_OPTIONS } from '../circuit/schema.js';
import { resolveOptions } from '../options.js';
import { yosys } from '../yosys.js';
import { rangeAssumption, rangesOf, type Model, type ModelLoader, type ModelRequest } from './model.js';
import { vocabularyOf } from './process-model.js';

function circuitModel(harness: Harness, request: ModelRequest, limits: Limits): Model {
  const inputs = [...harness.gates, ...harness.pins].filter(({ direction }) => direction === 'input');
  const ranges = rangesOf(
    request,
    inputs.map(({ name }) => name),
  );
  return {
    space: circuitSpace(harness, { ranges }, limits),
    deadlockSpace:
      harness.pins.length > 0
        ? () => circuitSpace(harness, { ranges, dropIdleTicks: true }, limits)
        : undefined,
    assumptions: rangeAssumption(request),
  };
}

export const loadSynthesised: ModelLoader = (path, request, context, limits) => {
  const { top, param, units, latency, pipelined } = request;
  const [{ system, rtl }, diagnostics] = loadDesign(
    path,
    resolveOptions(CIRCUIT_OPTIONS, { top, param, units, latency, pipelined }),
    context,
  );
  const model = circuitModel({ ...rtl, pins: [], unreset: [] }, request, limits);
  return { ...model, vocabulary: vocabularyOf(system), warnings: diagnostics.all };
};

export const loadVerilog: ModelLoader = async (path, request, context, limits) => {
  const diagnostics = new Diagnostics(context.read(path));
  if (!/^\w+$/.test(request.top ?? 'none'))
    throw InputError.of(`--top: '${request.top}' is not the plain name of a module`);
  context.progress({ stage: 'Reading the Verilog with Yosys' });
  let json: string;
  try {
    json = await yosys.toGates(diagnostics.source.text, request.top, context.signal);
  } catch (error) {
    context.checkpoint();
    const { message } = error as Error;
    if (!message.includes('ERROR:')) throw error;
    const [, place, cause] = /(design\.v:\d+\S*)?\s*ERROR: (.*)/s.exec(message)!;
    return diagnostics.fatal(
      spanOf(place ?? cause, diagnostics),
      `Yosys cannot read this: ${cause.replaceAll('\\', '').trim()}`,
    );
  }
  const found = harnessOf(readYosysJson(json, diagnostics), request.resetPort);
  const { gates, pins, reset, unreset } = found;
  const model = circuitModel(request.unreset === 'zero' ? { ...found, unreset: [] } : found, request, limits);

  const numbers = (items: readonly unknown[]): DataKind[][] => [items.map(() => 'int')];
  const shapes = new Map(gates.map(({ name, types }) => [name, numbers(types)]));
  if (pins.length > 0) shapes.set(TICK, numbers(pins));
  const assumptions = [
    ...(pins.length > 0
      ? [`A clock cycle reads: ${TICK}${pins.map(({ name }) => ` !${name}`).join('')}.`]
      : []),
    reset
      ? `The reset ${reset.name} is active ${reset.activeLow ? 'low' : 'high'}, and comes only at the start.`
      : 'No input was taken for a reset.',
    ...(unreset.length > 0
      ? [
          `${count(unreset.length, 'register bit')} with no value after reset can start ${request.unreset === 'zero' ? 'only at 0' : 'either way'}.`,
        ]
      : []),
    ...model.assumptions!,
  ];
  return { ...model, vocabulary: { gates: shapes, enumerations: new Map() }, assumptions };
};
