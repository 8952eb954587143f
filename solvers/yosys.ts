// The one adapter for Yosys, which runs as WebAssembly.
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { YosysReply, YosysRequest } from './yosys-worker.js';

export type Target = 'generic' | 'ice40' | 'ecp5' | 'xilinx';

const SYNTHESIS: Readonly<Record<Target, string>> = {
  // The script of `synth`, but a large memory stays one cell: nobody builds that from flip-flops.
  generic:
    'synth -flatten -run :fine; opt -fast -full; memory_map r:SIZE<64; opt -full; techmap; opt -fast; abc -fast; opt -fast',
  ice40: 'synth_ice40',
  ecp5: 'synth_ecp5',
  xilinx: 'synth_xilinx -flatten -noiopad -noclkbuf',
};

/** How deep the modules of a user's design may nest. */
export const MAX_MODULE_LEVELS = 512;
/** Long expressions need the large stack. But a function that calls itself without end is slow to fill it. */
const STACK_MEGABYTES = { usual: 64, recursive: 1.25 };

export interface MappedNetlist {
  readonly verilog: string;
  readonly cells: number;
  readonly cellsByType: Readonly<Record<string, number>>;
}

/** `top` and the parameters' names and values must be plain words. `files` lie beside the design. */
export interface Elaboration {
  readonly verilog: string;
  readonly top?: string;
  readonly parameters: readonly (readonly [name: string, value: string])[];
  readonly files: Readonly<Record<string, string>>;
  /** Keep every named wire, used or not, and make one for each parameter. */
  readonly keepsNames?: boolean;
  /** Whether a function or a task of the design can call itself. */
  readonly isRecursive?: boolean;
}

export interface Gates {
  readonly json: string;
  /** With `keepsNames`: the syntax tree before and after elaboration, and the memories as they were declared. */
  readonly tree?: string;
  readonly memories?: string;
}

interface Statistics {
  readonly design: { readonly num_cells: number; readonly num_cells_by_type?: Record<string, number> };
}

export class Yosys {
  /** Kept warm, since compiling Yosys takes longer than mapping a small design. */
  private idle?: Worker;
  private shallow?: Yosys;

  /** `workerPath` is the built `yosys-worker`. */
  constructor(
    private readonly workerPath: string,
    private readonly stackSizeMb: number = STACK_MEGABYTES.usual,
  ) {}

  /** Maps Verilog with one top module to a target's cells. The script holds no name from the design. */
  async map(verilog: string, target: Target, signal?: AbortSignal): Promise<MappedNetlist> {
    const commands = [
      'read_verilog design.v',
      'hierarchy -check -auto-top',
      SYNTHESIS[target],
      'check -assert',
      // Bits of one vector that feed each other look like a loop to simulators.
      'splitnets',
      'opt_clean -purge',
      'tee -q -o cells.json stat -json',
      'write_verilog -noattr netlist.v',
    ];
    const files = await this.run({ script: commands.join('; '), files: { 'design.v': verilog } }, signal);
    const { design } = JSON.parse(files['cells.json']) as Statistics;
    return {
      verilog: files['netlist.v'],
      cells: design.num_cells,
      cellsByType: design.num_cells_by_type ?? {},
    };
  }

  /** Turns Verilog into AND gates, inverters and plain flip-flops, as JSON. */
  async toGates(
    { verilog, top, parameters, files, keepsNames, isRecursive }: Elaboration,
    signal?: AbortSignal,
  ): Promise<Gates> {
    if (top === undefined && parameters.length > 0) {
      // Yosys sets parameters only on a top that it is told.
      const { json } = await this.toGates({ verilog, parameters: [], files, isRecursive }, signal);
      const { modules } = JSON.parse(json) as { modules: Record<string, { attributes: { top?: string } }> };
      top = Object.keys(modules).find((name) => modules[name].attributes.top && /^\w+$/.test(name));
      if (top === undefined)
        throw new Error('ERROR: there is no module with a plain name to give parameters to');
    }
    if (![top ?? 'none', ...parameters.flat()].every((word) => /^\w+$/.test(word)))
      throw new Error("a user's text reached a script unchecked");
    const settings = parameters.map(([name, value]) => ` -chparam ${name} ${value}`).join('');
    // `opt` would be free to pick values for the registers that have none, so it is not run.
    const commands = [
      `hierarchy -check ${top === undefined ? '-auto-top' : `-top ${top}`}${settings}`,
      'proc; flatten; chformal -remove; delete t:$print',
      ...(keepsNames ? ['tee -q -o memories.txt dump m:*'] : []),
      'memory_collect; memory_map',
      ...(keepsNames
        ? ['setattr -set keep 1 w:* w:$* %d', 'setattr -set stored 1 t:$*dff* %co1:+[Q] w:* %i']
        : []),
      'opt_expr -mux_undef; opt_clean; async2sync; dffunmap; techmap; aigmap; opt_expr -keepdc',
      // Copies of a register stay apart where names are kept, since an upset strikes only one of them.
      `opt_merge -keepdc${keepsNames ? ' t:$_DFF_* %n' : ''}; opt_clean`,
      'write_json gates.json',
    ];
    const read = async (reader: string): Promise<Gates> => {
      const script = [`${reader} design.v`, ...commands].join('; ');
      const written = await this.elaborate(script, { verilog, files, isRecursive }, signal);
      return { json: written['gates.json'], tree: written['tree.txt'], memories: written['memories.txt'] };
    };
    if (!keepsNames) return read('read_verilog -sv');
    const dumping = 'tee -q -o tree.txt read_verilog -sv -dump_ast1 -dump_ast2 -no_dump_ptr';
    // A real parameter can have no wire, and then none has.
    return read(`${dumping} -pwires`).catch((error: Error) =>
      /non-constant value/.test(error.message) ? read(dumping) : Promise.reject(error),
    );
  }

