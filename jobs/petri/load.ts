import type { PetriNet } from '../../spec/petri/net.js';
import { readTina } from '../../spec/petri/read-tina.js';
import type { Source } from '../../spec/source.js';

export async function loadNet(source: Source): Promise<PetriNet> {
  return /\.(pnml|xml)$/i.test(source.path)
    ? (await import('../../spec/petri/pnml.js')).readPnml(source)
    : readTina(source);
}
