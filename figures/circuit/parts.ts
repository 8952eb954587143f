// A circuit of several modules: each figure is drawn once for each, and their keys are kept apart by a prefix.
import { caption } from '../html.js';
import { el, fragment, withKeyPrefix, type Markup } from '../markup.js';
import type { Section } from '../section.js';
import type { Linking, Selection } from '../selection.js';
import type { CircuitView } from './view.js';

/** More modules than this are listed in the summary, but not drawn. */
const MAX_DRAWN = 24;

const prefixOf = (index: number): string => `part ${index} `;

/** Each module as a circuit of its own. Its Verilog has the whole file's lines, with those of the others blank. */
const VIEWS = new WeakMap<CircuitView, readonly CircuitView[]>();

function viewsOf(view: CircuitView): readonly CircuitView[] {
  const own = (name: string): string => {
    let inside = false;
    const lines = view.verilog.split('\n').map((line) => {
      if (line.startsWith('module ')) inside = line === `module ${name} (`;
      return inside ? line : '';
    });
    return lines.join('\n');
  };
  if (!VIEWS.has(view))
    VIEWS.set(
      view,
      view
        .modules!.slice(0, MAX_DRAWN)
        .map((part) => ({ ...view, ...part, modules: undefined, verilog: own(part.name) })),
    );
  return VIEWS.get(view)!;
}

export function forEachModule(draw: Section<CircuitView>['draw']): Section<CircuitView>['draw'] {
  return async (view, pageWidth): Promise<Markup> => {
    const { modules } = view;
    if (!modules) return draw(view, pageWidth);
    const drawn = await Promise.all(viewsOf(view).map(async (part) => draw(part, pageWidth)));
    return fragment(
      drawn.map((markup, i) => {
        const { name, instances } = modules[i];
        const where = instances.length > 3 ? `${instances.length} instances` : instances.join(', ');
        return [el('h3', {}, `${name} (${where})`), withKeyPrefix(markup, prefixOf(i))];
      }),
      modules.length > MAX_DRAWN && caption(`These are the first ${MAX_DRAWN} of ${modules.length} modules.`),
    );
  };
}

export function acrossModules(links: Linking<CircuitView>): Linking<CircuitView> {
  const first = (view: CircuitView, find: (part: CircuitView) => string | undefined): string | undefined => {
    if (!view.modules) return find(view);
    const found = viewsOf(view).map(find);
    const index = found.findIndex(Boolean);
    return index < 0 ? undefined : prefixOf(index) + found[index];
  };
  return {
    select(view, key): Selection | undefined {
      const [prefix, index] = /^part (\d+) /.exec(key) ?? [];
      if (!view.modules || !prefix) return links.select(view, key);
      const part = viewsOf(view).at(Number(index));
      const found = part && links.select(part, key.slice(prefix.length));
      const own = (inner: string): string => prefix + inner;
      return (
        found && {
          ...found,
          key,
          keys: found.keys.map(own),
          related: found.related.map(own),
          reasons: found.reasons?.map((reason) => ({ ...reason, key: own(reason.key) })),
        }
      );
    },
    inSource: (view, offset) => first(view, (part) => links.inSource(part, offset)),
    inListing: (view, title, line, word) =>
      first(view, (part) =>
        part === view || part.verilog.includes(line) ? links.inListing(part, title, line, word) : undefined,
      ),
  };
}
