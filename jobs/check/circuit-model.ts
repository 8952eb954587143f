// Circuits as models, with their states listed one by one.
import { circuitSpace, type CircuitSpace } from '../../simulators/netlist/state-space.js';
import type { Limits } from '../../solvers/limits.js';
import { synthesisedCircuit, verilogCircuit, type Circuit } from './circuits.js';
import type { Model, ModelLoader } from './model.js';
import { recordRun } from './trace-recorder.js';

function circuitModel(circuit: Circuit, limits: Limits): Model {
  const { harness, ranges, vocabulary, warnings, assumptions } = circuit;
  // Inputs that are too wide for the whole circuit may not matter to a formula on its signals.
  let timed: CircuitSpace | undefined;
  let busy: CircuitSpace | undefined;
  const space = (): CircuitSpace => (timed ??= circuitSpace(harness, { ranges }, limits));
  const deadlockSpace = (): CircuitSpace =>
    (busy ??= circuitSpace(harness, { ranges, dropIdle: true }, limits));
  return {
    circuit,
    vocabulary,
    warnings,
    assumptions,
    get space() {
      return space();
    },
    deadlockSpace,
    record: (path, question) =>
      recordRun(
        harness,
        (question === 'formula' ? space : deadlockSpace)().runOf(path),
        question === 'deadlock',
      ),
  };
}

export const loadSynthesised: ModelLoader = async (path, request, context, limits) =>
  circuitModel(await synthesisedCircuit(path, request, context), limits);

export const loadVerilog: ModelLoader = async (path, request, context, limits) =>
  circuitModel(await verilogCircuit(path, request, context), limits);
