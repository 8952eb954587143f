// What a running job is given: its files, its clock and its way to tell of progress.
import { didYouMean, InputError, LimitError } from '../spec/diagnostics.js';
import { Source } from '../spec/source.js';
import { capitalised } from '../spec/words.js';
import { readOversized, readText, sameFileName, textSource } from './files.js';
import type { JobContext, JobRequest, Progress } from './job.js';

/** A job that is busy and silent for this long repeats its stage, so that every long job shows progress. */
const HEARTBEAT_MS = 1000;

export interface RunHooks {
  readonly onProgress?: (progress: Progress) => void;
  /** Called with each file that the job reads. */
  readonly onRead?: (path: string, text: string) => void;
  readonly signal?: AbortSignal;
}

function textFor({ texts = {}, sealed }: JobRequest, path: string): [path: string, text: string] {
  if (Object.hasOwn(texts, path)) return [path, texts[path]];
  if (!sealed) return [path, readText(path)];
  const { name } = new Source(path, '');
  const found = sameFileName(name, Object.keys(texts));
  if (found !== undefined) return [found, texts[found]];
  const hint = didYouMean(name, Object.keys(texts)) ?? 'add it to the project';
  throw InputError.of(`cannot read ${path}: the project has no such source`, hint);
}

export function createContext(request: JobRequest, hooks: RunHooks, timeLimit?: number): JobContext {
  const deadline = performance.now() + 1000 * (timeLimit ?? Infinity);
  const timeout = timeLimit === undefined ? undefined : AbortSignal.timeout(Math.ceil(1000 * timeLimit));
  const signal = AbortSignal.any([hooks.signal, timeout].filter((source) => source !== undefined));
  let [stage, fraction, shown] = ['Working', undefined as number | undefined, performance.now()];
  const progress = (now: Progress): void => {
    [stage, fraction, shown] = [capitalised(now.stage), now.fraction, performance.now()];
    hooks.onProgress?.({ ...now, stage });
  };
  return {
    signal,
    readLarge(path) {
      const isOnDisk = !request.sealed && !Object.hasOwn(request.texts ?? {}, path);
      return (isOnDisk && readOversized(path)) || Buffer.from(this.read(path).text);
    },
    wantsView: request.wantsView ?? false,
    read(path) {
      const [found, text] = textFor(request, path);
      hooks.onRead?.(found, text);
      return textSource(found, text);
    },
    progress,
    checkpoint() {
      // Timers do not fire during a long computation, so the clock is read too.
      const now = performance.now();
      if (timeout?.aborted || now > deadline) throw new LimitError(`the time limit of ${timeLimit} s passed`);
      if (signal.aborted) throw new LimitError('the job was cancelled');
      if (now - shown > HEARTBEAT_MS) progress({ stage, fraction });
    },
  };
}
