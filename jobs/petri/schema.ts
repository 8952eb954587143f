import { LIMIT_OPTIONS } from '../check/schema.js';
import type { JobSchema } from '../schema.js';

const NET_INPUTS = [
  { name: 'NET', help: "a Petri net in TINA's .net format, or in PNML", extensions: ['.net', '.pnml'] },
] as const;

export const PETRI_CLASSES = {
  command: 'petri classes',
  summary: "count a time Petri net's state classes and markings, and find its bounds and deadlocks",
  example: 'examples/retry.net',
  manual: 'petri-nets',
  inputs: NET_INPUTS,
  options: {
    strong: { kind: 'flag', default: false, help: 'strong classes, even if the net has no priorities' },
    ...LIMIT_OPTIONS,
  },
} as const satisfies JobSchema;

export const PETRI_CONVERT = {
  command: 'petri convert',
  summary: "write a Petri net in TINA's .net format",
  example: 'examples/retry.net -o plain.net',
  manual: 'petri-nets',
  inputs: NET_INPUTS,
  options: {
    output: {
      kind: 'path',
      short: 'o',
      placeholder: 'FILE.net',
      help: 'where to write it; by default it is printed',
    },
  },
} as const satisfies JobSchema;
