import type { z } from 'zod';
import type { Source } from '../../source.js';
import type { Place } from '../reading.js';
import { Settings } from './document.js';
import type { Path } from './explain.js';

/** The YAML reader knows where each value stands, but is slow on megabytes, so here it only explains mistakes. */
export function readJson<Value>(
  source: Source,
  schema: z.ZodType<Value>,
): { value: Value; placeOf(...path: Path): Place } {
  const located = (): Settings<Value> => new Settings(source, [], schema);
  return {
    value: schema.safeParse(parsed(source.text)).data ?? located().value,
    placeOf: (...path) => located().at(...path),
  };
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
