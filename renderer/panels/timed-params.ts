import type { Language } from '../languages.js';
import type { AnyView } from '../views.js';

export const PARAMS_VIEWS: Readonly<Record<string, AnyView>> = {};

export const PARAMS_LANGUAGES: readonly Language[] = [];
