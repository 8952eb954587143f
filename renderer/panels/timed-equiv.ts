import { highlightLotosT, highlightTslts } from '../../figures/timed/highlight-lotost.js';
import { LOTOST_KEYWORDS, TSLTS_KEYWORDS } from '../../spec/timed/lotost/tokens.js';
import { colouredBy } from '../colouring.js';
import type { Language } from '../languages.js';
import type { AnyView } from '../views.js';
import { CONDITION_VIEW } from './timed.js';

export const EQUIV_VIEWS: Readonly<Record<string, AnyView>> = { 'timed equiv': CONDITION_VIEW };

const SHARED = { lineComment: '--', checkWith: 'timed model errors' };

export const EQUIV_LANGUAGES: readonly Language[] = [
  { ...SHARED, extensions: ['.lotost'], syntax: colouredBy(highlightLotosT), keywords: [...LOTOST_KEYWORDS] },
  { ...SHARED, extensions: ['.tslts'], syntax: colouredBy(highlightTslts), keywords: [...TSLTS_KEYWORDS] },
];
