// The command reference, from the jobs' schemas. `npm run docs` writes it, and a test keeps it current.
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { JOB_SCHEMAS } from '../jobs/catalogue.js';
import { exampleCommands, flagUsage, optionHelp, type JobSchema } from '../jobs/schema.js';
import { capitalised } from '../spec/words.js';

const INTRODUCTION = `# Commands

In a checkout, \`npm run -s weft -- ARGS\` runs \`weft ARGS\`, after building if need be. \`weft app [FILE]\` opens
[the window](window.md). This page is made by \`npm run docs\`.

Every command prints readable text, or with \`--json\` exactly one JSON object. Errors and warnings go to stderr as
\`file:line:column: message\`. A file's extension picks its reader.

| Exit status | Meaning |
|---|---|
| 0 | done, or the property holds |
| 1 | a property fails |
| 2 | bad input or usage |
| 3 | unknown: a limit was reached |
| 70 | a bug in Weft; \`WEFT_DEBUG=1\` shows where |

[The library](library.md) runs the same jobs.
`;

function section(schema: JobSchema): string {
  const { command, summary, manual, commandLineOnly, inputs, options } = schema;
  const row = (name: string, help: string): string =>
    `| ${[`\`${name}\``, help].map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  return [
    `## weft ${[command, ...inputs.map(({ name, rest }) => (rest ? `[${name}…]` : name))].join(' ')}`,
    '',
    `${capitalised(summary)}. See [the manual](${manual}.md).${commandLineOnly ? ` Not in the window: ${commandLineOnly}.` : ''}`,
    '',
    '```sh',
    ...exampleCommands(schema).map((line) => `weft ${line}`),
    '```',
    '',
    '| Argument | Meaning |',
    '|---|---|',
    ...inputs.map(({ name, help }) => row(name, help)),
    ...Object.entries(options).map(([key, option]) => row(flagUsage(key, option), optionHelp(option))),
    '',
  ].join('\n');
}

export function commandReference(): string {
  return [INTRODUCTION, ...JOB_SCHEMAS.map(section)].join('\n');
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync('docs/commands.md', commandReference());
