// Reading a file of formulas, with the libraries that it names.
import { readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { validate } from '../../checkers/logic/check.js';
import { didYouMean, InputError, type Diagnostics } from '../../spec/diagnostics.js';
import type { Property, Vocabulary } from '../../spec/logic/formula.js';
import type { LibraryLoader } from '../../spec/logic/macros.js';
import { readProperties } from '../../spec/logic/parse.js';
import type { Span } from '../../spec/source.js';
import { withinStack } from '../circuit/load.js';
import { besideFile, isMissing, readSource } from '../files.js';
import { packagePath } from '../installation.js';
import type { JobContext } from '../job.js';

// A user's regular expression could otherwise backtrack for ever, out of reach of any time limit.
setFlagsFromString('--enable-experimental-regexp_engine-on-excessive-backtracks');

/** A file of that name beside the formula comes first, and then Weft's own libraries. */
export function libraryLoader({ read }: Pick<JobContext, 'read'>, extension = '.mcl'): LibraryLoader {
  return (name, at, diagnostics) => {
    const file = /\.\w+$/.test(name) ? name : name + extension;
    const own = readdirSync(packagePath('libraries')).filter((other) => other.endsWith(extension));
    const isInOwn = dirname(diagnostics.source.path) === packagePath('libraries');
    try {
      if (!isInOwn) return read(besideFile(diagnostics.source.path, file));
    } catch (error) {
      if (!isMissing(error)) throw error;
    }
    if (own.includes(file)) return readSource(join(packagePath('libraries'), file));
    return diagnostics.fatal(
      at,
      `there is no library '${name}'`,
      didYouMean(
        name.replace(/\.mcl$/, ''),
        own.map((other) => other.replace('.mcl', '')),
      ) ?? (own.length > 0 ? `Weft's own are ${own.join(', ')}` : `${file} should lie beside this file`),
    );
  };
}

/** Throws an `InputError` unless every formula can be checked. */
export function loadProperties(
  diagnostics: Diagnostics,
  vocabulary: Vocabulary,
  context: Pick<JobContext, 'read'>,
): Property[] {
  return withinStack(diagnostics, () => {
    const properties = readProperties(diagnostics, vocabulary, libraryLoader(context));
    for (const { formula } of properties) validate(formula, diagnostics);
    return properties;
  });
}

/** Those that `--property` names, or all. A lone formula is called after its file. */
export function chosenProperties<Formula>(
  properties: readonly { readonly name?: string; readonly formula: Formula }[],
  wanted: readonly string[],
  { source }: Diagnostics,
): { name: string; formula: Formula }[] {
  const names = properties.flatMap(({ name }) => name ?? []);
  const missing = wanted.find((name) => !names.includes(name));
  if (missing !== undefined)
    throw InputError.of(`--property: there is no property '${missing}'`, didYouMean(missing, names));
  return properties
    .map(({ name = source.name, formula }) => ({ name, formula }))
    .filter(({ name }) => wanted.length === 0 || wanted.includes(name));
}

export function warnOfVacuity(conditions: readonly Span[], diagnostics: Diagnostics): void {
  for (const span of conditions)
    diagnostics.warning(
      span,
      'the property holds vacuously: this condition is never met where it matters',
      'check its names and values',
    );
}
