// The thread on which Yosys runs. Yosys cannot be interrupted, but its thread can be ended.
import { parentPort } from 'node:worker_threads';
import { Exit, runYosys } from '@yowasp/yosys';

export interface YosysRequest {
  readonly script: string;
  readonly files: Readonly<Record<string, string>>;
}
export type YosysReply = { readonly files: Readonly<Record<string, string>> } | { readonly failure: string };

// Electron's utility processes lack this.
WebAssembly.compileStreaming ??= async (response) =>
  WebAssembly.compile(await (await response).arrayBuffer());

parentPort!.on('message', async ({ script, files }: YosysRequest) => {
  let log = '';
  const decoder = new TextDecoder();
  const collect = (bytes: Uint8Array | null): void => void (log += bytes ? decoder.decode(bytes) : '');
  const reply = (message: YosysReply): void => parentPort!.postMessage(message);
  try {
    const options = { stdout: collect, stderr: collect, fetchProgress: () => undefined };
    reply({ files: (await runYosys(['-q', '-p', script], files, options)) as Record<string, string> });
  } catch (error) {
    reply({ failure: error instanceof Exit ? log.trim().split('\n').slice(-3).join(' ') : String(error) });
  }
});
