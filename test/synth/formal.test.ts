// The netlist against the Verilog, and the exported handshake rules.
import { expect, test } from 'vitest';
import { checkNetlist } from '../../jobs/circuit/netlist-check.js';
import { yosys } from '../../jobs/yosys.js';
import { printVerilog } from '../../spec/netlist/verilog.js';
import { printAssertions } from '../../synth/formal/assertions.js';
import { designOf, example, icarus } from '../support/circuits.js';
import { needProgram } from '../support/judges.js';

const running = { signal: new AbortController().signal };
const SUM = 'Sum [a, b] (total:uint16) := a ?x:uint16; b !total + x; Sum [a, b] (total + x)';

test('a netlist equals its Verilog, and one with a rare fault fails in Icarus too', async (context) => {
  needProgram(context, 'iverilog');
  const { module } = designOf(SUM, { reset: { activeLow: true, asynchronous: true } }).rtl;
  const rtl = printVerilog(module);
  const against = async (text, job = running) =>
    checkNetlist(module, rtl, (await yosys.map(text, 'generic')).verilog, job);
  expect((await against(rtl)).verdict).toBe('holds');

  const { verdict, testbench } = await against(
    rtl.replace(/assign b_data = (.*?);/, "assign b_data = ($1) + (($1) == 16'hBEEF);"),
  );
  expect(verdict).toBe('fails');
  expect((await icarus([testbench])).text).toMatch(/^FAIL: the outputs are/);
  expect((await against(rtl, { signal: AbortSignal.abort() })).verdict).toBe('unknown');
});

/** Whether Yosys finds every assertion true in the first cycles. */
async function keepsRules(rtl, edit = (text) => text) {
  const script = `read_verilog -formal -sv a.v rules.sv; prep -flatten -top ${rtl.module.name}_formal; chformal -cover -remove; async2sync; sat -seq 8 -prove-asserts -set-assumes -verify`;
  const files = { 'a.v': edit(printVerilog(rtl.module)), 'rules.sv': printAssertions(rtl) };
  return yosys.run({ script, files }).then(
    () => true,
    (error) => (/proof did fail/.test(error.message) ? false : Promise.reject(error)),
  );
}

test('circuits keep the exported rules, interrupts included, and planted faults break them', async () => {
  expect(await keepsRules(designOf(example('dma.lotos'), { ports: 'axi' }).rtl)).toBe(true);
  const { rtl } = designOf(SUM);
  expect(await keepsRules(rtl)).toBe(true);
  for (const [port, fault] of [
    ['b_valid', '($1) & a_data[0]'],
    ['b_data', '($1) ^ a_data'],
    ['a_ready', '($1) | rst'],
    ['done', 'a_valid & !a_ready'],
  ])
    expect(
      await keepsRules(rtl, (text) =>
        text.replace(new RegExp(`assign ${port} = (.*?);`), `assign ${port} = ${fault};`),
      ),
      port,
    ).toBe(false);
});
