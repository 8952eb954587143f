import { CIRCUIT_OPTIONS, SPEC_INPUT } from '../circuit/schema.js';
import { MODEL_OPTIONS } from '../check/schema.js';
import { TIME_LIMIT_OPTION, type JobSchema } from '../schema.js';

export const LINT = {
  command: 'lint',
  summary: 'report the errors in any file, and whatever in a specification cannot be synthesised',
  example: 'examples/uart.lotos',
  manual: 'language',
  inputs: [
    // The window checks other files as they are typed, and has a lint job for those that it can draw.
    { name: 'FILE', help: 'any file that Weft reads', extensions: SPEC_INPUT.extensions },
    {
      name: 'OVERRIDE',
      help: 'for a network or a system: key=value',
      rest: true,
      onlyWith: ['.yaml', '.yml', '.cfg'],
    },
  ],
  options: {
    top: MODEL_OPTIONS.top,
    param: CIRCUIT_OPTIONS.param,
    control: CIRCUIT_OPTIONS.control,
    timeLimit: TIME_LIMIT_OPTION,
  },
} as const satisfies JobSchema;
