import { InputError } from '../spec/diagnostics.js';
import { SizeError } from '../spec/limits.js';

/** What is found too large after it has been read has no place in a file, so the job's first input is named. */
export function blamingSize(error: unknown, inputs: readonly string[]): unknown {
  // The last resort, for a recursion that no reader's limit bounds.
  const isOverflow = error instanceof RangeError && error.message.includes('call stack');
  if (!(isOverflow || error instanceof SizeError) || inputs.length === 0) return error;
  if (error instanceof SizeError) {
    const [{ message, hint }] = error.diagnostics;
    return InputError.of(`${inputs[0]}: ${message}`, hint);
  }
  return InputError.of(
    `${inputs[0]}: this nests too deeply, or has too long a list, and Weft ran out of stack`,
    'if it is small, that is a bug in Weft',
  );
}
