// A user's Verilog on its way through Yosys.
import { dirname, join } from 'node:path';
import { InputError, withCommas, type Diagnostics } from '../spec/diagnostics.js';
import { measureVerilog } from '../spec/netlist/verilog-limits.js';
import { spanOf } from '../spec/netlist/yosys-json.js';
import type { Source } from '../spec/source.js';
import type { JobContext } from './job.js';

/** What Yosys may take to elaborate one design. */
const MAX_YOSYS_MEGABYTES = 1000;
const POLL_MILLISECONDS = 100;

interface Design {
  readonly verilog: string;
  readonly files: Record<string, string>;
}

/** Has `elaborate` run Yosys on the diagnostics' source. Whatever stops Yosys is a mistake in that file. */
export async function throughYosys<Result>(
  diagnostics: Diagnostics,
  context: JobContext,
  elaborate: (design: Design, signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const { source } = diagnostics;
  const named = filesNamedBy(source, context);
  measureVerilog(source, named);
  const files = Object.fromEntries([...named].map(([name, { text }]) => [name, text]));
  // WebAssembly's memory lies outside the heap, so no limit of Node's holds it.
  const tooLarge = new AbortController();
  const ceiling = process.memoryUsage.rss() + MAX_YOSYS_MEGABYTES * 2 ** 20;
  const watch = setInterval(() => process.memoryUsage.rss() > ceiling && tooLarge.abort(), POLL_MILLISECONDS);
  try {
    return await elaborate(
      { verilog: source.text, files },
      AbortSignal.any([context.signal, tooLarge.signal]),
    );
  } catch (error) {
    context.checkpoint();
    const top = { start: 0, end: 0 };
    if (tooLarge.signal.aborted)
      diagnostics.fatal(
        top,
        `this design is too large: Yosys needs over ${withCommas(MAX_YOSYS_MEGABYTES)} MB to read it`,
        'look for a vast memory, width or loop',
      );
    const { message } = error as Error;
    const at = message.indexOf('ERROR: ');
    if (at < 0 && !message.startsWith('Yosys failed')) throw error;
    if (at < 0) diagnostics.fatal(top, message.replace('Yosys failed', 'Yosys broke down on this design'));
    const cause = message.slice(at + 'ERROR: '.length);
    const [place] = /design\.v:\d+\S*$/.exec(message.slice(0, at).trimEnd()) ?? [cause];
    return diagnostics.fatal(
      spanOf(place, diagnostics),
      `Yosys cannot read this: ${cause.replaceAll('\\', '').trim()}`,
    );
  } finally {
    clearInterval(watch);
  }
}

/** The files beside a design that it includes or loads into a memory. Yosys reports those that are missing. */
function filesNamedBy(design: Source, { read }: JobContext): Map<string, Source> {
  const files = new Map<string, Source>();
  const sources = [design];
  for (const { text } of sources) {
    for (const [, name] of text.matchAll(/(?:`include|\$readmem[hb]\s*\()\s*"(\w[\w.-]*)"/g)) {
      try {
        if (!files.has(name))
          sources.push(files.set(name, read(join(dirname(design.path), name))).get(name)!);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    }
  }
  return files;
}
