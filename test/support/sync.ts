import { runJob } from '../../jobs/run.js';
import { Diagnostics } from '../../spec/diagnostics.js';
import { Source } from '../../spec/source.js';
import { readSync } from '../../spec/sync/read.js';

export const syncOf = (text, parameters = {}) =>
  readSync(
    new Diagnostics(new Source('model.sync', text)),
    new Map(Object.entries(parameters).map(([name, value]) => [name, String(value)])),
  );

/** Runs a job on a program's text. */
export const onSync = (command, text, options = {}, texts = {}) =>
  runJob({ command, inputs: ['model.sync'], options, texts: { 'model.sync': text, ...texts } });

export const messagesOf = ({ diagnostics }) => diagnostics.map(({ message }) => message);
