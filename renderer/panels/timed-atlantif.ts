import { highlightAtlantif } from '../../figures/atlantif/highlight.js';
import { TIMED_SECTIONS } from '../../figures/timed/sections.js';
import { ATLANTIF_KEYWORDS } from '../../spec/atlantif/tokens.js';
import { colouredBy } from '../colouring.js';
import type { Language } from '../languages.js';
import type { AnyView } from '../views.js';

export const ATLANTIF_VIEWS: Readonly<Record<string, AnyView>> = {
  'timed sim': { sections: TIMED_SECTIONS },
};

export const ATLANTIF_LANGUAGES: readonly Language[] = [
  {
    extensions: ['.atlantif'],
    syntax: colouredBy(highlightAtlantif),
    lineComment: '--',
    checkWith: 'atlantif errors',
    keywords: [...ATLANTIF_KEYWORDS, 'bool', 'int', 'nat', 'float'],
  },
];
