import { Diagnostics, InputError } from '../../spec/diagnostics.js';
import type { Source } from '../../spec/source.js';
import { familyOf, nearest } from '../../spec/sync/directory.js';
import { readSync, type SyncFile } from '../../spec/sync/read.js';
import type { JobContext } from '../job.js';
import { splitAssignment } from '../options.js';

export interface LoadedSync extends SyncFile {
  readonly source: Source;
  readonly diagnostics: Diagnostics;
}

/** Splits at the commas that are not between indices. */
function itemsOf(lists: readonly string[]): string[] {
  return lists.flatMap((list) => list.replace(/\s/g, '').split(/,(?![^[]*\])/)).filter(Boolean);
}

export function loadSync(
  path: string,
  param: readonly string[],
  context: Pick<JobContext, 'read'>,
): LoadedSync {
  const source = context.read(path);
  const diagnostics = new Diagnostics(source);
  const parameters = new Map(itemsOf(param).map((text) => splitAssignment('--param', text, 'n=3')));
  return { ...readSync(diagnostics, parameters), source, diagnostics };
}

/** The places of the items that a flag names. A family's name stands for all its members. */
export function select(
  flag: string,
  noun: string,
  lists: readonly string[],
  items: readonly { readonly name: string }[],
): number[] {
  const names = items.map(({ name }) => name);
  const wanted = new Set(itemsOf(lists));
  const known = new Set([...names, ...names.map(familyOf)]);
  for (const name of wanted)
    if (!known.has(name)) throw InputError.of(`${flag}: there is no ${noun} '${name}'`, nearest(name, names));
  return names.flatMap((name, place) => (wanted.has(name) || wanted.has(familyOf(name)) ? place : []));
}
