// What a lint job shows of a file that has no errors.
import { facts, figure, listTable } from './html.js';
import { el, fragment } from './markup.js';
import { drawTopology } from './network/topology.js';
import type { TopologyView } from './network/view.js';
import { COLOURS } from './palette.js';
import type { Section } from './section.js';

export interface LintView {
  /** What the file holds, and what is taken for granted. */
  readonly sentences: readonly string[];
  readonly warnings: readonly { readonly place: string; readonly message: string }[];
  readonly topology?: TopologyView;
}

export const LINT_SECTIONS: readonly Section<LintView>[] = [
  {
    title: 'Result',
    async draw({ sentences, warnings, topology }, pageWidth) {
      const map =
        topology &&
        (await drawTopology(
          topology,
          {
            description: 'The routers and their links',
            link: (link) => ({ colour: COLOURS.grey, weight: 0.15, dashed: topology.links[link].faulty }),
          },
          pageWidth,
        ));
      return fragment(
        facts({ errors: 0, warnings: warnings.length }),
        sentences.map((sentence) => el('p', {}, sentence)),
        warnings.length > 0 &&
          listTable('warning', ['Place', 'Warning'], warnings, ({ place, message }) => [place, message]),
        map && figure(map),
      );
    },
  },
];
