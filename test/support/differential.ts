import { checkConformance } from '../../checkers/conformance.js';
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
