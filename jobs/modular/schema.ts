import type { JobSchema, OptionSchemas } from '../schema.js';

/** What `weft check` takes for the properties of a `.sync` file. */
export const MODULAR_OPTIONS = {
  components: {
    kind: 'list',
    placeholder: 'P,Q[1]',
    help: "for a .sync file: the automata to start a proof from, beside the property's own",
  },
  maxComponents: {
    kind: 'number',
    min: 1,
    max: 1e6,
    help: 'for a .sync file: give up on a proof that needs more automata than this',
  },
  whole: {
    kind: 'flag',
    default: false,
    help: 'for a .sync file: explore the whole product, not a projection',
  },
} as const satisfies OptionSchemas;

const INPUTS = [{ name: 'PROGRAM', help: 'a sync-program', extensions: ['.sync'] }] as const;
const PARAM = {
  kind: 'list',
  placeholder: 'n=3',
  help: "a value for one of the program's parameters",
} as const;

export const SYNC_EXPORT = {
  command: 'sync export',
  summary: 'write a sync-program, or a projection of it, for NuSMV or without its families',
  example: 'examples/token-ring.sync --param n=6 -o ring.smv',
  manual: 'modular',
  inputs: INPUTS,
  options: {
    to: { kind: 'choice', choices: ['nusmv', 'sync'], default: 'nusmv', help: 'the language to write' },
    components: {
      ...MODULAR_OPTIONS.components,
      help: 'project onto these automata, and keep the properties that speak only of them',
    },
    param: PARAM,
    output: {
      kind: 'path',
      short: 'o',
      placeholder: 'FILE.smv',
      help: 'where to write it; by default it is printed',
    },
  },
} as const satisfies JobSchema;

export const SYNC_LINT = {
  command: 'sync lint',
  summary: 'check a sync-program and its properties for mistakes',
  example: 'examples/token-ring.sync',
  manual: 'modular',
  inputs: INPUTS,
  options: { param: PARAM },
} as const satisfies JobSchema;
