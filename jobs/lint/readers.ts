// The checks of the files that have no lint job of their own. Each loads its reader only when it runs.
import { Diagnostics, InputError } from '../../spec/diagnostics.js';
import { count } from '../../spec/words.js';
import { tableKind } from '../../spec/table/kind.js';
import { MODEL_OPTIONS } from '../check/schema.js';
import { SPEC_INPUT } from '../circuit/schema.js';
import type { JobContext } from '../job.js';
import { resolveOptions } from '../options.js';
import type { OptionValues } from '../schema.js';
import type { CleanFile } from './result.js';
import type { LINT } from './schema.js';

export type LintOptions = OptionValues<typeof LINT.options>;

type Findings = Omit<CleanFile, 'path'>;

interface Reader {
  readonly extensions: readonly string[];
  /** The options that it heeds. */
  readonly takes?: readonly string[];
  /** Throws an `InputError`. */
  readonly read: (path: string, options: LintOptions, context: JobContext) => Promise<Findings>;
}

const WITHOUT_MODEL = "Its names are checked against a model by 'weft check'.";

/** Also for a file whose extension says nothing. */
export const SPECIFICATION: Reader = {
  extensions: SPEC_INPUT.extensions,
  takes: ['top', 'param', 'control'],
  async read(path, options, context) {
    const { checkSynthesisable } = await import('../circuit/lint.js');
    return { holds: 'synthesisable', warnings: checkSynthesisable(path, options, context) };
  },
};

async function readNet(path: string, context: JobContext): Promise<Findings> {
  const { places, transitions } = await (await import('../petri/load.js')).loadNet(context.read(path));
  return { holds: `${count(places.length, 'place')}, ${count(transitions.length, 'transition')}` };
}

function needsCompany(path: string, hint: string): never {
  throw InputError.of(`${path} cannot be checked by itself`, hint);
}

export const READERS: readonly Reader[] = [
  SPECIFICATION,
  {
    extensions: ['.v', '.sv'],
    takes: ['top', 'param'],
    async read(path, { top, param }, context) {
      const { verilogCircuit } = await import('../check/circuits.js');
      const { warnings } = await verilogCircuit(path, resolveOptions(MODEL_OPTIONS, { top, param }), context);
      return { holds: 'a circuit that can be checked', warnings };
    },
  },
  {
    extensions: ['.aut'],
    async read(path, _, context) {
      const { lts, warnings } = (await import('../../spec/lts/aut.js')).readAut(
        path,
        context.readLarge(path),
      );
      return { holds: `${count(lts.states, 'state')}, ${count(lts.target.length, 'transition')}`, warnings };
    },
  },
  { extensions: ['.net', '.pnml'], read: (path, _, context) => readNet(path, context) },
  {
    extensions: ['.xml'],
    async read(path, _, context) {
      if (/<(\w+:)?pnml[\s>]/.test(context.read(path).text)) return readNet(path, context);
      const { channels, warnings } = await (
        await import('../tdm/load.js')
      ).loadPoseidon([path], context.read);
      return { holds: `a platform with ${count(channels.length, 'channel')}`, warnings };
    },
  },
  {
    extensions: ['.sig', '.ilts'],
    takes: ['top'],
    async read(path, { top }, context) {
      const { program, warnings } = (await import('../intensional/load.js')).loadProgram(
        path,
        { top },
        context,
      );
      return { holds: `${program.name}, with ${count(program.signals.length, 'signal')}`, warnings };
    },
  },
  {
    extensions: ['.atlantif'],
    async read(path, _, context) {
      const { module, warnings } = (await import('../atlantif/load.js')).loadModule(path, context);
      return { holds: `${module.name}, with ${count(module.units.length, 'unit')}`, warnings };
    },
  },
  {
    extensions: ['.lotost', '.tslts'],
    async read(path, _, context) {
      const { parameters, warnings } = (await import('../timed/equiv/models.js')).loadTimedModel(
        path,
        context,
      );
      return { holds: `a timed model with ${count(parameters.length, 'parameter')}`, warnings };
    },
  },
  {
    extensions: ['.mcl'],
    async read(path, _, context) {
      const found = new Diagnostics(context.read(path));
      const { length } = (await import('../check/formulas.js')).loadProperties(found, {}, context);
      return { holds: count(length, 'property', 'properties'), warnings: found.all, notes: [WITHOUT_MODEL] };
    },
  },
  {
    extensions: ['.ctrl'],
    async read(path, _, context) {
      await (await import('../editor/ctrl-errors.js')).ctrlErrors([path], {}, context);
      return { holds: 'CTRL formulas', notes: [WITHOUT_MODEL] };
    },
  },
  {
    extensions: ['.dot', '.gv'],
    async read(path, _, context) {
      (await import('../../spec/dot.js')).parseDot(context.read(path));
      return {
        holds: 'a graph',
        notes: ['Only its syntax is checked, as it may be a data flow or a topology.'],
      };
    },
  },
  {
    extensions: ['.lp'],
    async read(path, _, context) {
      const found = new Diagnostics(context.read(path));
      const { atoms } = (await import('../../spec/asp/read.js')).readProgram(found);
      return { holds: `a logic program with ${count(atoms.length, 'atom')}`, warnings: found.all };
    },
  },
  {
    extensions: ['.csv', '.tsv'],
    async read(path, _, context) {
      const source = context.read(path);
      const kind = tableKind(source.text);
      if (kind === 'application') {
        const { tasks, warnings } = (await import('../../spec/network/application.js')).readApplication(
          source,
        );
        return { holds: `an application of ${count(tasks.length, 'task')}`, warnings };
      }
      if (kind !== 'trace') needsCompany(path, 'lint the network that names it, or give it to its job');
      const { trace } = (await import('../../spec/boolean/trace/read-csv.js')).readCsvTrace(source, []);
      return { holds: `a trace of ${count(trace.names.length, 'signal')}` };
    },
  },
  {
    extensions: ['.vcd'],
    read: (path) => needsCompany(path, "'weft bool infer' reads it, on a clock's edges"),
  },
  {
    extensions: ['.exp'],
    read: (path) => needsCompany(path, "'weft bool experiment' reads it, with its network"),
  },
];
