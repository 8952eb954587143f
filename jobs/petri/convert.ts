import type { PetriView } from '../../figures/petri/view.js';
import { InputError } from '../../spec/diagnostics.js';
import { count } from '../../spec/words.js';
import { writeTina } from '../../spec/petri/write-tina.js';
import type { Job } from '../job.js';
import { printableLines } from '../tables.js';
import { loadNet } from './load.js';
import type { PETRI_CONVERT } from './schema.js';

export const convertNet: Job<
  typeof PETRI_CONVERT,
  { places: number; transitions: number },
  PetriView
> = async ([path], { output }, context) => {
  if (output !== undefined && /\.(pnml|xml)$/i.test(output))
    throw InputError.of(`cannot write ${output}: only TINA's format is written`, 'end the name in .net');
  const net = await loadNet(context.read(path));
  const text = writeTina(net);
  const summary = { places: net.places.length, transitions: net.transitions.length };
  return {
    status: 'done',
    summary,
    text: printableLines(
      output === undefined
        ? text.trimEnd().split('\n')
        : [`${count(summary.places, 'place')}, ${count(summary.transitions, 'transition')}`],
    ),
    diagnostics: [],
    files: output === undefined ? [] : [{ path: output, text }],
    view: { net, facts: summary },
  };
};
