// Whether Yosys's netlist does what the Verilog does, in every cycle and for every input.
import { NetlistSimulator } from '../../simulators/netlist/simulator.js';
import { canRise } from '../../solvers/abc.js';
import { Diagnostics } from '../../spec/diagnostics.js';
import { count } from '../../spec/words.js';
import type { VerdictName } from '../../spec/lts/verdict.js';
import type { Module } from '../../spec/netlist/netlist.js';
import { readYosysJson } from '../../spec/netlist/yosys-json.js';
import { Source } from '../../spec/source.js';
import { miterOf } from '../../synth/formal/miter.js';
import type { JobContext } from '../job.js';
import { yosys } from '../yosys.js';

export interface NetlistCheck {
  readonly verdict: VerdictName;
  /** One sentence. */
  readonly text: string;
  /** If it fails: one Verilog file that shows it in Icarus. */
  readonly testbench?: string;
}

/** ABC has no limit of its own that is worth the name, so without `--time-limit` it gets this long. */
const USUAL_SECONDS = 60;

/** `netlist` is the generic one, since a vendor's cells need that vendor's models. */
export async function checkNetlist(
  module: Module,
  rtl: string,
  netlist: string,
  { signal }: Pick<JobContext, 'signal'>,
  timeLimit?: number,
): Promise<NetlistCheck> {
  const miter = miterOf(module, rtl, netlist);
  const bounded =
    timeLimit === undefined ? AbortSignal.any([signal, AbortSignal.timeout(1000 * USUAL_SECONDS)]) : signal;
  const found = await canRise(yosys, miter.verilog, bounded).catch((error) =>
    bounded.aborted ? ({ status: 'unknown' } as const) : Promise.reject(error),
  );
  if (found.status === 'never')
    return { verdict: 'holds', text: 'The netlist equals the Verilog in every cycle after a reset.' };
  if (found.status !== 'reached')
    return {
      verdict: 'unknown',
      text: 'The netlist was not proved equal to the Verilog in the time given. Wide multipliers are the usual cause.',
    };
  if (!(await differsAfter(miter.verilog, found.stimuli)))
    throw new Error("a netlist's counterexample does not replay");
  return {
    verdict: 'fails',
    text: `The netlist differs from the Verilog after ${count(found.stimuli.length - 1, 'cycle')}.`,
    testbench: `${miter.verilog}\n${miter.testbench(found.stimuli)}`,
  };
}

async function differsAfter(verilog: string, stimuli: readonly bigint[]): Promise<boolean> {
  const { json } = await yosys.toGates({ verilog, parameters: [], files: {} });
  const { module, ports } = readYosysJson(json, new Diagnostics(new Source('miter.v', verilog)));
  const simulator = new NetlistSimulator(module);
  return stimuli.some((stimulus) => {
    simulator.set(ports.get('stimulus')!.signal, stimulus);
    simulator.settle();
    const differs = simulator.get(ports.get('differ')!.signal) === 1n;
    simulator.clock();
    return differs;
  });
}
