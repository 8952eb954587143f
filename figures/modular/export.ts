import { facts, listTable } from '../html.js';
import { fragment } from '../markup.js';
import type { Section } from '../section.js';

export interface SyncExportView {
  readonly components: readonly string[];
  /** A property is left out if it speaks of a component that is. */
  readonly properties: readonly { readonly name: string; readonly isKept: boolean }[];
  readonly extension: string;
  readonly text: string;
}

export const SYNC_EXPORT_SECTIONS: readonly Section<SyncExportView>[] = [
  {
    title: 'Export',
    draw: ({ components, properties }) =>
      fragment(
        facts({
          components: components.length,
          properties: properties.filter(({ isKept }) => isKept).length,
        }),
        properties.length > 0 &&
          listTable('name', ['Property', 'Exported'], properties, ({ name, isKept }) => [
            name,
            isKept ? 'yes' : 'no: it speaks of other components',
          ]),
        listTable('component', ['Component'], components, (name) => [name]),
      ),
  },
];
