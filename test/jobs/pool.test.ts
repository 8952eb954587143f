import { join } from 'node:path';
import { expect, test } from 'vitest';
import { WorkerPool } from '../../jobs/pool.js';
import { scratch } from '../support/command.js';

/** A thread whose jobs misbehave in the way that their command names. Each answers with the thread's id. */
const UNRULY_WORKER = `
  import { parentPort, threadId } from 'node:worker_threads';
  parentPort.on('message', ({ command }) => {
    parentPort.postMessage({ progress: { stage: command } });
    if (command === 'spin') for (;;);
    if (command === 'throw') throw new Error('broken invariant');
    if (command === 'exit') process.exit(7);
    parentPort.postMessage({ result: { status: 'done', text: String(threadId) } });
  });`;

function unrulyPool(size) {
  const pool = new WorkerPool(size, join(scratch({ 'worker.mjs': UNRULY_WORKER }), 'worker.mjs'));
  return (command, hooks = {}, options = {}) => pool.run({ command, inputs: [], options }, hooks);
}

const CANCELLED = { status: 'unknown', summary: { limit: 'the job was cancelled' } };

test('the built worker answers a request', async () => {
  const result = await new WorkerPool(1).run({ command: 'no such job', inputs: [] });
  expect(result.diagnostics[0].message).toBe("unknown command 'no such job'");
});

test('jobs beyond the size wait their turn, and reuse the warm thread', async () => {
  const run = unrulyPool(1);
  const stages = [];
  const onProgress = ({ stage }) => stages.push(stage);
  const results = await Promise.all(['a', 'b', 'c'].map((command) => run(command, { onProgress })));
  expect(stages).toEqual(['a', 'b', 'c']);
  expect(new Set(results.map((result) => result.text)).size).toBe(1);
});

test('cancelling stops a job that never reaches a checkpoint', async () => {
  const run = unrulyPool(1);
  const cancel = new AbortController();
  expect(await run('spin', { signal: cancel.signal, onProgress: () => cancel.abort() })).toMatchObject(
    CANCELLED,
  );
  expect((await run('next')).status).toBe('done');
});

test('a waiting job is cancelled at once, and gives up its place', async () => {
  const run = unrulyPool(1);
  const [first, second] = [new AbortController(), new AbortController()];
  const spinning = run('spin', { signal: first.signal });
  const waiting = run('spin', { signal: second.signal });
  const last = run('last');
  second.abort();
  expect(await waiting).toMatchObject(CANCELLED);
  first.abort();
  expect(await spinning).toMatchObject(CANCELLED);
  expect((await last).status).toBe('done');
});

test.each([
  ['throw', {}, 'broken invariant'],
  ['exit', {}, 'ended with code 7'],
  ['unsendable', { option: () => 0 }, 'could not be cloned'],
])('a job that fails by %s is reported, and the pool goes on', async (command, options, message) => {
  const run = unrulyPool(1);
  await expect(run(command, {}, options)).rejects.toThrow(message);
  expect((await run('next')).status).toBe('done');
});