  /** Turns Verilog into word-level cells, plain flip-flops and memories, as JSON, and gives its syntax tree. Every `x` is kept. */
  async toWords(
    { verilog, top, files, isRecursive }: Omit<Elaboration, 'parameters'>,
    signal?: AbortSignal,
  ): Promise<{ json: string; tree: string }> {
    if (!/^\w+$/.test(top ?? 'none')) throw new Error("a user's text reached a script unchecked");
    const commands = [
      'tee -q -o tree.txt read_verilog -sv -dump_ast1 -no_dump_ptr design.v',
      `hierarchy -check ${top === undefined ? '-auto-top' : `-top ${top}`}`,
      'proc -norom -noopt; flatten; chformal -remove; delete t:$print',
      // Yosys lets a constant win over a wire's other driver. In this copy each assignment is a cell, and so is counted.
      'design -push-copy; insbuf; tee -q -o check.txt check; tee -q -o wires.txt dump w:* w:$* %d; design -pop',
      'opt_expr -keepdc; async2sync; dffunmap; opt_expr -keepdc; opt_merge -keepdc',
      // This pass takes the items of a `parallel_case` to exclude each other, so it is not shown them.
      'chtype -map $pmux $__pmux; opt_muxtree; chtype -map $__pmux $pmux',
      'setattr -set keep 1 w:*_fires; opt_clean; write_json words.json',
    ];
    const written = await this.elaborate(commands.join('; '), { verilog, files, isRecursive }, signal);
    const conflict = /conflicting (?:drivers for \S*?\.\\([^\s:]+)|drivers|with a constant)/.exec(
      written['check.txt'],
    );
    if (conflict) {
      const [, name] = conflict;
      const wires = written['wires.txt'].matchAll(/\\src "(.*)"\n(?: *attribute .*\n)* *wire .*?\\(\S+)/g);
      const place =
        [...wires]
          .find(([, , wire]) => wire === name)?.[1]
          .split('|')
          .at(-1) ?? '';
      throw new Error(`${place} ERROR: ${name ? `'${name}'` : 'a wire'} has more than one driver`);
    }
    return { json: written['words.json'], tree: written['tree.txt'] };
  }

  /** Only reads a design, which unfolds the calls of its functions. */
  async read(design: Omit<Elaboration, 'parameters'>, signal?: AbortSignal): Promise<void> {
    await this.elaborate('read_verilog -sv design.v', design, signal);
  }

  private elaborate(
    script: string,
    { verilog, files, isRecursive }: Omit<Elaboration, 'parameters'>,
    signal?: AbortSignal,
  ): Promise<Readonly<Record<string, string>>> {
    // Finding the top, and seeing that nothing more changes, count as levels too.
    const request = { script, files: { ...files, 'design.v': verilog }, maxLevels: MAX_MODULE_LEVELS + 3 };
    if (!isRecursive) return this.run(request, signal);
    return (this.shallow ??= new Yosys(this.workerPath, STACK_MEGABYTES.recursive)).run(request, signal);
  }

  /** Returns the files that the script wrote. Rejects if Yosys fails or the signal aborts. */
  async run(request: YosysRequest, signal?: AbortSignal): Promise<Readonly<Record<string, string>>> {
    const worker =
      this.idle ??
      new Worker(this.workerPath, { execArgv: [], resourceLimits: { stackSizeMb: this.stackSizeMb } });
    this.idle = undefined;
    worker.ref();
    worker.postMessage(request);
    let reply: YosysReply;
    try {
      [reply] = (await once(worker, 'message', { signal })) as [YosysReply];
    } catch (error) {
      void worker.terminate();
      throw error;
    }
    worker.unref();
    if (this.idle) void worker.terminate();
    else this.idle = worker;
    if ('failure' in reply) throw new Error(`Yosys failed: ${reply.failure}`);
    return reply.files;
  }
}
