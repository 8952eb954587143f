import { InputError } from '../../spec/diagnostics.js';
import type { CheckOptions } from '../check/examination.js';
import { hasExtension } from '../schema.js';

/** The flag, if one is given, that only the modular method knows. */
export function modularFlag({ components, maxComponents, whole }: CheckOptions): string | undefined {
  return components.length > 0
    ? '--components'
    : maxComponents !== undefined
      ? '--max-components'
      : whole
        ? '--whole'
        : undefined;
}

/** Whether `weft check` is asked for the properties in a `.sync` file. If not, it refuses the flags that serve them. */
export function isModular(path: string, options: CheckOptions): boolean {
  const { deadlock, livelock, formula, observer } = options;
  if (hasExtension(path, ['.sync']) && !deadlock && !livelock && (formula ?? observer) === undefined)
    return true;
  const flag = modularFlag(options);
  if (flag)
    throw InputError.of(
      `${flag} serves only the properties written in a .sync file`,
      'a projection says nothing of --deadlock, --livelock or --formula',
    );
  return false;
}
