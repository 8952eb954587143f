import { basename } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { JOB_SCHEMAS } from '../jobs/catalogue.js';
import { packagePath, weftVersion } from '../jobs/installation.js';
import type { JobRequest, JobResult } from '../jobs/job.js';
import { failureResult, runJob } from '../jobs/run.js';
import {
  exampleCommands,
  flagUsage,
  namesFolder,
  namesInput,
  optionHelp,
  type JobSchema,
} from '../jobs/schema.js';
import { writtenLines } from '../jobs/wording.js';
import { addApp } from './app.js';
import { printResult, showProgress } from './terminal.js';

/** The `weft` command, built from the jobs' schemas. */
export function createProgram(): Command {
  const program = new Command('weft')
    .description('A workbench for chips and networks-on-chip: simulate it, prove it, build it.')
    .version(weftVersion())
    .configureOutput({ outputError: () => undefined })
    .configureHelp({ subcommandTerm: (command) => command.name() })
    .addHelpText(
      'after',
      () => `\nEvery command's --help has an example. The manual starts at ${packagePath('README.md')}`,
    )
    .exitOverride();
  for (const schema of JOB_SCHEMAS) addJob(program, schema);
  addApp(program);
  return program;
}

/** What the commands under each first word work on. */
const GROUPS: Readonly<Record<string, string>> = {
  system: 'cores on a network',
  noc: 'networks-on-chip',
  tdma: 'slotted routers with their cores',
  timed: 'timed models, and delays as parameters',
  petri: 'time Petri nets',
  sync: 'programs for modular proofs',
  bool: 'Boolean networks',
  project: '.weft project files',
};

const ALIASES = new Map([
  ['boolsim', 'boolsim'],
  ['boolsim_setutils', 'boolsim-setutils'],
]);

/** boolSim's two programs are known by their own names too: as the command, or as a link to `weft`. */
export function withAliases([node, script, ...words]: readonly string[]): string[] {
  const linked = ALIASES.get(basename(script).toLowerCase());
  if (linked) return [node, script, linked, ...words];
  return [node, script, ...words.map((word, at) => (at === 0 && ALIASES.get(word.toLowerCase())) || word)];
}

function addJob(program: Command, schema: JobSchema): void {
  const command = schema.command
    .split(' ')
    .reduce(
      (parent, word) => parent.commands.find((child) => child.name() === word) ?? parent.command(word),
      program,
    )
    .description(schema.summary)
    // The job refuses them, with a better hint.
    .allowExcessArguments();
  const group = command.parent!;
  if (group !== program)
    group.description(`${GROUPS[group.name()]}: ${group.commands.map((child) => child.name()).join(', ')}`);

  for (const { name, help, rest } of schema.inputs)
    command.argument(rest ? `[${name}...]` : `<${name}>`, help);
  for (const [key, option] of Object.entries(schema.options)) {
    const flag = new Option(flagUsage(key, option), optionHelp(option));
    if (option.kind === 'list') flag.argParser((value, earlier: string[] = []) => [...earlier, value]);
    if (namesInput(option))
      flag.argParser((value, earlier) => {
        if (earlier !== undefined) throw new InvalidArgumentError('It can be given only once.');
        return value;
      });
    command.addOption(flag);
  }
  command.option('--json', 'print one JSON object');
  command.addHelpText('after', () => {
    const lines = exampleCommands(schema).map((line) => `  weft ${line}`);
    return [
      '',
      `Example, in ${packagePath('')}:`,
      ...lines,
      '',
      `Manual: ${packagePath(`docs/${schema.manual}.md`)}`,
    ].join('\n');
  });
  command.action(() => {
    const { json, ...options } = command.opts();
    return execute(schema, { command: schema.command, inputs: command.args, options }, json === true);
  });
}

async function execute(schema: JobSchema, request: JobRequest, json: boolean): Promise<void> {
  let result = await runJob(request, { onProgress: showProgress });
  showProgress(undefined);
  try {
    if (result.files.length > 0) await (await import('../jobs/write.js')).writeOutputs(result.files);
  } catch (error) {
    result = failureResult(error);
  }
  const lines = [result.text, ...(schema.imitates ? [] : fileLines(schema, request, result))];
  printResult({ ...result, text: lines.filter(Boolean).join('\n') }, json);
}

/** Jobs write nothing, so it is the command that says what it wrote. */
function fileLines(
  { options: { output } }: JobSchema,
  request: JobRequest,
  { status, files }: JobResult,
): string[] {
  const isMissed = output?.kind === 'path' && output.isProduct && request.options?.output === undefined;
  if (isMissed && status === 'done')
    return [
      `Nothing was written: name a ${namesFolder(output) ? 'folder' : 'file'} with -o ${output.placeholder}.`,
    ];
  return writtenLines(files.map(({ path }) => path));
}
