// The properties of a generated model, in MCL.
import type { Architecture } from './architecture.js';
import { stacked } from './layout.js';
import { lossesOf, type PacketKind } from './packets.js';
import { MODEL_FILE, TOPS } from './write-model.js';

export const FORMULA_FILES = { loaded: 'loaded.mcl', lone: 'lone.mcl' } as const;

const property = (name: string, formula: string): string =>
  `property "${name}" is\n  ${formula.replaceAll('\n', '\n  ')}\nend property\n`;

export function writeLoadedFormulas(architecture: Architecture, kind: PacketKind): string {
  const expected = lossesOf(architecture, 'drop').map(({ label }) => `"${label}"`);
  const others = expected.length > 0 ? ` and not (\n${stacked('  or', expected)} )` : '';
  const concrete = kind === 'concrete' ? '' : ' and p <> Plain and p <> Diverted';
  return [
    `-- Try: weft check ${MODEL_FILE} --formula ${FORMULA_FILES.loaded} --compositional\n`,
    property('no route failure', '[true* . {fail ...}] false'),
    property('drops only where expected', `[true* . ({drop ...}${others})] false`),
    property(
      'no delivery to another node',
      `[true* . {deliver ?node:Address ?p:Address where p <> node${concrete}}] false`,
    ),
  ].join('\n');
}

/** Abstract packets have no destination to state it of. */
export function writeLoneFormulas(kind: PacketKind): string {
  const delivery = '[{send any ?p:Address}] mu X . (<true> true and [not {deliver !p !p}] X)';
  return [
    `-- Try: weft check ${MODEL_FILE} --top ${TOPS.lone} --formula ${FORMULA_FILES.lone}\n`,
    property('no livelock', '[true*] [tau] -|'),
    ...(kind === 'concrete' || kind === 'hybrid' ? [property('delivery', delivery)] : []),
  ].join('\n');
}
