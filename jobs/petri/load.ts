import { networkFormat } from '../../spec/boolean/formats.js';
import { InputError } from '../../spec/diagnostics.js';
import { measureTokens } from '../../spec/limits.js';
import type { PetriNet } from '../../spec/petri/net.js';
import { readTina } from '../../spec/petri/read-tina.js';
import { NET_TOKENS } from '../../spec/petri/tokens.js';
import type { Source } from '../../spec/source.js';

export async function loadNet(source: Source): Promise<PetriNet> {
  if (networkFormat(source.path, () => source.text))
    throw InputError.of(
      `${source.path} is a Boolean network, not a Petri net`,
      "'weft bool' has the commands for it",
    );
  if (/\.(pnml|xml)$/i.test(source.path)) return (await import('../../spec/petri/pnml.js')).readPnml(source);
  measureTokens(source, NET_TOKENS);
  return readTina(source);
}
