// The entry point of the threads that answer the editor. A service is a job that only the window can ask for.
import { parentPort } from 'node:worker_threads';
import type { JobContext, JobRequest, JobResult } from '../job.js';
import { requestOf } from '../project/call.js';
import { createContext } from '../context.js';
import { failureResult, runJob } from '../run.js';
import type { JobCall } from '../schema.js';
import { answering } from '../serve.js';

export type Service<Options, View> = (
  inputs: readonly string[],
  options: Options,
  context: JobContext,
) => Promise<Pick<JobResult<object, View>, 'view'> & Partial<Pick<JobResult, 'diagnostics'>>>;

const SERVICES: Readonly<Record<string, () => Promise<Service<never, unknown>>>> = {
  'process errors': async () => (await import('./process-symbols.js')).processErrors,
  'process symbols': async () => (await import('./process-symbols.js')).processSymbols,
  'booksim symbols': async () => (await import('./booksim-symbols.js')).bookSimSymbols,
  'ctrl errors': async () => (await import('./ctrl-errors.js')).ctrlErrors,
  'dot errors': async () => (await import('./dot-errors.js')).dotErrors,
  'net errors': async () => (await import('../boolean/models/net-errors.js')).netErrors,
  'program errors': async () => (await import('./program-errors.js')).programErrors,
  'timed model errors': async () => (await import('../timed/equiv/models.js')).timedModelErrors,
  'atlantif errors': async () => (await import('../atlantif/errors.js')).moduleErrors,
  step: async () => (await import('./stepper.js')).step,
  packets: async () => (await import('./packets.js')).packets,
};

async function answer(request: JobRequest): Promise<JobResult> {
  const { command, inputs, options, texts, sealed = false } = request;
  try {
    if (!Object.hasOwn(SERVICES, command)) return await runJob(requestOf(request as JobCall, texts, sealed));
    const service = await SERVICES[command]();
    const found = await service(inputs, options as never, createContext(request, {}));
    return { status: 'done', summary: {}, text: '', diagnostics: [], files: [], ...found };
  } catch (error) {
    return failureResult(error);
  }
}

parentPort!.on(
  'message',
  answering(answer, (message) => parentPort!.postMessage(message)),
);
