import { FIXED, FIXED_IF_SPECULATIVE, SUPPORTED } from '../../spec/network/booksim/keys.js';
import type { SymbolInfo, Symbols } from './symbols.js';
import type { Service } from './worker.js';

const NOTES = [
  [SUPPORTED, "This is BookSim's default."],
  [FIXED, 'Weft simulates only this value.'],
  [FIXED_IF_SPECULATIVE, 'With speculative = 1, Weft simulates only this value.'],
] as const;

/** A key that is set twice is defined by its last assignment, which wins. */
export const bookSimSymbols: Service<object, Symbols> = async ([path], _options, context) => {
  const assigned = [...context.read(path).text.matchAll(/\/\/.*|\b(\w+)(?=\s*=)/g)]
    .filter(([, name]) => name)
    .map(({ 1: name, index }) => ({ name, start: index, end: index + name.length }));
  const symbols = NOTES.flatMap(([keys, note]) =>
    [...keys].map(([name, value]): SymbolInfo => {
      const span = assigned.findLast((each) => each.name === name);
      return { name, kind: 'key', detail: `${name} = ${value}`, note, span };
    }),
  );
  const uses = assigned.map((use) => ({
    ...use,
    symbol: symbols.findIndex(({ name }) => name === use.name),
  }));
  return { view: { symbols, uses: uses.filter(({ symbol }) => symbol >= 0), whole: true } };
};
