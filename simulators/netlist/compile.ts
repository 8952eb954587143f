// A flat netlist as straight-line code that works out every wire in every cycle.
import type { Module } from '../../spec/netlist/netlist.js';
import { bank, Coder, type CompiledNetlist } from './code.js';

/** V8 does not optimise very long functions, so statements are grouped up to about this many characters. */
const CHUNK_LENGTH = 12_000;

export function compileNetlist(module: Module, checkpoint?: () => void): CompiledNetlist {
  const coder = new Coder(module);

  // Every new value is worked out before any is stored, as on a real clock edge.
  const prepare: string[] = [];
  const commit: string[] = [];
  const store = (place: string, next: string): string =>
    `if (${place} !== ${next}) { ${place} = ${next}; changed = true; }`;
  for (const { signal, writes } of module.registers) {
    const [now, next] = [coder.code(signal), coder.temporary(signal)];
    prepare.push(`${next} = ${now};`);
    for (const { enable, value } of writes)
      prepare.push(`if (${coder.code(enable)}) ${next} = ${coder.code(value)};`);
    commit.push(store(now, next));
  }
  for (const memory of module.memories) {
    for (const { enable, address, value } of memory.writes) {
      const [at, next] = [coder.temporary({ width: 32 }), coder.temporary(memory)];
      prepare.push(
        `${at} = ${coder.code(enable)} ? ${coder.word(memory, address)} : -1; ${next} = ${coder.code(value)};`,
      );
      commit.push(`if (${at} >= 0) ${store(`${bank(memory)}[${at}]`, next)}`);
    }
  }

  const functions: string[] = [];
  const calls = (statements: readonly string[]): string => {
    const bodies = [''];
    for (const statement of statements) {
      if (bodies.at(-1)!.length > CHUNK_LENGTH) bodies.push('');
      bodies[bodies.length - 1] += `${statement}\n`;
    }
    return bodies
      .map((body) => `part${functions.push(`function part${functions.length}() {\n${body}}`) - 1}();`)
      .join(' ');
  };
  const settle = calls(
    module.wires.map(({ signal, value }, wire) => {
      if (wire % 4096 === 0) checkpoint?.();
      return `${coder.code(signal)} = ${coder.code(value)};`;
    }),
  );
  const clock = calls([...prepare, ...commit]);
  return coder.link(
    `let changed = false;\n${functions.join('\n')}`,
    `settle() { ${settle} }, clock() { changed = false; ${clock} return changed; }`,
  );
}
