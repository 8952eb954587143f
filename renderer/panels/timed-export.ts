import { EXPORT_SECTIONS, type ExportView } from '../../figures/timed/export.js';
import type { AnyView, ResultView } from '../views.js';

const EXPORT: ResultView<ExportView> = {
  sections: EXPORT_SECTIONS,
  listings: ({ net, model }) => [
    net
      ? { title: 'TINA net', extension: '.net', text: model }
      : { title: 'UPPAAL XML', extension: '.xml', text: model },
  ],
};

export const EXPORT_VIEWS: Readonly<Record<string, AnyView>> = { 'timed export': EXPORT };
