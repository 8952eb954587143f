import type { Language } from '../languages.js';
import type { AnyView } from '../views.js';

export const ATLANTIF_VIEWS: Readonly<Record<string, AnyView>> = {};

export const ATLANTIF_LANGUAGES: readonly Language[] = [];
