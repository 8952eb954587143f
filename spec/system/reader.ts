// A `.system.yaml` file with its overrides, as far as it can be read without its cores.
import { z } from 'zod';
import { didYouMean, InputError } from '../diagnostics.js';
import { parseNode } from '../network/names.js';
import type { NetworkInput, Place } from '../network/reading.js';
import type { Topology } from '../network/topology.js';
import { Settings } from '../network/yaml/document.js';
import type { Path } from '../network/yaml/explain.js';
import { NODE } from '../network/yaml/schema.js';
import { Source } from '../source.js';
import { SYSTEM_FILE, type SystemFile } from './schema.js';

const MAX_CORES = 1024;
const NAME = /^[A-Za-z]\w{0,63}$/;
const NETWORK_KEY = /^\s*network\./;
const PLACEMENT_FILE = z.object({ placement: z.record(z.string(), NODE) });

export class SystemSettings extends Settings<SystemFile> {
  readonly name: string;
  readonly coreNames: readonly string[];
  /** Those that begin with `network.`, without that. They apply to a network's own file too. */
  readonly networkOverrides: readonly string[];

  constructor(private readonly input: NetworkInput) {
    const { source, overrides } = input;
    super(
      source,
      overrides.filter((override) => !NETWORK_KEY.test(override)),
      SYSTEM_FILE,
    );
    this.networkOverrides = overrides.flatMap((override) =>
      NETWORK_KEY.test(override) ? override.replace(NETWORK_KEY, '') : [],
    );
    const { name, cores } = this.value;
    this.coreNames = Object.keys(cores);
    if (this.coreNames.length === 0 || this.coreNames.length > MAX_CORES)
      this.at('cores').refuse(
        `a system has 1 to ${MAX_CORES} cores`,
        "one reads 'filter: { file: fir.lotos }'",
      );
    if (name !== undefined) requireName(name, this.at('name'));
    for (const section of ['cores', 'flows', 'ports'] as const)
      // The schema passes over a key called __proto__.
      for (const key of [...Object.keys(this.value[section]), ...this.writtenKeys(section)])
        if (key !== '<<') requireName(key, this.keyAt(section, key));
    const stem = source.name.replace(/(\.system)?\.\w+$/i, '').replace(/\W+/g, '_');
    this.name = name ?? (NAME.test(stem) ? stem : `system_${stem}`.slice(0, 64));
  }

  /** Reads the file `name`, which was written at `path`. */
  open(name: string, ...path: Path): Source {
    return this.blaming(path, () => this.input.open(name, !this.isOverridden(...path)));
  }

  /** Gives the mistakes of `work` that have no place of their own the place of `path`. */
  blaming<Result>(path: Path, work: () => Result, reword = (text: string): string => text): Result {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(
        error.diagnostics.map((found) =>
          found.location
            ? found
            : this.at(...path).diagnostic(
                found.severity,
                reword(found.message),
                found.hint && reword(found.hint),
              ),
        ),
      );
    }
  }

  /** The network's keys as a file of their own, in which each stands where it was written. */
  inlineNetwork(): Source {
    const { source, span } = this.at('network');
    const before = source.text.slice(0, span.start).replace(/[^\r\n\t]/g, ' ');
    return new Source(source.path, before + source.text.slice(span.start, span.end));
  }

  /** Each core's node, if the file or its placement gives one. */
  nodes(topology: Topology): (number | undefined)[] {
    const { cores, placement } = this.value;
    const file =
      placement === undefined
        ? undefined
        : new Settings(this.open(placement, 'placement'), [], PLACEMENT_FILE);
    const placed = new Map(Object.entries(file?.value.placement ?? {}));
    for (const task of placed.keys())
      if (!Object.hasOwn(cores, task))
        file!
          .keyAt('placement', task)
          .refuse(`the system has no core '${task}'`, didYouMean(task, this.coreNames));
    return this.coreNames.map((name) => {
      const own = cores[name].node;
      const node = own ?? placed.get(name);
      if (node === undefined) return undefined;
      const place = own === undefined ? file!.at('placement', name) : this.at('cores', name, 'node');
      return parseNode(topology, String(node), place.refuse);
    });
  }

  /** Reports a mistake in a section, and goes on to the next, so that a run reports several. */
  each<Result>(section: 'cores' | 'flows' | 'ports', read: (name: string) => Result): Result[] {
    const mistakes = new Map<string, InputError['diagnostics'][number]>();
    const results = Object.keys(this.value[section]).flatMap((name) => {
      try {
        return [read(name)];
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        for (const mistake of error.diagnostics) mistakes.set(JSON.stringify(mistake), mistake);
        return [];
      }
    });
    if (mistakes.size > 0) throw new InputError([...mistakes.values()]);
    return results;
  }
}

/** Names reach Verilog, LOTOS and labels as they are, so they must suit all three. */
function requireName(name: string, place: Place): void {
  if (!NAME.test(name))
    place.refuse(
      `'${name}' cannot be a name`,
      'use up to 64 letters from A to Z, digits and underscores, and start with a letter',
    );
}
