// Which circuit has to be proved for a verdict on some Verilog.
import { prove, type Outcome } from '../../checkers/prove/prove.js';
import { isSameCircuit } from '../../checkers/prove/same-circuit.js';
import type { Allowances, Subject } from '../../checkers/prove/subject.js';
import type { Source } from '../../spec/source.js';
import type { Design } from '../../synth/design.js';
import type { JobContext } from '../job.js';
import type { OptionValues } from '../schema.js';
import type { PROVE } from './schema.js';
import { synthesisedSubject, verilogSubject } from './subjects.js';
import { measureAllowances } from './waits.js';

export interface Decision {
  readonly subject: Subject;
  readonly outcome: Outcome;
  readonly allowances: Allowances;
  /** Whether it is about the text of the Verilog, and not only about the netlist that this was printed from. */
  readonly wasRead: boolean;
}

/** Weft's own netlist comes with hints, so it is proved in place of Verilog that is the same circuit. */
export async function decide(
  design: Design,
  verilog: Source,
  options: OptionValues<typeof PROVE.options>,
  context: JobContext,
): Promise<Decision> {
  const { checkpoint, progress } = context;
  const netlist = synthesisedSubject(design);
  const registers = netlist.module.registers.map(({ signal }) => signal.name);
  const isRead = options.rtl !== undefined || options.yosys;
  if (isRead) progress({ stage: 'Reading the Verilog with Yosys' });
  const reading = isRead ? verilogSubject(design, verilog, context, registers) : undefined;
  // Yosys has a thread of its own. Only a user's Verilog, which may be refused, is waited for now.
  if (options.rtl === undefined) reading?.catch(() => undefined);
  else await reading;
  const allowances = await measureAllowances(design, options, context);
  const on = (subject: Subject): Decision => {
    const { maxStates, seed } = options;
    const onStage = (stage: string): void => progress({ stage });
    const outcome = prove(subject, { allowances, maxStates, seed, checkpoint, onStage });
    return { subject, outcome, allowances, wasRead: isRead };
  };
  if (!reading) return on(netlist);
  const own = options.rtl === undefined ? on(netlist) : undefined;
  const read = await reading;
  if (own?.outcome.verdict === 'unknown') return own;
  const carried = isSameCircuit(netlist, read, read.wires, checkpoint) ? (own ?? on(netlist)) : undefined;
  // A counterexample has to be a run of the Verilog itself.
  return carried && carried.outcome.verdict !== 'fails' ? { ...carried, subject: read } : on(read);
}
