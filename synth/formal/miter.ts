// A circuit's Verilog and its netlist side by side, with one output that is high where they differ.
import { Names } from '../../spec/netlist/names.js';
import type { Module, Signal } from '../../spec/netlist/netlist.js';
import { literal, range } from '../../spec/netlist/verilog-expression.js';

export interface Miter {
  /** Self-contained. Its top has the ports `clk`, `stimulus` and `differ`. */
  readonly verilog: string;
  /** For Icarus, beside that: it gives `stimulus` a value in each cycle, and prints FAIL if the two differ. */
  testbench(stimuli: readonly bigint[]): string;
}

/** `netlist` is one flat module with the top's name. Reset is forced in the first cycle, and is free after it. */
export function miterOf({ name, ports, clock, reset }: Module, rtl: string, netlist: string): Miter {
  const names = new Names();
  for (const [, taken] of rtl.matchAll(/^module (\w+)/gm)) names.claim(taken);
  const [mapped, top, bench] = ['netlist', 'miter', 'miter_tb'].map((role) => names.claim(`${name}_${role}`));
  const widths = { input: 0, output: 0 };
  const slices = ports.map(({ signal, direction }) => {
    const low = widths[direction];
    if (signal !== clock) widths[direction] += signal.width;
    return { signal, direction, bits: `[${low + signal.width - 1}:${low}]` };
  });
  const driver = (signal: Signal, bits: string): string => {
    if (signal !== reset.signal) return signal === clock ? 'clk' : `stimulus${bits}`;
    return `stimulus${bits} ${reset.activeLow ? '& started' : '| ~started'}`;
  };
  const instance = (module: string, side: string): string => {
    const connections = slices.map(
      ({ signal, direction, bits }) =>
        `      .${signal.name}(${direction === 'input' ? driver(signal, bits) : `${side}_outputs${bits}`})`,
    );
    return `  wire [${widths.output - 1}:0] ${side}_outputs;\n  ${module} ${side} (\n${connections.join(',\n')}\n  );`;
  };
  const verilog = `${rtl}
${netlist.replace(/^module [^\s(]+/m, `module ${mapped}`)}
module ${top} (input wire clk, input wire [${widths.input - 1}:0] stimulus, output wire differ);
  reg started = 1'b0;
  always @(posedge clk) started <= 1'b1;
${instance(name, 'rtl')}
${instance(mapped, 'netlist')}
  assign differ = started && rtl_outputs != netlist_outputs;
endmodule
`;
  return {
    verilog,
    testbench: (stimuli) => `module ${bench};
  reg clk = 1'b0;
  reg ${range(widths.input)}stimulus;
  wire differ;
  ${top} miter (clk, stimulus, differ);
  task cycle(input ${range(widths.input)}value);
    begin
      stimulus = value;
      #1 if (differ) $display("FAIL: the outputs are %h in the RTL and %h in the netlist", miter.rtl_outputs, miter.netlist_outputs);
      clk = 1'b1;
      #1 clk = 1'b0;
    end
  endtask
  initial begin
${stimuli.map((value) => `    cycle(${literal({ value, width: widths.input })});`).join('\n')}
  end
endmodule
`,
  };
}
