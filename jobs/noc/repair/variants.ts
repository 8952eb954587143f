// A repair is a list of overrides and perhaps a table. It is read back as a user's would be, and that is proved.
import { join } from 'node:path';
import { holds, RoutingVerifier } from '../../../checkers/routing/verify.js';
import { InputError } from '../../../spec/diagnostics.js';
import type { Network } from '../../../spec/network/network.js';
import type { TableWriter } from '../../../spec/network/routing/table-writer.js';
import { Source } from '../../../spec/source.js';
import type { JobContext, OutputFile } from '../../job.js';
import { loadNetwork } from '../load.js';

export interface Change {
  readonly overrides: readonly string[];
  readonly file?: OutputFile;
}

export interface Variant extends Change {
  readonly network: Network;
}

export class Variants {
  constructor(
    readonly inputs: readonly string[],
    private readonly folder: string,
    private readonly context: JobContext,
  ) {}

  reader({ file }: Change): JobContext['read'] {
    return (path) => (path === file?.path ? new Source(path, file.text) : this.context.read(path));
  }

  async load(change: Change): Promise<Variant> {
    const [path, ...given] = this.inputs;
    const { network } = await loadNetwork(path, [...given, ...change.overrides], this.reader(change));
    return { ...change, network };
  }

  /** Nothing if the change does not suit this network, or is not proved to mend it. */
  async proved(change: Change): Promise<Variant | undefined> {
    try {
      const variant = await this.load(change);
      return this.holds(variant.network) ? variant : undefined;
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  holds(network: Network): boolean {
    return holds(new RoutingVerifier(network, { scripts: 0, checkpoint: this.context.checkpoint }).verify());
  }

  /** After `base`, with as many more channels as the table's layers need in each of `classes` separate ones. */
  withTable(
    base: readonly string[],
    network: Network,
    classes: number,
    name: string,
    table: TableWriter,
  ): Change {
    const vcs = Math.max(network.router.vcs, classes * table.layers);
    const path = join(this.folder, name);
    const shares = [Math.floor, Math.ceil].map((round) => ({ vcs: round(vcs / classes) }));
    const more = vcs > network.router.vcs ? [`router.vcs=${vcs}`] : [];
    const written = /^[\w./-]+$/.test(path) ? path : JSON.stringify(path);
    return {
      overrides: [...base, ...more, 'routing=table', `table=${written}`],
      file: { path, text: table.text(shares) },
    };
  }
}
