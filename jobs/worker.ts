// The entry point of the pool's threads.
import { parentPort } from 'node:worker_threads';
import { runJob } from './run.js';
import { answering } from './serve.js';

// A job that throws ends the thread, and the pool reports it.
parentPort!.on(
  'message',
  answering(runJob, (message) => parentPort!.postMessage(message)),
);
