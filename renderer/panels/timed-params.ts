import { highlightPtia } from '../../figures/timed/highlight-ptia.js';
import { TIMED_SECTIONS } from '../../figures/timed/sections.js';
import { PTIA_KEYWORDS } from '../../spec/timed/tokens.js';
import { colouredBy } from '../colouring.js';
import type { Language } from '../languages.js';
import type { AnyView } from '../views.js';
import { CONDITION_VIEW } from './timed.js';

export const PARAMS_VIEWS: Readonly<Record<string, AnyView>> = {
  'timed params': CONDITION_VIEW,
  'timed reduce': { sections: TIMED_SECTIONS },
  'timed lint': { sections: TIMED_SECTIONS },
};

export const PARAMS_LANGUAGES: readonly Language[] = [
  {
    extensions: ['.ptia'],
    syntax: colouredBy(highlightPtia),
    lineComment: '--',
    checkWith: 'timed lint',
    keywords: [...PTIA_KEYWORDS],
  },
];
