// Which circuits have to be proved, and in which order, for a verdict on some Verilog.
import { prove, type Outcome } from '../../checkers/prove/prove.js';
import { isSameCircuit } from '../../checkers/prove/same-circuit.js';
import type { Allowances, Subject } from '../../checkers/prove/subject.js';
import { LimitError } from '../../spec/diagnostics.js';
import type { Source } from '../../spec/source.js';
import type { Design } from '../../synth/design.js';
import type { JobContext } from '../job.js';
import type { OptionValues } from '../schema.js';
import type { PROVE } from './schema.js';
import { synthesisedSubject, verilogSubject } from './subjects.js';
import { measureAllowances } from './waits.js';

export interface Verdict {
  readonly subject: Subject;
  readonly outcome: Outcome;
  readonly allowances: Allowances;
  /** Whether it is about the text of the Verilog, and not only about the netlist that this was printed from. */
  readonly wasRead: boolean;
}

/** Weft's own netlist comes with hints, so it is proved first, and the proof carried over to its Verilog. */
export async function decide(
  design: Design,
  verilog: Source,
  options: OptionValues<typeof PROVE.options>,
  context: JobContext,
): Promise<Verdict> {
  const { checkpoint, progress } = context;
  const read = (wanted?: readonly string[]): ReturnType<typeof verilogSubject> => {
    progress({ stage: 'Reading the Verilog with Yosys' });
    return verilogSubject(design, verilog, context, wanted);
  };
  const first = options.rtl === undefined ? synthesisedSubject(design) : await read();
  const allowances = await measureAllowances(design, options, context);
  const on = (subject: Subject): Verdict => {
    const { maxStates, seed } = options;
    const onStage = (stage: string): void => progress({ stage });
    const outcome = prove(subject, { allowances, maxStates, seed, checkpoint, onStage });
    return { subject, outcome, allowances, wasRead: subject.foreign !== undefined };
  };
  const verdict = on(first);
  if (verdict.wasRead || verdict.outcome.verdict !== 'holds' || !options.yosys) return verdict;

  const printed = await read(first.module.registers.map(({ signal }) => signal.name));
  try {
    if (isSameCircuit(first, printed, printed.wires, checkpoint)) return { ...verdict, wasRead: true };
  } catch (error) {
    if (!(error instanceof LimitError)) throw error;
  }
  return on(printed);
}
