import { didYouMean, InputError } from '../spec/diagnostics.js';
import { flagName, type OptionSchema, type OptionSchemas, type OptionValues } from './schema.js';

/** Checks options from any shell against a job's schema, and fills in the defaults. */
export function resolveOptions<Options extends OptionSchemas>(
  schemas: Options,
  given: Readonly<Record<string, unknown>>,
): OptionValues<Options> {
  const unknown = Object.keys(given).find((key) => !Object.hasOwn(schemas, key));
  if (unknown !== undefined)
    throw InputError.of(`unknown option '${unknown}'`, didYouMean(unknown, Object.keys(schemas)));
  const values = Object.entries(schemas).map(([key, schema]) => [key, resolve(key, schema, given[key])]);
  return Object.fromEntries(values) as OptionValues<Options>;
}

function resolve(key: string, schema: OptionSchema, value: unknown): unknown {
  if (value === undefined) return schema.kind === 'list' ? [] : schema.default;
  const refuse = (wanted: string): never => {
    throw InputError.of(`${flagName(key, schema)} takes ${wanted}, not '${String(value)}'`);
  };
  switch (schema.kind) {
    case 'flag':
      return typeof value === 'boolean' ? value : refuse('true or false');
    case 'number': {
      const number = typeof value === 'string' && value.trim() !== '' ? Number(value) : value;
      const inRange = typeof number === 'number' && number >= schema.min && number <= schema.max;
      if (inRange && (schema.fractional || Number.isInteger(number))) return number;
      return refuse(`a ${schema.fractional ? '' : 'whole '}number from ${schema.min} to ${schema.max}`);
    }
    case 'choice':
      return schema.choices.includes(value as string) ? value : refuse(`one of ${schema.choices.join(', ')}`);
    case 'text':
    case 'path':
      return typeof value === 'string' ? value : refuse('text');
    case 'list': {
      const items: unknown[] = [value].flat();
      return items.every((item) => typeof item === 'string') ? items : refuse('text');
    }
  }
}

/** Splits `name=value`, as given to `flag`. */
export function splitAssignment(flag: string, text: string, example: string): [name: string, value: string] {
  const match = /^\s*([^=\s]+)\s*=(.*)$/s.exec(text);
  if (!match) throw InputError.of(`${flag} cannot read '${text}'`, `write it as ${flag} ${example}`);
  return [match[1], match[2].trim()];
}

export function commaSeparated(lists: readonly string[]): string[] {
  return lists.flatMap((list) => list.split(',').map((item) => item.trim())).filter(Boolean);
}
