// Work that once grew with the square of the input, or went on past its limit.
import { expect, test } from 'vitest';
import { readJobs } from '../../jobs/project/jobs-file.js';
import { yosys } from '../../jobs/yosys.js';
import { pathProgram } from '../../spec/boolean/programs.js';
import { readBnet } from '../../spec/boolean/read-bnet.js';
import { Diagnostics, InputError } from '../../spec/diagnostics.js';
import { recursiveRoutine } from '../../spec/netlist/verilog-recursion.js';
import { Scope } from '../../spec/process/scope.js';
import { Random } from '../../spec/random.js';
import { Source } from '../../spec/source.js';
import { printScheduled } from '../../synth/schedule/print-lotos.js';
import { designOf } from '../support/circuits.js';
import { againstInterpreter } from '../support/differential.js';
import { mutated } from './mutate.js';

const threads = (count) =>
  `P := (${Array.from({ length: count }, (_, i) => `a${i} ?x:uint8; b${i} !x + ${i}; exit`).join(' ||| ')}) >> P`;

test('the schedule of many threads is printed in groups, and means the same', () => {
  const { system, binding } = designOf(threads(40));
  const text = printScheduled('P', binding.machine);
  expect(text.match(/any /g).length).toBeLessThan(40 * 20);
  expect(againstInterpreter(system, designOf(text).rtl, 1).verdict).toBe('holds');
});

test('a name is found in the innermost of many scopes that has it', () => {
  const random = new Random(1);
  const [latest, seen] = [new Map(), []];
  for (let depth = 0, scope = new Scope(); depth < 300; depth++) {
    const text = `x${random.below(100)}`;
    scope = scope.extend([{ text }], [depth]);
    seen.push([scope, new Map(latest.set(text, depth))]);
  }
  const names = [...latest.keys(), 'y'];
  for (const [scope, meanings] of seen.reverse())
    expect(names.map((name) => scope.lookup(name))).toEqual(names.map((name) => meanings.get(name)));
});

test('unrolling a Boolean network can be stopped at each step', () => {
  const { network } = readBnet(new Diagnostics(new Source('a.bnet', 'a, !a')));
  let calls = 0;
  pathProgram(network, { update: 'sync', steps: 7, from: [0], to: [0] }, () => calls++);
  expect(calls).toBe(7);
});

test.each([
  ['function [w(2):0] f(input n); f = n; /* f(n) */ endfunction assign y = f(f(a));', undefined],
  ['function f; input n; f = g(n) + g(n); endfunction function g(input n); g = n; endfunction', undefined],
  ['function automatic [3:0] f (input n); f = f (n); endfunction', 'f'],
  ['task t(input n); u(n); endtask task u(input n); t(n); endtask', 'u'],
])('in %s, what calls itself is %s', (text, name) => {
  expect(recursiveRoutine([new Source('a.v', text)])?.name).toBe(name);
});

test('Yosys is stopped in a module that holds itself without end', async () => {
  const files = {
    'a.v': 'module t; m u(); endmodule module m #(parameter N = 1); m #(N + 1) u(); endmodule',
  };
  const script = 'read_verilog a.v; hierarchy -top t';
  await expect(yosys.run({ script, files, maxLevels: 20 })).rejects.toThrow("too many levels of module 'm'");
});

test("a project's list of jobs has JSON's limits, and damage to it gives a result or a refusal", () => {
  const read = (text) => readJobs(new Source('weft-jobs.json', text));
  expect(() => read('['.repeat(200_000))).toThrow(/100 levels/);
  const seed =
    '{"format": 1, "jobs": [{"name": "a", "command": "sim", "inputs": ["a.lotos"], "options": {"input": ["a=1"]}}]}';
  expect(read(seed)).toHaveLength(1);
  const random = new Random(1);
  for (let round = 0; round < 200; round++)
    try {
      read(mutated([seed], random));
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
    }
});
