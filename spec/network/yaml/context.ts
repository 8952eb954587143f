import { InputError } from '../../diagnostics.js';
import type { Source } from '../../source.js';
import type { NetworkInput } from '../reading.js';
import { Settings } from './document.js';
import type { Path } from './explain.js';
import { NETWORK_FILE, type NetworkFile } from './schema.js';

/** A network file that has passed its schema, with the files that it names. */
export class NetworkSettings extends Settings<NetworkFile> {
  constructor(private readonly input: NetworkInput) {
    super(input.source, input.overrides, NETWORK_FILE);
  }

  /** Reads the file `name`, which was written at `path`. */
  open(name: string, ...path: Path): Source {
    try {
      return this.input.open(name, !this.isOverridden(...path));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return this.at(...path).refuse(error.diagnostics[0].message);
    }
  }

  interval(
    { from, until = Infinity }: { from: number; until?: number },
    ...path: Path
  ): { from: number; until: number } {
    if (until <= from) this.at(...path, 'until').refuse(`'until' must come after 'from', which is ${from}`);
    return { from, until };
  }
}
