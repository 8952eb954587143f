// Parameters' names and values, as options give them.
import { didYouMean, InputError } from '../../spec/diagnostics.js';
import type { Valuation } from '../../spec/timed/linear.js';
import { Rational } from '../../spec/timed/rational.js';
import { commaSeparated, splitAssignment } from '../options.js';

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
