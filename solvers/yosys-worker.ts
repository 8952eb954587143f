// The thread on which Yosys runs. Yosys cannot be interrupted, but its thread can be ended.
import { parentPort } from 'node:worker_threads';
import { Exit, runYosys } from '@yowasp/yosys';

export interface YosysRequest {
  readonly script: string;
  readonly files: Readonly<Record<string, string>>;
  /** Yosys unfolds a module that holds itself for ever, one level at a time. It is stopped after so many. */
  readonly maxLevels?: number;
}
export type YosysReply = { readonly files: Readonly<Record<string, string>> } | { readonly failure: string };

/** All that `-v 2` prints beside the warnings and errors. */
const HEADINGS = /^(\d+\.)+ .*\n/gm;

// Electron's utility processes lack this.
WebAssembly.compileStreaming ??= async (response) =>
  WebAssembly.compile(await (await response).arrayBuffer());

parentPort!.on('message', async ({ script, files, maxLevels = Infinity }: YosysRequest) => {
  let [log, levels, deepest] = ['', 0, ''];
  const decoder = new TextDecoder();
  const collect = (bytes: Uint8Array | null): void => {
    const text = bytes ? decoder.decode(bytes) : '';
    log += text;
    deepest = /in derive mode .* `\\(.*)'/.exec(text)?.[1] ?? deepest;
    if (text.includes('Analyzing design hierarchy') && ++levels > maxLevels)
      throw new RangeError(`too many levels of module '${deepest}'`);
  };
  const reply = (message: YosysReply): void => parentPort!.postMessage(message);
  try {
    const options = { stdout: collect, stderr: collect, fetchProgress: () => undefined };
    reply({ files: (await runYosys(['-v', '2', '-p', script], files, options)) as Record<string, string> });
  } catch (error) {
    const lines = log.replace(HEADINGS, '').trim().split('\n');
    reply({ failure: error instanceof Exit ? lines.slice(-3).join(' ') : String(error) });
  }
});
