// WEFT_RANDOM_SPECS sets how many specifications are tried, and WEFT_RANDOM_FIRST the first seed.
import { describe, expect, test } from 'vitest';
import { printVerilog } from '../../spec/netlist/verilog.js';
import { printScheduled } from '../../synth/schedule/print-lotos.js';
import { designOf, verilatorLint } from '../support/circuits.js';
import { againstIcarus, againstInterpreter, fellSilent } from '../support/differential.js';
import { needProgram } from '../support/judges.js';
import { randomOptions, randomSpecification } from '../support/random-specification.js';

const first = Number(process.env.WEFT_RANDOM_FIRST ?? 1);
/** These once failed: a nested comparison in the Verilog, and a wait for an array's element in the printed schedule. */
const REGRESSIONS = [3927, 4923];
const fresh = Array.from({ length: Number(process.env.WEFT_RANDOM_SPECS ?? 100) }, (_, i) => first + i);
const seeds = [...new Set([...fresh, ...REGRESSIONS])];

describe('random specifications agree between the interpreter, the netlist simulator and Icarus', () => {
  test.for(seeds)('seed %i', async (seed, context) => {
    const text = randomSpecification(seed);
    const { system, binding, rtl } = designOf(text, randomOptions(seed));
    const { trial, ...verdict } = againstInterpreter(system, rtl, seed);
    expect(verdict, text).toEqual({ verdict: 'holds' });
    expect(fellSilent(trial), text).toBe(false);

    // The schedule, printed and synthesised again, must still do what the first text says.
    const again = designOf(printScheduled('Fuzz', binding.machine));
    const second = againstInterpreter(system, again.rtl, seed);
    expect(second.verdict, text).toBe('holds');
    expect(fellSilent(second.trial), text).toBe(false);

    needProgram(context, 'iverilog');
    const { ok, text: log, actual, expected } = await againstIcarus(rtl, trial);
    expect(ok, `${log.slice(-500)}\n${text}`).toBe(true);
    expect(actual, text).toEqual(expected);

    needProgram(context, 'verilator');
    expect(await verilatorLint('Fuzz', printVerilog(rtl.module)), text).toBe('');
  });
});
