import { parseDot } from '../../spec/dot.js';
import type { Service } from './worker.js';

/** Only the syntax, since a graph may be a topology as well as a data flow. */
export const dotErrors: Service<object, undefined> = async ([path], _, context) => {
  parseDot(context.read(path));
  return { view: undefined };
};
