// Parameters' names and values, as options give them.
import { didYouMean, InputError } from '../../spec/diagnostics.js';
import type { Valuation } from '../../spec/timed/linear.js';
import { Rational } from '../../spec/timed/rational.js';
import { commaSeparated, splitAssignment } from '../options.js';
import type { OptionValues } from '../schema.js';
import type { CONDITION_OPTIONS } from './schema.js';

export type ConditionOptions = Pick<
  OptionValues<typeof CONDITION_OPTIONS>,
  'at' | 'fix' | 'largest' | 'plot' | 'output'
>;

export function parameterNamed(flag: string, text: string, parameters: readonly string[]): string {
  const name = text.normalize();
  if (parameters.includes(name)) return name;
  const known =
    parameters.length > 0 ? `the parameters are ${parameters.join(', ')}` : 'there are no parameters';
  throw InputError.of(`${flag}: '${name}' is not a parameter`, didYouMean(name, parameters) ?? known);
}

export function readValuation(
  flag: string,
  lists: readonly string[],
  parameters: readonly string[],
  isInteger: (name: string) => boolean,
): Valuation {
  const values = new Map<string, Rational>();
  for (const item of commaSeparated(lists)) {
    const [given, text] = splitAssignment(flag, item, 'x=4,y=2.5');
    const name = parameterNamed(flag, given, parameters);
    const value = Rational.parse(text);
    if (!value || value.sign < 0)
      throw InputError.of(
        `${flag}: ${name} cannot be '${text}'`,
        'write a number from 0 up, such as 4, 2.5 or 7/3',
      );
    if (isInteger(name) && !value.isInteger)
      throw InputError.of(`${flag}: ${name} is a whole number, not ${text}`);
    if (values.get(name)?.compare(value)) throw InputError.of(`${flag} gives ${name} two values`);
    values.set(name, value);
  }
  return values;
}

export function valuationText(valuation: Valuation): string {
  return [...valuation].map(([name, value]) => `${name} = ${value}`).join(', ');
}

export function valuationRecord(valuation: Valuation): Record<string, string> {
  return Object.fromEntries([...valuation].map(([name, value]) => [name, String(value)]));
}

/** What the options say of the parameters. A job may ask before its search, to refuse bad ones early. */
export function givenValues(
  parameters: readonly string[],
  isInteger: (name: string) => boolean,
  options: ConditionOptions,
): { fixed: Valuation; at: Valuation } {
  const fixed = readValuation('--fix', options.fix, parameters, isInteger);
  const at = readValuation('--at', options.at, parameters, isInteger);
  const clash = [...at].find(([name, value]) => fixed.get(name)?.compare(value));
  if (clash) throw InputError.of(`--at and --fix give ${clash[0]} two values`);
  const plotted = commaSeparated(options.plot);
  if (plotted.length > 2 || plotted[0] === (plotted[1] ?? null))
    throw InputError.of('--plot takes one parameter, or two different ones', 'write it as --plot x,y');
  const asked = [...plotted.map((name) => ['--plot', name]), ['--largest', options.largest]];
  for (const [flag, name] of asked)
    if (name !== undefined && fixed.has(parameterNamed(flag!, name, parameters)))
      throw InputError.of(`${flag}: ${name} is fixed`, 'leave it out of --fix');
  return { fixed, at };
}
