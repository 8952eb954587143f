// WEFT_RANDOM_SPECS sets how many specifications are tried, and WEFT_RANDOM_FIRST the first seed.
import { describe, expect, test } from 'vitest';
import { circuitView } from '../../jobs/circuit/view.js';
import { printVerilog } from '../../spec/netlist/verilog.js';
import { printScheduled } from '../../synth/schedule/print-lotos.js';
import { printTestbench } from '../../synth/testbench/print.js';
import { designOf, icarus, verilatorLint } from '../support/circuits.js';
import { againstIcarus, againstInterpreter, fellSilent, outputsFrom } from '../support/differential.js';
import { needProgram } from '../support/judges.js';
import { randomCase, settled } from '../support/random-cases.js';
import { randomOptions, randomSpecification } from '../support/random-specification.js';

const first = Number(process.env.WEFT_RANDOM_FIRST ?? 1);
/** These once failed: a nested comparison in the Verilog, and a wait for an array's element in the printed schedule. */
const REGRESSIONS = [3927, 4923];
const count = Number(process.env.WEFT_RANDOM_SPECS ?? 100);
const fresh = Array.from({ length: count }, (_, i) => first + i);
const seeds = [...new Set([...fresh, ...REGRESSIONS])];
/** How many cases of each kind go with the plain ones, and the least share of them that must have each feature. */
const CASES = {
  loop: { share: 0.25, features: { pipeline: 0.4, handover: 0.2, queue: 0.1, sharing: 0.05, clock: 0.15 } },
  network: { share: 0.25, features: { split: 0.75, fifo: 0.15, pipeline: 0.07 } },
  any: { share: 0.05, features: { clock: 0.1 } },
  ram: { share: 0.1, features: { ram: 0.3 } },
};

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

describe.for(Object.keys(CASES))('random options on the kind of specification called %s', (kind) => {
  const tried = Array.from({ length: Math.ceil(count * CASES[kind].share) }, (_, i) => first + i);
  const built = [];

  test.for(tried)('seed %i', async (seed, context) => {
    const { text, options: wanted } = randomCase(kind, seed);
    const design = settled(text, wanted);
    const { reference, rtl, options, parts, loops } = design;
    built.push(featuresOf(design));
    expect(circuitView(design, design.warnings, undefined, '').notes.join(), text).not.toContain('undefined');
    const { trial, verdict, reason } = againstInterpreter(reference, rtl, seed);
    // The interleavings of a network with hidden choices can be too many for the interpreter.
    expect(verdict, `${reason}\n${text}`).toMatch(design.network ? /holds|unknown/ : /holds/);
    built.at(-1).push(verdict);
    // A deadlock raises `done`, unless a pipeline still owes an output.
    const mayHang =
      design.network && design.assumptions.some((sentence) => sentence.startsWith('Outputs lag'));
    expect(fellSilent(trial) && !mayHang, text).toBe(false);
    expect(design.period, text).toBeLessThanOrEqual(options.resources.clock ?? Infinity);
    for (const { ii, obstacle } of loops)
      if (options.ii && !obstacle) expect(ii, text).toBeLessThanOrEqual(options.ii);
    if (!design.network) {
      const units = parts.flatMap(
        (part) => part.schedule?.units ?? [...new Set(part.binding.unitOf.values())],
      );
      for (const [unitClass, limit] of Object.entries(options.resources.units))
        expect(units.filter((unit) => unit.unitClass === unitClass).length, text).toBeLessThanOrEqual(limit);
    }

    // Nothing may wait for an input that a plain circuit does without. Parallel parts may go in either order.
    if (!rtl.timingSensitive && !text.includes('exit(any')) {
      const offered = trial.offered.map((values, gate) => values.slice(0, 3 + ((seed + gate) % 5)));
      const [plain, own] = [outputsFrom(designOf(text).rtl, offered), outputsFrom(rtl, offered, 100)];
      const begun = own.seen.map((values, gate) => values.slice(0, plain.seen[gate].length));
      if (own.rested) expect(begun, text).toEqual(plain.seen);
    }

    needProgram(context, 'iverilog');
    const { ok, text: log, actual, expected } = await againstIcarus(rtl, trial);
    expect(ok, `${log.slice(-500)}\n${text}`).toBe(true);
    expect(actual, text).toEqual(expected);
    if (!rtl.timingSensitive) {
      const other = await icarus([printTestbench(rtl, trial, ''), printVerilog(rtl.module)], '+seed=7');
      expect(other.text, text).toContain('PASS');
    }

    needProgram(context, 'verilator');
    expect(await verilatorLint('Fuzz', printVerilog(rtl.module)), text).toBe('');
  });

  test('the cases have what they are meant to test', () => {
    for (const [feature, share] of Object.entries({ holds: 0.9, ...CASES[kind].features })) {
      const having = built.filter((features) => features.includes(feature));
      expect(having.length, feature).toBeGreaterThanOrEqual(Math.floor(share * built.length));
    }
  });
});

function featuresOf({ parts, network, assumptions, options }) {
  const pipelines = parts.filter(({ kind }) => kind === 'pipeline');
  const features = {
    pipeline: pipelines.length > 0,
    handover: pipelines.length > 0 && parts.length > 1,
    sharing: pipelines.some(({ schedule }) => schedule.units.some(({ operations }) => operations.length > 1)),
    queue: assumptions.length > 0,
    split: network !== undefined,
    fifo: network?.members.some(({ fifo }) => fifo),
    clock: options.resources.clock !== undefined,
    ram: parts.some(({ rtl }) => rtl.module.memories.length > 0),
  };
  return Object.keys(features).filter((name) => features[name]);
}
