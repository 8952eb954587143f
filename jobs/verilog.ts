// A user's Verilog on its way through Yosys.
import { MAX_MODULE_LEVELS } from '../solvers/yosys.js';
import { Diagnostics, InputError, LimitError } from '../spec/diagnostics.js';
import { withCommas } from '../spec/words.js';
import { measureVerilog } from '../spec/netlist/verilog-limits.js';
import { recursiveRoutine } from '../spec/netlist/verilog-recursion.js';
import { spanOf } from '../spec/netlist/yosys-json.js';
import { Source } from '../spec/source.js';
import { besideFile } from './files.js';
import type { JobContext } from './job.js';
import { yosys } from './yosys.js';

/** What Yosys may take to elaborate one design. */
const MAX_YOSYS_MEGABYTES = 1000;
/** A loop without end can take memory too slowly for that cap. */
const MAX_YOSYS_SECONDS = 120;
/** Some recursions go round in Yosys and take no stack. The CPU time to read a design that has one, and more for each megabyte. */
const MAX_RECURSION_SECONDS = 10;
const SECONDS_PER_MEGABYTE = 100;
const POLL_MILLISECONDS = 100;
/** The scripts' own files are design.v, and some that end in .txt and .json. */
const PLAIN_NAME = /^(?!design\.v$|weft-file-|.*\.(txt|json)$)\w[\w.-]*$/;
const NAMING = /(`include\s*|\$readmem[hb]\s*\(\s*)"([^"\n]+)"/g;

interface Design {
  readonly verilog: string;
  readonly files: Record<string, string>;
  readonly isRecursive: boolean;
}

/** Has `elaborate` run Yosys on the diagnostics' source. Whatever stops Yosys is a mistake in that file. */
export async function throughYosys<Result>(
  diagnostics: Diagnostics,
  context: JobContext,
  elaborate: (design: Design, signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const [source, named] = withNamedFiles(diagnostics.source, context);
  measureVerilog(source, named);
  const routine = recursiveRoutine([source, ...named.values()]);
  const files = Object.fromEntries([...named].map(([name, { text }]) => [name, text]));
  // WebAssembly's memory lies outside the heap, so no limit of Node's holds it.
  const tooLarge = new AbortController();
  const ceiling = process.memoryUsage.rss() + MAX_YOSYS_MEGABYTES * 2 ** 20;
  const watch = setInterval(() => process.memoryUsage.rss() > ceiling && tooLarge.abort(), POLL_MILLISECONDS);
  const tooSlow = AbortSignal.timeout(1000 * MAX_YOSYS_SECONDS);
  const design = { verilog: source.text, files, isRecursive: routine !== undefined };
  const signal = AbortSignal.any([context.signal, tooLarge.signal, tooSlow]);
  const tooLong = new AbortController();
  try {
    if (routine) await unfoldCalls(design, signal, tooLong);
    return await elaborate(design, signal);
  } catch (error) {
    context.checkpoint();
    if (tooSlow.aborted)
      throw new LimitError(`Yosys has not read ${source.path} after ${MAX_YOSYS_SECONDS} s`);
    const top = { start: 0, end: 0 };
    if (tooLarge.signal.aborted)
      diagnostics.fatal(
        top,
        `this design is too large: Yosys needs over ${withCommas(MAX_YOSYS_MEGABYTES)} MB to read it`,
        'look for a vast memory, width or loop',
      );
    const { message } = error as Error;
    const endless = 'check the condition that should end the recursion';
    // Either Node's stack overflows first, or the one in WebAssembly's memory.
    const overflows = /call stack|memory access out of bounds/.test(message) && !message.includes('ERROR: ');
    if (routine && (overflows || tooLong.signal.aborted))
      new Diagnostics(routine.source).fatal(
        routine.span,
        `'${routine.name}' calls itself without end, or too often for Yosys`,
        endless,
      );
    const [, deepest] = /too many levels of module '(.*)'/.exec(message) ?? [];
    if (deepest !== undefined)
      diagnostics.fatal(
        top,
        `modules nest more than ${withCommas(MAX_MODULE_LEVELS)} deep${deepest && `, down to '${deepest}'`}`,
        endless,
      );
    const at = message.indexOf('ERROR: ');
    if (at < 0 && !message.startsWith('Yosys failed')) throw error;
    if (at < 0)
      diagnostics.fatal(
        top,
        message.replace('Yosys failed', 'Yosys broke down on this design'),
        overflows ? 'look for a module that holds itself' : undefined,
      );
    const [, file, line] = /(?:^|\s)([\w.-]+):([1-9]\d*)\S*$/.exec(message.slice(0, at).trimEnd()) ?? [];
    const cause = message
      .slice(at + 'ERROR: '.length)
      .replace(/weft-file-\d+/g, (name) => named.get(name)?.name ?? name);
    const blamed = named.has(file) ? new Diagnostics(named.get(file)!) : diagnostics;
    const [place] = /design\.v:\d+\S*$/.exec(message.slice(0, at).trimEnd()) ?? [cause];
    return blamed.fatal(
      spanOf(named.has(file) ? `design.v:${line}` : place, blamed),
      `Yosys cannot read this: ${cause.replaceAll('\\', '').trim()}`,
    );
  } finally {
    clearInterval(watch);
  }
}

/** Aborts `tooLong` if that takes more than its share of CPU time, which a busy machine does not shorten. */
async function unfoldCalls(design: Design, signal: AbortSignal, tooLong: AbortController): Promise<void> {
  const characters = Object.values(design.files).reduce(
    (sum, text) => sum + text.length,
    design.verilog.length,
  );
  const seconds = MAX_RECURSION_SECONDS + (SECONDS_PER_MEGABYTE * characters) / 2 ** 20;
  // Compiling Yosys takes seconds, which are not the design's.
  await yosys.read({ verilog: '', files: {}, isRecursive: true }, signal);
  const start = process.cpuUsage();
  const watch = setInterval(
    () => process.cpuUsage(start).user > 1e6 * seconds && tooLong.abort(),
    POLL_MILLISECONDS,
  );
  try {
    await yosys.read(design, AbortSignal.any([signal, tooLong.signal]));
  } finally {
    clearInterval(watch);
  }
}

/**
 * The design, and the files that it includes or loads into a memory, each under a plain name that Yosys can take.
 * They are sought beside the design, and then beside the file that names them. Yosys reports those that are missing.
 */
function withNamedFiles(design: Source, { read }: JobContext): [Source, Map<string, Source>] {
  /** By path, with the name that Yosys knows it by. */
  const found = new Map<string, [name: string, source: Source]>();
  const plainName = (name: string, from: Source): string | undefined => {
    for (const path of new Set([design, from].map((file) => besideFile(file.path, name)))) {
      try {
        const isPlain = PLAIN_NAME.test(name) && path === besideFile(design.path, name);
        if (!found.has(path)) found.set(path, [isPlain ? name : `weft-file-${found.size}`, read(path)]);
        return found.get(path)![0];
      } catch (error) {
        // The name may stand in a comment, so only a mistake within the file stops us.
        if (!(error instanceof InputError) || error.diagnostics[0].location) throw error;
      }
    }
    return undefined;
  };
  const renamed = (source: Source): Source =>
    new Source(
      source.path,
      source.text.replace(
        NAMING,
        (_, opening: string, name: string) => `${opening}"${plainName(name, source) ?? name}"`,
      ),
    );
  const [top, named] = [renamed(design), new Map<string, Source>()];
  // This loop also visits the files that it finds.
  for (const [name, source] of found.values()) named.set(name, renamed(source));
  return [top, named];
}
