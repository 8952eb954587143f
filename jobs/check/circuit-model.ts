// Circuits as models, with their states listed one by one.
import { circuitSpace } from '../../simulators/netlist/state-space.js';
import type { Limits } from '../../solvers/limits.js';
import type { StateSpace } from '../../spec/lts/state-space.js';
import { synthesisedCircuit, verilogCircuit, type Circuit } from './circuits.js';
import type { Model, ModelLoader } from './model.js';

function circuitModel(circuit: Circuit, limits: Limits): Model {
  const { harness, ranges, vocabulary, warnings, assumptions } = circuit;
  let space: StateSpace | undefined;
  return {
    circuit,
    vocabulary,
    warnings,
    assumptions,
    // Inputs that are too wide for the whole circuit may not matter to a formula on its signals.
    get space() {
      return (space ??= circuitSpace(harness, { ranges }, limits));
    },
    deadlockSpace: () => circuitSpace(harness, { ranges, dropIdle: true }, limits),
  };
}

export const loadSynthesised: ModelLoader = (path, request, context, limits) =>
  circuitModel(synthesisedCircuit(path, request, context), limits);

export const loadVerilog: ModelLoader = async (path, request, context, limits) =>
  circuitModel(await verilogCircuit(path, request, context), limits);
