import type { z } from 'zod';
import { parseJson } from '../../json.js';
import type { Source } from '../../source.js';
import { Place } from '../reading.js';
import { Settings } from './document.js';
import type { Path } from './explain.js';

/** Past this many characters, a mistake is named by its keys and not by its line. */
const MAX_LOCATED = 400_000;

/** The YAML reader knows where each value stands, but is slow on megabytes, so here it only explains mistakes. */
export function readJson<Value>(
  source: Source,
  schema: z.ZodType<Value>,
): { value: Value; placeOf(...path: Path): Place } {
  const json = parseJson(source);
  const { data, error } = schema.safeParse(json);
  if (source.text.length <= MAX_LOCATED) {
    const located = (): Settings<Value> => new Settings(source, [], schema);
    return { value: data ?? located().value, placeOf: (...path) => located().at(...path) };
  }
  const top = new Place(source, { start: 0, end: 1 });
  if (json === undefined) top.refuse('this is not JSON');
  return {
    value: data ?? top.refuse(`'${error!.issues[0].path.join('.')}' is missing or malformed`),
    placeOf: () => top,
  };
}
