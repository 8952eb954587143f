// The manual's examples: the quick ones run, and all are parsed. test/release/manual.check.ts runs the slow ones too.
import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { createProgram } from '../cli/program.js';
import { JOB_SCHEMAS } from '../jobs/catalogue.js';
import { resolveOptions } from '../jobs/options.js';
import { exampleCommands } from '../jobs/schema.js';
import { PAGES_WITH_EXAMPLES, runExamples, transcriptPattern } from './support/manual.js';

/** These take about a CPU second or more, or read what such a command writes. */
const SLOW = [
  /^weft (synth|prove|explore|bool faults|system|project run|tdma optimise) /,
  /^weft noc (rtl|sweep|merge|repair|model) /,
  /^(sed|parallel|iverilog|cd) /,
  /^weft (check|compare) \S+\.v /,
  /^weft (check|bool attractors|noc sim|noc verify) .* -o (out|report)$/,
  /--faults|n=60|faults\.noc|--compare|--replay out\/deadlock|jabber|large\.bnet|retry\.svg|out\/model|pipeline\.system/,
];

const IN_HELP = new Set(JOB_SCHEMAS.flatMap(exampleCommands).map((line) => `weft ${line}`));

/** The examples that are quick and that no other test runs, with those that write their files. */
function quick(examples) {
  return examples.reduceRight((later, example) => {
    const { line, shown } = example;
    const [, output] = / -o (\S+)/.exec(line) ?? [];
    const isNeeded = output && later.some((each) => each.line.replace(/ -o \S+/, '').includes(output));
    const isQuick = !SLOW.some((pattern) => pattern.test(line));
    const isNew = !IN_HELP.has(line) || line.startsWith('weft project ');
    return shown !== undefined || isNeeded || (isQuick && isNew) ? [example, ...later] : later;
  }, []);
}

/** Reads a command as `weft` does, and stops where its job would start. */
function parse(line) {
  const words = line.match(/(?:'[^']*'|"[^"]*"|\S)+/g).map((word) => word.replace(/^(['"])(.*)\1$/, '$2'));
  const missing = words.find((word) => word.startsWith('examples/') && !existsSync(word));
  if (missing) throw new Error(`${missing} does not exist`);
  const program = createProgram();
  for (const schema of JOB_SCHEMAS) {
    const child = (parent, word) => parent.commands.find((each) => each.name() === word);
    const command = schema.command.split(' ').reduce(child, program);
    command.action(() => void resolveOptions(schema.options, command.opts()));
  }
  program.parse(words.slice(1), { from: 'user' });
}

test.for(PAGES_WITH_EXAMPLES)('the commands of $page are well formed', ({ examples }) => {
  for (const { line } of examples)
    if (line.startsWith('weft ')) expect(() => parse(line), line).not.toThrow();
});

test.for(
  PAGES_WITH_EXAMPLES.map(({ page, examples }) => ({ page, examples: quick(examples) })).filter(
    ({ examples }) => examples.length > 0,
  ),
)('the quick examples of $page run, and print their transcripts', ({ examples }, context) =>
  runExamples(context, examples),
);

test.each([
  ['weft synht examples/gcd.lotos', /unknown command/],
  ['weft synth examples/gcd.lotos --clocks 8', /unknown option/],
  ['weft synth examples/gcd.lotos --target ice41', /--target takes/],
  ['weft compare examples/gcd.lotos', /missing required argument/],
  ['weft synth examples/lcm.lotos', /does not exist/],
])('%s would be caught', (line, message) => {
  expect(() => parse(line)).toThrow(message);
});

test('a transcript may omit only what it marks', () => {
  const pattern = transcriptPattern('holds (a+b) in … s\n  …\nend\n');
  expect('holds (a+b) in 3 s\none\ntwo\nend\n').toMatch(pattern);
  for (const output of ['fails (a+b) in 3 s\nend\n', 'holds (a+b) in 3 s\nend\nmore\n'])
    expect(output).not.toMatch(pattern);
});
