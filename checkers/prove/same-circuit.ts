// Carries a proof over from a netlist to its Verilog, as Yosys reads that: register by register, the two must start
// alike and compute alike, in every state and not only in those that are reached.
import { Decider } from '../../solvers/words/decide.js';
import { Words } from '../../solvers/words/store.js';
import type { Word } from '../../solvers/words/word.js';
import { LimitError } from '../../spec/diagnostics.js';
import type { Signal } from '../../spec/netlist/netlist.js';
import { Machine } from './product/machine.js';
import type { Subject } from './subject.js';

const WORK = 5_000_000;

/** `twins` holds the Verilog's wire for each register of the netlist, by name. False if it could not be shown. */
export function isSameCircuit(
  netlist: Subject,
  verilog: Subject,
  twins: ReadonlyMap<string, Signal>,
  checkpoint?: () => void,
): boolean {
  const words = new Words();
  const [own, read] = [netlist, verilog].map((subject) => new Machine(words, subject));
  const cells = pairCells(own, read, twins);
  if (!cells) return false;
  const [ownPorts, readPorts] = [own, read].map(portsOf);
  const names = new Map(cells.map((cell, i) => [read.cells[i].symbol, own.cells[cell].symbol]));
  readPorts.inputs.forEach((port, i) => names.set(port, ownPorts.inputs[i]));
  const rename = words.substitution((part) => names.get(part));

  const decider = new Decider(words, checkpoint);
  const isSame = (a: Word, b: Word, facts: Word[] = []): boolean => decider.equal(facts, a, rename(b));
  const keepsAlike = (_: unknown, i: number): boolean =>
    isSame(own.start[cells[i]], read.start[i]) && isSame(own.cells[cells[i]].next, read.cells[i].next);
  // The netlist was proved for any contents of its memories, so only their ports matter.
  const writesAlike = ({ first, depth, writes }: Machine['memories'][number]): boolean => {
    const twin = own.memories.find((memory) => memory.first === cells[first]);
    return (
      twin?.depth === depth &&
      twin.writes.length === writes.length &&
      twin.writes.every(
        ({ enable, address, value }, i) =>
          isSame(enable, writes[i].enable) &&
          isSame(address!, writes[i].address!, [enable]) &&
          isSame(value, writes[i].value, [enable]),
      )
    );
  };
  decider.allow(WORK);
  try {
    return (
      ownPorts.outputs.every((port, i) => isSame(port, readPorts.outputs[i])) &&
      verilog.module.registers.every(keepsAlike) &&
      read.memories.every(writesAlike)
    );
  } catch (error) {
    if (error instanceof LimitError) return false;
    throw error;
  }
}

/** For each cell of the Verilog, a cell of the netlist. No two share one. */
function pairCells(own: Machine, read: Machine, twins: ReadonlyMap<string, Signal>): number[] | undefined {
  const keyOf = ({ storage, address }: Machine['cells'][number]): string =>
    'kind' in storage ? '' : `${storage.name.replace(/\W/g, '_')} ${address}`;
  const stored = new Map(own.cells.map((cell, i) => [keyOf(cell), i]));
  const registers = new Map<Word | undefined, number>();
  own.subject.module.registers.forEach(({ signal: { name } }, i) =>
    registers.set(twins.has(name) ? read.signal(twins.get(name)!) : undefined, i),
  );
  const cells = read.cells.map((cell) =>
    keyOf(cell) ? stored.get(keyOf(cell)) : registers.get(cell.symbol),
  );
  const fits = (cell: number | undefined, i: number): cell is number =>
    cell !== undefined && own.cells[cell].symbol.width === read.cells[i].symbol.width;
  return cells.every(fits) && new Set(cells).size === cells.length ? cells : undefined;
}

function portsOf(machine: Machine): Record<'inputs' | 'outputs', Word[]> {
  const { gates, done } = machine.subject;
  const [inputs, outputs]: Signal[][] = [[], [done]];
  for (const { direction, data, handshake } of gates) {
    const [along, against] = direction === 'input' ? [inputs, outputs] : [outputs, inputs];
    if (data) along.push(data);
    if (handshake) along.push(handshake.valid);
    if (handshake) against.push(handshake.ready);
  }
  const wordsOf = (signals: readonly Signal[]): Word[] => signals.map((signal) => machine.signal(signal));
  return { inputs: wordsOf(inputs), outputs: wordsOf(outputs) };
}
