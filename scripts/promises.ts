// What users' scripts rely on: the library's types, the commands' arguments and flags, and their JSON keys.
// A test holds the code to the committed list. `npm run promises` renews it, and with `-- --break` lets lines go.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { Command } from 'commander';
import ts from 'typescript';
import { createProgram } from '../cli/program.js';
import { JOB_SCHEMAS } from '../jobs/catalogue.js';
import { packagePath } from '../jobs/installation.js';
import { flagName } from '../jobs/schema.js';
import { ANY_COMMAND, jsonKeys } from './json-keys.js';
import { libraryTypes } from './library-types.js';

export const PROMISES_FILE = packagePath('docs/promises.txt');

const printer = ts.createPrinter({ removeComments: true });

/** One line for each export, member and signature. A parameter's name is no promise. */
function libraryPromises(): string[] {
  const file = ts.createSourceFile('library.d.ts', libraryTypes(), ts.ScriptTarget.Latest, true);
  const shown = (node: ts.Node): string =>
    printer
      .printNode(ts.EmitHint.Unspecified, node, file)
      .replace(/\s+/g, ' ')
      .replace(/^declare |;$/g, '');
  return file.statements.flatMap((node) => {
    if (ts.isExportDeclaration(node))
      return (node.exportClause as ts.NamedExports).elements.map(({ name }) => `export ${name.text}`);
    if (!ts.isInterfaceDeclaration(node)) return shown(node).replace(/\(\{.*?\}:/, '(value:');
    return [
      shown(node).replace(/ \{.*/, ''),
      ...node.members.map((member) => `${node.name.text} { ${shown(member)} }`),
    ];
  });
}

/** Each choice has its own line, so that a new one is an addition and not a change. */
function argumentPromises(command: Command, words: string): string[] {
  const inputs = command.registeredArguments.map(
    (input, at) =>
      `input ${at + 1}${input.required ? '' : ', optional'}${input.variadic ? ', repeated' : ''}`,
  );
  const flags = command.options.flatMap(({ short, long, required }) => [
    `flag ${long}${required ? ' VALUE' : ''}`,
    ...(short ? [`flag ${long} is also ${short}`] : []),
  ]);
  const options = JOB_SCHEMAS.find((schema) => schema.command === words)?.options ?? {};
  const values = Object.entries(options).flatMap(([key, option]) =>
    [
      ...(option.kind === 'choice' ? option.choices.map((choice) => `takes ${choice}`) : []),
      ...(option.kind === 'list' ? ['may be repeated'] : []),
      ...(option.kind === 'list' || option.kind === 'flag' || option.default === undefined
        ? []
        : [`defaults to ${option.default}`]),
    ].map((fact) => `flag ${flagName(key, option)} ${fact}`),
  );
  return [...inputs, ...flags, ...values];
}

/** As text: a heading for the library and for each command, and under it an indented line for each promise. */
export function currentPromises(): string {
  const keys = jsonKeys();
  const keyLines = (words: string): string[] => (keys.get(words) ?? []).map((key) => `key ${key}`);
  const section = (heading: string, lines: readonly string[]): string =>
    [heading, ...[...new Set(lines)].sort().map((line) => `  ${line}`), ''].join('\n');
  const sections = (command: Command, words: string): string[] => [
    section(`weft ${words}`.trim(), [...argumentPromises(command, words), ...keyLines(words)]),
    ...command.commands.flatMap((child) => sections(child, `${words} ${child.name()}`.trim())),
  ];
  const common = [section('library', libraryPromises()), section(ANY_COMMAND, keyLines(ANY_COMMAND))];
  return [...common, ...sections(createProgram(), '').sort()].join('\n');
}

/** Each line with its heading, such as `weft synth: flag --top VALUE`. */
export function promisesIn(text: string): Set<string> {
  let heading = '';
  const lines = text.split(/\r?\n/).filter(Boolean);
  return new Set(
    lines.map((line) => (line.startsWith(' ') ? `${heading}: ${line.trim()}` : (heading = line))),
  );
}

export function changesBetween(earlier: string, later: string): { broken: string[]; added: string[] } {
  const [before, after] = [earlier, later].map(promisesIn);
  return {
    broken: [...before].filter((line) => !after.has(line)),
    added: [...after].filter((line) => !before.has(line)),
  };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const current = currentPromises();
  const earlier = existsSync(PROMISES_FILE) ? readFileSync(PROMISES_FILE, 'utf8') : '';
  const { broken, added } = changesBetween(earlier, current);
  for (const line of added) console.log(`added   ${line}`);
  for (const line of broken) console.log(`BROKEN  ${line}`);
  if (broken.length === 0 || process.argv.includes('--break')) writeFileSync(PROMISES_FILE, current);
  else {
    console.error(
      "Nothing is written, as users rely on those. To let them go: 'npm run promises -- --break'",
    );
    process.exitCode = 1;
  }
}
