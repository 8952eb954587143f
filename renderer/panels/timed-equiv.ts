import type { Language } from '../languages.js';
import type { AnyView } from '../views.js';

export const EQUIV_VIEWS: Readonly<Record<string, AnyView>> = {};

export const EQUIV_LANGUAGES: readonly Language[] = [];
