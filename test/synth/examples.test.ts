import { describe, expect, test } from 'vitest';
import { Random } from '../../spec/random.js';
import { Bench } from '../support/bench.js';
import { build, CIRCUIT_EXAMPLES, example, icarus, outputs, verilatorLint } from '../support/circuits.js';
import { needProgram } from '../support/judges.js';

describe.each(CIRCUIT_EXAMPLES)('%s', (name) => {
  test('passes its testbench in Icarus as RTL and as netlist, and has no latch', async (context) => {
    const { rtl, netlist, testbench, cellsByType, view } = await build(example(name), { yosys: true });
    expect(view.notes.at(-1)).toContain('were confirmed');
    expect(Object.keys(cellsByType).join()).not.toMatch(/latch|_SR_/i);
    needProgram(context, 'iverilog');
    expect((await icarus([testbench, rtl])).text).toMatch(/^PASS: \d{3} events/);
    expect((await icarus([testbench, netlist], '+seed=2')).text).toMatch(/^PASS: \d{3} events/);
  });

  test('passes verilator --lint-only -Wall', async (context) => {
    needProgram(context, 'verilator');
    const { top, rtl } = await build(example(name));
    expect(await verilatorLint(top, rtl)).toBe('');
  });
});

test.each([
  ['ice40', 'SB_LUT4'],
  ['ecp5', 'TRELLIS_FF'],
  ['xilinx', 'FDRE'],
])('the %s target maps to %s', async (target, cell) => {
  const { cellsByType, netlist } = await build(example('uart.lotos'), { yosys: true, target });
  expect(cellsByType[cell]).toBeGreaterThan(0);
  expect(netlist).toContain('module Uart(');
});

describe('the examples do what they say', () => {
  const random = new Random(3);
  const stall = { stall: 30 };

  test('fir convolves', async () => {
    const samples = Array.from({ length: 40 }, () => random.below(256) - 128);
    const expected = samples.map((_, n) =>
      [3, -5, 7, 2].reduce((sum, tap, k) => sum + tap * (samples[n - k] ?? 0), 0),
    );
    expect(await outputs(example('fir.lotos'), { sample: samples }, stall)).toEqual({
      filtered: expected.join(),
    });
  });

  test('crc gives the check value of CRC-16/CCITT-FALSE, packet after packet', async () => {
    const packet = [...Buffer.from('123456789')].map((octet, i) => `${octet}:${i === 8}`);
    expect(await outputs(example('crc.lotos'), { octet: [...packet, ...packet] }, stall)).toEqual({
      checksum: `${0x29b1},${0x29b1}`,
    });
  });

  test('distance takes square roots', async () => {
    const [x, y] = [0, 1].map(() => [
      -128,
      127,
      ...Array.from({ length: 30 }, () => random.below(256) - 128),
    ]);
    const expected = Array.from({ length: 16 }, (_, i) =>
      Math.floor(Math.sqrt((x[2 * i + 1] - x[2 * i]) ** 2 + (y[2 * i + 1] - y[2 * i]) ** 2)),
    );
    expect(await outputs(example('distance.lotos'), { x, y }, stall)).toEqual({ distance: expected.join() });
  });

  test('the arbiter alternates under load', async () => {
    expect(await outputs(example('arbiter.lotos'), { left: '1,2,3,4', right: '9,8' })).toEqual({
      granted: '0:1,1:9,0:2,1:8,0:3,0:4',
    });
  });

  test('the packet filter passes only allowed addresses', async () => {
    const inputs = { allow: '2:true,3:true,3:false', in: '0x22,7,8,0x31,9,0x50,0x20' };
    expect(await outputs(example('packet-filter.lotos'), inputs)).toEqual({
      out: '34,7,8,32',
      dropped: '1,2',
    });
  });

  test('the uart idles high and holds each bit for 8 cycles', () => {
    const bench = Bench.of(example('uart.lotos'));
    const line = [
      ...bench.cycles(3),
      bench.cycle({ data_valid: 1, data_data: 0b01001101 }),
      ...bench.cycles(90, { data_valid: 0 }),
    ];
    const frame = [...'0101100101'].map((bit) => bit.repeat(8)).join('');
    expect(line.map(({ tx }) => tx).join('')).toMatch(new RegExp(`^1{4,}${frame}1+$`));
  });

  test('the dma engine copies, or reports an abort', async () => {
    const inputs = { command: '100:200:2', loaded: '7,8' };
    expect(await outputs(example('dma.lotos'), inputs, stall)).toEqual({
      load: '100,101',
      store: '200:7,201:8',
      status: '0',
    });
    expect(await outputs(example('dma.lotos'), { ...inputs, abort: '1' })).toEqual({
      load: '',
      store: '',
      status: '1',
    });
  });
});
