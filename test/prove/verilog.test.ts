// The netlist that a proof reads from Verilog, against Icarus on the same text.
import { expect, test } from 'vitest';
import { yosys } from '../../jobs/yosys.js';
import { NetlistSimulator } from '../../simulators/netlist/simulator.js';
import { Diagnostics } from '../../spec/diagnostics.js';
import { readYosysWords } from '../../spec/netlist/yosys-words.js';
import { Random } from '../../spec/random.js';
import { Source } from '../../spec/source.js';
import { icarus } from '../support/circuits.js';
import { needProgram } from '../support/judges.js';

const WIDTHS = [1, 2, 2, 3, 3, 5, 8, 33];
const INPUTS = ['u', 's'].flatMap((sign) => WIDTHS.map((width, i) => ({ name: `${sign}${i}`, width })));
const BINARY = '+ - * & | ^ ~^ << >> <<< >>> < <= > >= == != === !== && ||'.split(' ');
const [OUTPUTS, CYCLES, NOISES] = [150, 40, 4];

/** An `x` arises only at the top of an expression, so that Icarus's is neither more nor less than what can vary. */
function randomStatement(random, out, width) {
  const input = (most = 8) => `${random.pick(['u', 's'])}${random.below(most)}`;
  const literal = () => {
    const bits = 1 + random.below(6);
    return random.pick([
      `${random.below(9)}`,
      `(-${random.below(5)})`,
      `${bits}'${random.pick(['', 's'])}d${random.bits(bits)}`,
    ]);
  };
  const value = (depth = 1 + random.below(3)) => {
    if (depth === 0) return random.chance(0.75) ? input() : literal();
    const part = () => value(random.below(depth));
    const kind = random.below(12);
    if (kind < 6) return `(${part()} ${random.pick(BINARY)} ${part()})`;
    if (kind < 7) return `(${random.pick('- ~ ! & | ^ ~^ ~& ~|'.split(' '))} ${part()})`;
    if (kind < 8) return `(${part()} ? ${part()} : ${part()})`;
    if (kind < 9)
      return `${random.pick(['$signed', '$unsigned'])}(${input()} ${random.pick(BINARY)} ${input()})`;
    if (kind < 10) return `{${input()}, {2{${input()}}}}`;
    return `(${part()} ${random.pick(['/', '%'])} ${random.pick([`(${input()} | 2'sd1)`, '4', '(-2)', "3'd2"])})`;
  };
  const index = () =>
    random.pick([
      input(5),
      input(5),
      input(5),
      `$signed(${input(5)})`,
      `$unsigned(${input(5)})`,
      `${input(5)} - 1`,
    ]);
  const sign = random.pick(['', 'signed']);
  const kind = random.below(16);
  if (kind < 7) return `assign ${out} = ${value()};`;
  if (kind < 8) return `assign ${out} = ${input()} ${random.pick(['/', '%'])} ${input(5)};`;
  if (kind < 10) {
    const [low, size] = [random.below(3), 1 + random.below(3)];
    const range = random.chance(0.7) ? `${low + 5}:${low}` : `${low}:${low + 5}`;
    const bits = `[${index()}${random.pick(['', ` +: ${size}`, ` -: ${size}`])}]`;
    // Yosys drops a write that begins below a vector's first bit and reaches into it.
    return random.chance(0.5) ||
      bits.includes('-:') ||
      (bits.includes('+:') && (low > 0 || bits.includes('- 1')))
      ? `wire [${range}] ${out}_v = u6; assign ${out} = ${out}_v${bits};`
      : `reg [${range}] ${out}_v; always @* begin ${out}_v = u6; ${out}_v${bits} = s6; ${out} = ${out}_v; end`;
  }
  if (kind < 11) {
    const items = Array.from(
      { length: 4 },
      () => `${random.pick([literal(), input(5), "3'b1?0"])}: ${out} = ${value()};`,
    );
    return `always @* casez (u${random.below(5)}) ${items.join(' ')} default: ${out} = ${value()}; endcase`;
  }
  if (kind < 12)
    return `initial ${out} = ${literal()}; always @(posedge clk${random.pick(['', ' or posedge rst'])})
      if (rst) ${out} <= ${literal()}; else if (${value()}) ${out} <= ${out} + ${value()};`;
  const [first, depth] = [random.pick([0, 0, 0, 1, 4, -2]), random.pick([3, 4, 4, 8])];
  // Yosys does not widen what is written to a part of a word.
  const write = () =>
    `if (${value(1)}) ${out}_m[${index()}]${random.chance(0.3) ? '[2:1] <= s6' : ` <= ${value()}`};`;
  return `reg ${sign} [${Math.max(width, 3) - 1}:0] ${out}_m [${first}:${first + depth - 1}]; integer ${out}_i;
    initial for (${out}_i = ${first}; ${out}_i < ${first + depth}; ${out}_i = ${out}_i + 1) ${out}_m[${out}_i] = ${out}_i;
    always @(posedge clk) begin ${random.chance(0.8) ? write() + write() : ''} end
    assign ${out} = ${out}_m[${index()}];`;
}

async function disagreements(seed) {
  const random = new Random(seed);
  const outputs = Array.from({ length: OUTPUTS }, (_, i) => {
    const [name, width] = [`o${i}`, random.pick([1, 3, 6, 12, 40])];
    return { name, width, text: randomStatement(random, name, width) };
  });
  const inputs = [{ name: 'rst', width: 1 }, ...INPUTS];
  const declared = ({ name, width }) => `${name[0] === 's' ? 'signed' : ''} [${width - 1}:0] ${name}`;
  const verilog = `module T (input clk, ${inputs.map((port) => `input ${declared(port)}`)},
    ${outputs.map((port) => `output ${port.text.includes('assign') ? '' : 'reg'} ${declared(port)}`)});\n${outputs.map(({ text }) => text).join('\n')}\nendmodule`;
  const stimuli = Array.from({ length: CYCLES }, () =>
    inputs.map(({ name, width }) => (random.chance(name === 'rst' ? 0.8 : 0.1) ? 0n : random.bits(width))),
  );
  const names = (ports) => ports.map(({ name }) => name);
  const { text } = await icarus([
    verilog,
    `module Bench; reg clk; ${inputs.map((port) => `reg ${declared(port)};`).join(' ')}
    ${outputs.map((port) => `wire ${declared(port)};`).join(' ')} T t (clk, ${names(inputs)}, ${names(outputs)});
    task cycle; begin #1 $display("${'%b '.repeat(OUTPUTS)}", ${names(outputs)}); clk = 1; #1 clk = 0; end endtask
    initial begin #1 clk = 0;
    ${stimuli.map((values) => `{${names(inputs)}} = {${values.map((value, i) => `${inputs[i].width}'d${value}`)}}; cycle;`).join('\n')}
    end endmodule`,
  ]);
  const expected = text.match(/^[01x ]+$/gm)?.map((line) => line.split(' '));
  expect(expected, text).toHaveLength(CYCLES);

  const diagnostics = new Diagnostics(new Source('design.v', verilog));
  const read = await yosys.toWords({ verilog, files: {} });
  const { module, ports, unknowns, powerUp } = readYosysWords(read, diagnostics, 'clk', []);
  const simulator = new NetlistSimulator(module, { stateJumps: true });
  for (const storage of [...module.registers.map(({ signal }) => signal), ...module.memories])
    powerUp.get(storage).forEach((digits, at) => simulator.setWord(storage, at, BigInt(`0b${digits}`)));
  const found = new Map();
  stimuli.forEach((values, cycle) => {
    inputs.forEach(({ name }, i) => simulator.set(ports.get(name).signal, values[i]));
    const seen = Array.from({ length: NOISES }, (_, round) => {
      for (const signal of unknowns) simulator.set(signal, [0n, -1n][round] ?? random.bits(signal.width));
      simulator.settle();
      return outputs.map(({ name, width }) =>
        simulator.get(ports.get(name).signal).toString(2).padStart(width, '0'),
      );
    });
    simulator.clock();
    outputs.forEach(({ text: statement }, i) => {
      const [digits, ours] = [expected[cycle][i], seen.map((words) => words[i])];
      const fits = ours.every((word) => new RegExp(digits.replaceAll('x', '.')).test(word));
      if (!found.has(i) && !(fits && digits.includes('x') === new Set(ours).size > 1))
        found.set(
          i,
          `seed ${seed}, cycle ${cycle}: ${statement} gives ${ours[0]}, ${ours[1]}, not ${digits}`,
        );
    });
  });
  return [...found.values()];
}

test('operators, selections, registers and memories of mixed widths and signs are read as Icarus reads them', async (context) => {
  needProgram(context, 'iverilog');
  const found = [];
  for (let seed = 0; seed < Number(process.env.WEFT_RANDOM_VERILOG ?? 1); seed++)
    found.push(...(await disagreements(seed)));
  expect(found.join('\n')).toBe('');
});
