// JSON that a user hands over, measured before it is parsed.
import { refuseNesting, refuseOver } from './limits.js';
import type { Source } from './source.js';

const MAX_DEPTH = 100;
const MAX_VALUES = 12_000_000;
/** A list or an object takes the memory of this many numbers. */
const WEIGHT_OF_BRACKETS = 2;
const [QUOTE, BACKSLASH, COMMA] = [0x22, 0x5c, 0x2c];
/** Square brackets differ from these by one bit. */
const [OPEN, CLOSE, CURLY] = [0x7b, 0x7d, 0x20];

/** Undefined if the text is not JSON, unless `refuse` is given. */
export function parseJson(source: Source, refuse?: (cause: string) => never): unknown {
  const { text } = source;
  for (let at = 0, depth = 0, values = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) {
      for (at++; at < text.length && text.charCodeAt(at) !== QUOTE; at++)
        if (text.charCodeAt(at) === BACKSLASH) at++;
    } else if ((code | CURLY) === OPEN) {
      if (++depth > MAX_DEPTH) refuseNesting(source, at, MAX_DEPTH);
      values += WEIGHT_OF_BRACKETS - 1;
    } else if ((code | CURLY) === CLOSE) depth--;
    else if (code === COMMA && ++values > MAX_VALUES) refuseOver(source, at, MAX_VALUES, 'values');
  }
  try {
    return JSON.parse(text);
  } catch (error) {
    return refuse?.((error as Error).message);
  }
}
