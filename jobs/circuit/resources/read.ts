import { InputError } from '../../../spec/diagnostics.js';
import { UNIT_CLASSES, type Resources, type UnitClass } from '../../../synth/schedule/resources.js';
import { commaSeparated, splitAssignment } from '../../options.js';
import type { OptionValues } from '../../schema.js';
import type { RESOURCE_OPTIONS } from './schema.js';

const MAX_LATENCY = 64;

export function readResources({
  units,
  latency,
  pipelined,
  clock,
  ram,
}: OptionValues<typeof RESOURCE_OPTIONS>): Resources {
  const unitClass = (flag: string, name: string): UnitClass => {
    if (UNIT_CLASSES.includes(name as UnitClass)) return name as UnitClass;
    throw InputError.of(
      `${flag}: there is no class of units '${name}'`,
      `the classes are ${UNIT_CLASSES.join(', ')}`,
    );
  };
  const numbers = (flag: string, given: readonly string[], highest: number): Resources['units'] => {
    const entries = commaSeparated(given).map((assignment) => {
      const [name, text] = splitAssignment(flag, assignment, 'mul=2');
      if (!/^\d+$/.test(text) || Number(text) < 1 || Number(text) > highest)
        throw InputError.of(`${flag}: ${name} must be from 1 to ${highest}, not '${text}'`);
      return [unitClass(flag, name), Number(text)];
    });
    return Object.fromEntries(entries) as Resources['units'];
  };
  return {
    units: numbers('--units', units, 1_000_000),
    latency: numbers('--latency', latency, MAX_LATENCY),
    pipelined: commaSeparated(pipelined).map((name) => unitClass('--pipelined', name)),
    clock,
    ramWords: ram,
  };
}
