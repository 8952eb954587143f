import type { Section } from '../section.js';
import type { TdmView } from './view.js';

export const TDM_SECTIONS: readonly Section<TdmView>[] = [];
