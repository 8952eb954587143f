// ABC's sequential prover, which Yosys carries inside it.
import type { Yosys } from './yosys.js';

export type Reachability =
  | { readonly status: 'never' | 'unknown' }
  /** The value of `stimulus` in each cycle, up to the one in which the output is high. */
  | { readonly status: 'reached'; readonly stimuli: readonly bigint[] };

const SCRIPT = [
  'read_verilog design.v; hierarchy -check -auto-top; proc; flatten; memory; async2sync; techmap; dffunmap',
  'opt_clean; setundef -undriven -zero -init; aigmap; opt_clean; write_aiger -zinit -map inputs.txt design.aig',
  // Yosys starts ABC only to map some logic, so it is given one gate, which is set aside meanwhile.
  'design -reset; read_verilog gate.v; techmap',
  'abc -script +strash;map;backup;read,/design.aig;dprove;write_status,/status.txt;restore',
].join('; ');
const GATE = 'module gate (input a, b, output c); assign c = a & b; endmodule';

/** Whether the one output of a design can ever be high. Its inputs are a clock and `stimulus`, and its registers start at 0. */
export async function canRise(yosys: Yosys, verilog: string, signal: AbortSignal): Promise<Reachability> {
  const files = await yosys.run({ script: SCRIPT, files: { 'design.v': verilog, 'gate.v': GATE } }, signal);
  const [verdict, , bits] = files['status.txt'].split('\n');
  if (!verdict.startsWith('snl_SAT'))
    return { status: verdict.startsWith('snl_UNSAT') ? 'never' : 'unknown' };
  const inputs = [...files['inputs.txt'].matchAll(/^input (\d+) (\d+) (.*)$/gm)];
  const stimuli = Array.from({ length: bits.length / inputs.length }, (_, cycle) =>
    inputs.reduce((value, [, index, bit, name]) => {
      const isHigh = name === 'stimulus' && bits[cycle * inputs.length + Number(index)] === '1';
      return value | (BigInt(isHigh) << BigInt(bit));
    }, 0n),
  );
  return { status: 'reached', stimuli };
}
