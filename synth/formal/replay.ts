// A testbench that drives a circuit through one recorded run, and says so if the run's fault shows again.
import { Names } from '../../spec/netlist/names.js';
import type { Signal } from '../../spec/netlist/netlist.js';
import type { Circuit } from '../../spec/netlist/ports.js';
import { commentText, range } from '../../spec/netlist/verilog-expression.js';

export interface RecordedFault {
  readonly cycle: number;
  readonly reason: string;
  /** An output whose `valid` follows its `ready` in that cycle. */
  readonly follows?: number;
}

/** `valuesOf` gives a port's value in each cycle after reset. `top` is the module to drive, which has the circuit's ports. */
export function printReplay(
  { module, gates }: Circuit,
  top: string,
  valuesOf: (port: Signal) => readonly bigint[],
  fault: RecordedFault,
): string {
  const { clock, reset } = module;
  const names = new Names();
  for (const { signal } of module.ports) names.claim(signal.name);
  const [cycle, step, times, dut, bench] = ['cycle', 'step', 'times', 'dut', `${top}_fails_tb`].map((name) =>
    names.claim(name),
  );
  const ports = module.ports
    .slice(2)
    .map((port) => ({ ...port, given: names.claim(`${port.signal.name}_then`) }));
  const validOf = (data: Signal): Signal | undefined =>
    gates.find((gate) => gate.data === data)?.handshake?.valid;

  const rows: { text: string; times: number }[] = [];
  valuesOf(ports[0].signal).forEach((_, i) => {
    const text = ports.map(({ signal }) => `${signal.width}'h${valuesOf(signal)[i].toString(16)}`).join(', ');
    if (rows.at(-1)?.text === text) rows.at(-1)!.times++;
    else rows.push({ text, times: 1 });
  });
  // An x could be the recorded value, so only a bit that is known to differ counts.
  const checks = ports
    .filter(({ direction }) => direction === 'output')
    .flatMap(({ signal, given }) => [
      `      if (${validOf(signal) ? `${validOf(signal)!.name} && ` : ''}(|(${signal.name} ^ ${given})) === 1'b1) begin`,
      `        $display("NOT REPRODUCED: in cycle %0d ${signal.name} is %0d, not %0d", ${cycle}, ${signal.name}, ${given});`,
      '        $finish;',
      '      end',
    ]);
  const events = gates.flatMap(({ name, handshake, data }) => {
    const label = quoted(`cycle %0d: ${name.replaceAll('%', '%%')}${data ? ' %0d' : ''}`);
    return handshake
      ? `      if (${handshake.valid.name} && ${handshake.ready.name}) $display(${[label, cycle, ...(data ? [data.name] : [])].join(', ')});`
      : [];
  });
  const followed = fault.follows === undefined ? undefined : gates[fault.follows].handshake!;
  const probe = followed
    ? [
        `      if (${cycle} == ${fault.cycle}) begin`,
        `        ${followed.ready.name} = ~${followed.ready.name};`,
        `        #1 if (${followed.valid.name} === ${ports.find(({ signal }) => signal === followed.valid)!.given}) begin`,
        `          $display("NOT REPRODUCED: ${followed.valid.name} does not follow ${followed.ready.name}");`,
        '          $finish;',
        '        end',
        '      end',
      ]
    : [];
  return [
    `// A run of ${top} that breaks its specification in cycle ${fault.cycle}: ${commentText(fault.reason)}.`,
    '// It prints FAIL if the circuit does again what it did in that run. +vcd writes a waveform.',
    `module ${bench};`,
    `  reg ${clock.name} = 0, ${reset.signal.name} = ${Number(!reset.activeLow)};`,
    ...ports.map(({ signal: { name, width }, direction }) =>
      direction === 'input' ? `  reg ${sized(width)}${name} = 0;` : `  wire ${sized(width)}${name};`,
    ),
    `  integer ${cycle} = 0;`,
    `  ${top} ${dut} (${module.ports.map(({ signal: { name } }) => `.${name}(${name})`).join(', ')});`,
    '',
    `  task ${step}(input integer ${times}, ${ports.map(({ signal, given }) => `input ${sized(signal.width)}${given}`).join(', ')});`,
    `    repeat (${times}) begin`,
    ...ports
      .filter(({ direction }) => direction === 'input')
      .map(({ signal, given }) => `      ${signal.name} = ${given};`),
    '      #4;',
    ...checks,
    ...events,
    ...probe,
    `      #1 ${clock.name} = 1;`,
    `      #5 ${clock.name} = 0;`,
    `      ${cycle} = ${cycle} + 1;`,
    '    end',
    '  endtask',
    '',
    '  initial begin',
    `    if ($test$plusargs("vcd")) begin $dumpfile("${bench}.vcd"); $dumpvars; end`,
    `    repeat (4) #5 ${clock.name} = ~${clock.name};`,
    `    ${reset.signal.name} = ${Number(reset.activeLow)};`,
    ...rows.map((row) => `    ${step}(${row.times}, ${row.text});`),
    `    $display("FAIL: in cycle ${fault.cycle}, %s", ${quoted(fault.reason)});`,
    '    $finish;',
    '  end',
    'endmodule',
    '',
  ].join('\n');
}

const sized = (width: number): string => (width > 1 ? `${range(width).trim()} ` : '');
const quoted = (text: string): string => `"${text.replace(/[^ -~]|["\\]/g, '?')}"`;
