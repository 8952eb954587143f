// Circuits as models, with their states listed one by one.
import { circuitSpace } from '../../simulators/netlist/state-space.js';
import type { Limits } from '../../solvers/limits.js';
import { synthesisedCircuit, verilogCircuit, type Circuit } from './circuits.js';
import type { Model, ModelLoader } from './model.js';

function circuitModel({ harness, ranges, ...described }: Circuit, limits: Limits): Model {
  return {
    ...described,
    space: circuitSpace(harness, { ranges }, limits),
    deadlockSpace: () => circuitSpace(harness, { ranges, dropIdle: true }, limits),
  };
}

export const loadSynthesised: ModelLoader = (path, request, context, limits) =>
  circuitModel(synthesisedCircuit(path, request, context), limits);

export const loadVerilog: ModelLoader = async (path, request, context, limits) =>
  circuitModel(await verilogCircuit(path, request, context), limits);
