// From a file to the circuit whose faults are studied.
import { dataRegisters } from '../../../checkers/boolean/faults/datapath.js';
import { exposedRegisters, type Sequential } from '../../../checkers/boolean/faults/stuck-at.js';
import { circuitNetwork, type CircuitNetwork, type NodeWord } from '../../../checkers/boolean/netlist.js';
import { fixNodes } from '../../../spec/boolean/builder.js';
import { FALSE } from '../../../spec/boolean/network.js';
import { didYouMean, InputError, type Diagnostic } from '../../../spec/diagnostics.js';
import { nameList } from '../../../spec/words.js';
import { lowerNetwork } from '../../../synth/boolean/verilog.js';
import { refuseIdleCircuitOptions } from '../../check/models.js';
import type { JobContext } from '../../job.js';
import { commaSeparated } from '../../options.js';
import { hasExtension, type OptionValues } from '../../schema.js';
import { loadBooleanNetwork } from '../load.js';
import { initialCube } from '../model.js';
import type { BOOL_FAULTS } from './schema.js';

export interface Subject extends Sequential {
  readonly circuit: CircuitNetwork;
  /** The registers that are studied, and those that are taken as free inputs. */
  readonly kept: readonly NodeWord[];
  readonly freed: readonly NodeWord[];
  readonly pins: readonly NodeWord[];
  /** The nodes that are held at a value. None of them is stored. */
  readonly tied: ReadonlyMap<number, boolean>;
  readonly warnings: readonly Diagnostic[];
  readonly assumptions: readonly string[];
}

/** A `*` stands for any text, and an array's or an instance's name for all that it holds. */
function matching(flag: string, patterns: readonly string[], registers: readonly NodeWord[]): NodeWord[] {
  return commaSeparated(patterns).flatMap((pattern) => {
    const parts = pattern.split('*');
    const fits = (name: string): boolean => {
      if (parts.length === 1)
        return name === pattern || name.startsWith(`${pattern}[`) || name.startsWith(`${pattern}.`);
      let at = name.startsWith(parts[0]) ? parts[0].length : -1;
      for (const part of parts.slice(1, -1))
        at = at < 0 || !name.includes(part, at) ? -1 : name.indexOf(part, at) + part.length;
      return at >= 0 && name.slice(at).endsWith(parts.at(-1)!);
    };
    const found = registers.filter(({ name }) => fits(name));
    if (found.length > 0 || pattern === 'all') return found.length > 0 ? found : registers;
    const names = registers.map(({ name }) => name);
    throw InputError.of(
      `${flag}: there is no register '${pattern}'`,
      didYouMean(pattern, names) ?? `there are ${nameList(names, 12)}`,
    );
  });
}

export async function loadSubject(
  path: string,
  options: OptionValues<typeof BOOL_FAULTS.options>,
  context: JobContext,
): Promise<Subject> {
  refuseIdleCircuitOptions(path, options);
  const loaded = await loadBooleanNetwork(path, { ...options, inputsChange: true }, context);
  let { circuit, fixed: tied } = loaded;
  let starts = circuit?.starts.map((start) =>
    initialCube(loaded.network, options.initial, '--initial', start),
  );
  if (!circuit || !starts) {
    // A network is studied as the circuit that it lowers to, which has a simulator of its own.
    const { names } = loaded.network;
    const { module, ports } = lowerNetwork(loaded.network, 'network');
    const probes = ports.map((signal, node) => ({ name: names[node], width: 1, signal }));
    circuit = circuitNetwork({ module, gates: [], pins: [] }, probes);
    const start = initialCube(loaded.network, options.initial, '--initial', new Uint8Array(names.length));
    const before = new Map(names.map((name, node) => [name, node]));
    const olds = circuit.network.names.map((name) => before.get(name)!);
    starts = [Uint8Array.from(olds, (old) => start[old])];
    tied = new Map(
      olds.flatMap((old, node) => (loaded.fixed.has(old) ? [[node, loaded.fixed.get(old)!] as const] : [])),
    );
  }
  const { words, bits, harness } = circuit;
  const inputs = new Set(circuit.network.inputs);
  const network = fixNodes(circuit.withOutputs, tied, true);
  const isSynthesised = hasExtension(path, ['.lotos', '.lot']);
  const done = isSynthesised ? network.names.lastIndexOf(harness.done!.name) : undefined;
  // In a circuit that never ends, the code after a controller's last state is as unused as those after it.
  const isEndless = done !== undefined && network.rules[done] === FALSE;
  const registers = words
    .filter(({ nodes }) => !inputs.has(nodes[0]))
    .map((word) =>
      isEndless && word.members?.at(-1) === 'DONE' ? { ...word, members: word.members.slice(0, -1) } : word,
    );
  const data = isSynthesised ? dataRegisters(harness.module) : new Set();
  const chosen =
    options.registers.length > 0
      ? matching('--registers', options.registers, registers)
      : registers.filter(({ nodes }) => !data.has(bits[nodes[0]].signal));
  const left = matching('--free', options.free, registers);
  const kept = registers.filter((word) => chosen.includes(word) && !left.includes(word));
  const freed = registers.filter((word) => !kept.includes(word));
  const stored = kept.flatMap(({ nodes }) => nodes.toReversed()).filter((node) => !tied.has(node));
  if (stored.length === 0)
    throw InputError.of(
      'no register is left to study',
      registers.length > 0 ? 'name some with --registers' : undefined,
    );

  const initial = commaSeparated(options.initial).join(', ');
  return {
    circuit,
    network,
    stored,
    starts,
    observed:
      freed.length > 0 ? exposedRegisters(network, stored) : Array.from(network.rules.subarray(bits.length)),
    done,
    kept,
    freed,
    pins: words.filter(({ nodes }) => inputs.has(nodes[0])),
    tied,
    warnings: loaded.warnings,
    assumptions: [
      ...loaded.assumptions,
      ...(initial || !loaded.circuit ? [`Reset is taken to give ${initial || 'every node 0'}.`] : []),
      ...(freed.length > 0
        ? [
            `Left out, and free to hold anything in each cycle: ${nameList(freed.map(({ name }) => name))}. A lock-up that depends on their values is not found, and a witness sets them as it needs.`,
          ]
        : []),
    ],
  };
}
