#!/usr/bin/env node
import { CommanderError } from 'commander';
import { InputError } from '../spec/diagnostics.js';
import { failureResult } from '../jobs/run.js';
import { createProgram, withAliases } from './program.js';
import { printResult, watchStreams } from './terminal.js';

const INTERNAL_ERROR_STATUS = 70;

watchStreams();

try {
  // Left to guess, Commander misreads the arguments when Electron is the Node that runs this.
  await createProgram().parseAsync(withAliases(process.argv), { from: 'node' });
} catch (error) {
  if (!(error instanceof CommanderError)) {
    const detail =
      error instanceof Error ? error[process.env.WEFT_DEBUG ? 'stack' : 'message'] : String(error);
    console.error(`weft: internal error: ${detail}\n  help: this is a bug in Weft; WEFT_DEBUG=1 shows where`);
    process.exitCode = INTERNAL_ERROR_STATUS;
  } else if (error.exitCode !== 0) {
    const message =
      error.code === 'commander.help' ? 'a command is needed' : error.message.replace(/^error: /, '');
    const usage = InputError.of(message.replaceAll('\n', ' '), 'add --help to see the usage');
    printResult(failureResult(usage), process.argv.includes('--json'));
  }
}
