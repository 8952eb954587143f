import { Place } from '../../spec/network/reading.js';
import type { Source } from '../../spec/source.js';
import { readSystem, type LoadedSystem } from '../../spec/tdma/reader.js';

/** A system that can run. */
export function loadWithSlots(source: Source, overrides: readonly string[]): LoadedSystem {
  const loaded = readSystem(source, overrides);
  if (!loaded.written.slots)
    new Place(source, { start: 0, end: 0 }).refuse(
      "this system has no 'slots'",
      "'weft tdma optimise' writes them",
    );
  return loaded;
}
