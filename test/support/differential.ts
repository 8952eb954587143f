import { checkConformance } from '../../checkers/conformance.js';
import { runCircuit } from '../../simulators/netlist/environment.js';
import { NetlistSimulator } from '../../simulators/netlist/simulator.js';
import { printVerilog } from '../../spec/netlist/verilog.js';
import { printTestbench } from '../../synth/testbench/print.js';
import { runTrial } from '../../synth/testbench/trial.js';
import { icarus } from './circuits.js';

const LIMITS = { cycles: 20_000, events: 120 };

/** Runs a circuit under random stalls in the netlist simulator, and judges the run by the interpreter. */
export function againstInterpreter(system, rtl, seed) {
  const trial = runTrial(rtl, { seed, ...LIMITS });
  const result = checkConformance(system, trial.events, trial.end.reason === 'done');
  return { trial, ...result };
}

/** Whether a run ended because the circuit fell silent without being done. */
export function fellSilent({ end, events }) {
  return (
    end.reason === 'idle' ||
    (end.reason === 'limit' && end.cycles - (events.at(-1)?.cycle ?? 0) > LIMITS.cycles / 2)
  );
}

/** The handshakes of a trial, as the netlist simulator and as Icarus see them, cycle for cycle. */
export async function againstIcarus(rtl, trial) {
  const { ok, text } = await icarus([printTestbench(rtl, trial, ''), printVerilog(rtl.module)], '+trace');
  const expected = trial.events.flatMap(({ cycle, gate, data }) => {
    const { handshake } = rtl.gates[gate];
    return handshake ? `${cycle} ${handshake.valid.name} ${data}` : [];
  });
  return { ok, text, expected, actual: text.split('\n').filter((line) => /^\d/.test(line)) };
}

/** Each gate's outputs when the inputs run out, and whether the run came to rest. */
export function outputsFrom(rtl, offered, stall = 0) {
  const queues = offered.map((values) => values.values());
  const seen = rtl.gates.map(() => []);
  const stimulus = {
    next: (gate) => queues[gate].next().value,
    stalls: seen.map(() => stall),
    seed: 1,
    levels: 'sampled',
  };
  const onEvent = ({ gate, data }) => rtl.gates[gate].direction === 'output' && seen[gate].push(data);
  const { reason } = runCircuit(rtl, new NetlistSimulator(rtl.module), stimulus, { cycles: 5000, onEvent });
  return { seen, rested: reason !== 'limit' };
}
