import type { ExportView } from '../../../figures/timed/export.js';
import type { Module } from '../../../spec/atlantif/module.js';
import { Diagnostics, InputError } from '../../../spec/diagnostics.js';
import { count } from '../../../spec/words.js';
import { writeTina } from '../../../spec/petri/write-tina.js';
import { writeUppaal } from '../../../spec/uppaal/write-xml.js';
import { toPetriNet } from '../../../synth/atlantif/tina/net.js';
import { toTimedNetwork } from '../../../synth/atlantif/uppaal/network.js';
import { loadModule } from '../../atlantif/load.js';
import type { Job } from '../../job.js';
import { hasExtension } from '../../schema.js';
import { printableLines } from '../../tables.js';
import type { TIMED_EXPORT } from './schema.js';

type Sizes = { places: number; transitions: number } | { automata: number; locations: number; edges: number };

type ExportSummary = Sizes & {
  readonly to: 'uppaal' | 'tina';
  /** Whether it behaves as the module does: there are no `changes`. */
  readonly exact: boolean;
  readonly changes: readonly { line: number; column: number; message: string }[];
  readonly model: string;
};

interface Translation extends Pick<ExportView, 'net' | 'network'> {
  readonly sizes: Sizes;
  readonly inWords: string;
  write(comments: readonly string[]): string;
}

function forTina(module: Module, diagnostics: Diagnostics): Translation {
  const net = toPetriNet(module, diagnostics);
  const [places, transitions] = [net.places.length, net.transitions.length];
  return {
    net,
    sizes: { places, transitions },
    inWords: `${count(places, 'place')}, ${count(transitions, 'transition')}`,
    write: (comments) => writeTina(net, comments),
  };
}

function forUppaal(module: Module, diagnostics: Diagnostics): Translation {
  const network = toTimedNetwork(module, diagnostics);
  const { automata } = network;
  const [locations, edges] = [
    automata.flatMap((each) => each.locations).length,
    automata.flatMap((each) => each.edges).length,
  ];
  return {
    network,
    sizes: { automata: automata.length, locations, edges },
    inWords: `${count(automata.length, 'automaton', 'automata')}, ${count(locations, 'location')}, ${count(edges, 'edge')}`,
    write: (comments) => writeUppaal(network, comments),
  };
}

export const exportModule: Job<typeof TIMED_EXPORT, ExportSummary, ExportView> = async (
  [path],
  { to, output: wanted },
  context,
) => {
  // The window names the file after the input. This also keeps a module from being overwritten.
  const output = wanted?.replace(/\.atlantif$/i, to === 'tina' ? '.net' : '.xml');
  if (output !== undefined && hasExtension(output, to === 'tina' ? ['.xml', '.pnml'] : ['.net']))
    throw InputError.of(
      `${output} is no name for ${to === 'tina' ? "TINA's format" : "UPPAAL's XML"}`,
      to === 'tina' ? 'end it in .net' : "end it in .xml, or write '--to tina'",
    );
  const { module, warnings } = loadModule(path, context);
  const diagnostics = new Diagnostics(module.source);
  const { net, network, sizes, inWords, write } = (to === 'tina' ? forTina : forUppaal)(module, diagnostics);
  const changes = diagnostics.all.map(({ location, message }) => ({
    line: location!.line,
    column: location!.column,
    message,
  }));
  // The file may travel without the warnings, so it repeats them.
  const model = write([
    `Translated by Weft from the ATLANTIF module ${module.name}.`,
    ...changes.map(({ line, message }) => `Differs from line ${line}: ${message}`),
  ]);
  return {
    status: 'done',
    summary: { to, ...sizes, exact: changes.length === 0, changes, model },
    text: output === undefined ? model.trimEnd() : printableLines([inWords]),
    diagnostics: [...warnings, ...diagnostics.all],
    files: output === undefined ? [] : [{ path: output, text: model }],
    view: { net, network, sizes, model, changes: diagnostics.all },
  };
};
