import { describe, expect, test } from 'vitest';
import { flatten } from '../../../spec/netlist/flatten.js';
import { printVerilog } from '../../../spec/netlist/verilog.js';
import { buildTdmaNetwork } from '../../../synth/noc/tdma/network.js';
import { printTdmaTestbench } from '../../../synth/noc/tdma/testbench.js';
import { example, icarus, verilatorLint } from '../../support/circuits.js';
import { besideSimulator, randomClockedSystem } from '../../support/clocked-tdma.js';
import { needProgram } from '../../support/judges.js';
import { systemOf } from '../../support/random-tdma.js';
import { rtlOf } from '../../support/rtl-job.js';

const SYSTEMS = Number(process.env.WEFT_TDMA_SYSTEMS ?? 16);
const CAMERA = example('camera.tdma.yaml');

const built = (text, overrides = [], options = {}) =>
  rtlOf(['s.tdma.yaml', ...overrides], { 's.tdma.yaml': text }, options);
const errorOf = async (...args) => (await built(...args)).errors;

describe('TDMA routers', () => {
  test(
    'every run of the hardware is a run of the simulator',
    { timeout: 60_000 + 2000 * SYSTEMS },
    async (context) => {
      needProgram(context, 'iverilog');
      const seen = { gulps: 0, overruns: 0, slowMoves: 0 };
      for (let seed = 0; seed < SYSTEMS; seed++) {
        const file = randomClockedSystem(seed);
        const system = systemOf(file);
        const reset = { activeLow: seed % 3 === 0, asynchronous: seed % 2 === 0 };
        const network = buildTdmaNetwork(system, { packetBits: file['packet-bits'], style: 'plain', reset });
        flatten(network.module);
        const testbench = printTdmaTestbench(system, network, {
          bounds: system.flows.map(() => 1e6),
          boundName: '',
          seed,
        });
        const { text } = await icarus(
          [testbench, printVerilog(network.module)],
          '+trace',
          '+all',
          '+runs=2',
          '+cycles=400',
        );
        const { hardware, simulated, gulps } = besideSimulator(system, text, 2, 400);
        expect(hardware, `seed ${seed}`).toEqual(simulated);
        expect(text, `seed ${seed}`).not.toMatch(/assertion|wrong data|vanished|disagree/);
        seen.gulps += gulps;
        seen.overruns += Number(text.includes('overrun'));
        seen.slowMoves += Number(system.hopTime > 1);
      }
      expect(Math.min(...Object.values(seen))).toBeGreaterThan(0);
    },
  );

  test('the example stays within its verified latencies, and comes as near as whole cycles can', async (context) => {
    needProgram(context, 'iverilog');
    const { verilog, testbench, summary } = await built(CAMERA);
    expect(summary.flows).toMatchObject({
      video: { worstLatency: 12, attained: false },
      control: { worstLatency: 3 },
    });
    expect((await icarus([testbench, verilog], '+cycles=100')).text).toMatch(
      /video: longest latency 11, bound 12\ncontrol: longest latency 3, bound 3\nPASS/,
    );
  });

  test.for([
    [
      'a late slot',
      "control_may_start = phase == 4'd2",
      "control_may_start = phase == 4'd3",
      'past its latency',
    ],
    [
      'a wrong bit',
      'to_R2_packet = from_video_core_head',
      "to_R2_packet = from_video_core_head & ~32'd4",
      'wrong data',
    ],
    ['a lost packet', 'to_R2_put = video_moved', "to_R2_put = 1'b0", 'past its latency'],
    ['a repeated packet', '.get(control_moved)', ".get(1'b0)", 'never sent'],
    ['a door that is open in reset', /(?<=video_in_ready = )~rst & /, '', 'during reset'],
    ['a closed door', 'video_is_here <= ~video_moved', "video_is_here <= 1'b1", 'is not taken'],
  ])('the testbench catches %s', async ([, right, wrong, cause], context) => {
    needProgram(context, 'iverilog');
    const { verilog, testbench } = await built(CAMERA);
    expect(verilog).toMatch(right);
    const { ok, text } = await icarus([testbench, verilog.replace(right, wrong)]);
    expect([ok, text]).toEqual([false, expect.stringContaining(cause)]);
  });

  test('the testbench does not pass a run that checked nothing', async (context) => {
    needProgram(context, 'iverilog');
    const { verilog, testbench } = await built(CAMERA);
    for (const plusarg of ['+runs=0', '+runs=x'])
      expect(await icarus([testbench, verilog], plusarg)).toMatchObject({
        ok: false,
        text: expect.stringMatching(/^FAIL: /m),
      });
  });

  test('odd names, AXI names, an asynchronous reset and slow moves pass lint and the testbench', async (context) => {
    needProgram(context, 'iverilog');
    needProgram(context, 'verilator');
    const names = ['input', 'a-b', 'a_b', 'é"\\\n`%d'];
    const route = ['from_x', '1', 'x y'];
    const flows = names.map((name) => [
      name,
      { from: 'a */\nb', to: 'sink', route, latency: 99.5, interval: 16 },
    ]);
    const steps = (kind) =>
      Object.fromEntries(names.map((name, i) => [`s${i}`, { [kind]: name, next: `s${(i + 1) % 4}` }]));
    const wheel = { period: 8, table: names.map((flow, i) => ({ at: 2 * i, length: 2, flow })) };
    const file = {
      routers: [...route, 'idle'],
      'hop-time': 2,
      'packet-bits': 40,
      flows: Object.fromEntries(flows),
      cores: {
        'a */\nb': { start: { wait: [0.5, 7.5], next: 's0' }, ...steps('send') },
        sink: steps('receive'),
      },
      slots: Object.fromEntries(route.map((router) => [router, wheel])),
    };
    const options = { ports: 'axi', reset: 'async', resetActive: 'low' };
    const { verilog, testbench, diagnostics, summary } = await built(JSON.stringify(file), [], options);
    expect(verilog).toMatch(/\[39:0\] input_in_tdata,[^]*a_b_2_out_tvalid,[^]*a_b_out_count/);
    expect(diagnostics.map(({ message }) => message)).toEqual([
      expect.stringContaining("'a_b_2'"),
      expect.any(String),
    ]);
    expect(summary.routers.map(({ name }) => name)).toEqual(route);
    expect(await verilatorLint('noc', verilog)).toBe('');
    expect(await verilatorLint('noc', verilog, testbench)).toBe('');
    expect((await icarus([testbench, verilog], '+runs=3', '+cycles=300')).text).toMatch(/PASS: [1-9]/);
  });

  test('a system that fails is built only by force, and then fails its testbench', async (context) => {
    const late = ['flows.video.latency=10'];
    expect(await built(CAMERA, late)).toMatchObject({
      status: 'fails',
      summary: { violation: { kind: 'latency', flow: 'video' }, trace: expect.any(Array) },
      diagnostics: [{ hint: expect.stringContaining('--force') }],
      files: [],
    });
    needProgram(context, 'iverilog');
    const { verilog, testbench } = await built(CAMERA, late, { force: true });
    expect((await icarus([testbench, verilog], '+cycles=100')).text).toMatch(
      /FAIL.*video: a packet is past its latency/,
    );
  });

  test('what no clock can do is refused at its place', async () => {
    const changed = (from, to) => errorOf(CAMERA.replace(from, to));
    expect(await changed('at: 2,', 'at: 2.5,')).toMatch(
      /^s.tdma.yaml:32:15:.*this 'at' is 2.5[^]*optimise --integer/,
    );
    expect(await changed('period: 10', 'period: 21/2')).toMatch(/^s.tdma.yaml:25:13:.*'period' is 21\/2/);
    expect(await changed('hop-time: 1', 'hop-time: 0.5')).toMatch(/^s.tdma.yaml:6:11:.*'hop-time' is 0.5/);
    expect(await changed('interval: 20', 'interval: 20.5')).toMatch(/^s.tdma.yaml:10:.*'interval' is 20.5/);
    expect(await changed('[0, 10]', '[0.2, 0.8]')).toMatch(/^s.tdma.yaml:15:.*no whole number/);
    expect(await changed('[0, 10], next: frame', '[0, 0.8], next: start')).toMatch(/lead back to this state/);
    expect(await changed(/slots:[^]*/, '')).toMatch(/no 'slots'[^]*weft tdma optimise/);
    expect(await errorOf(CAMERA, [], { tdm: 'table.json' })).toMatch(/takes no --tdm/);
  });
});
