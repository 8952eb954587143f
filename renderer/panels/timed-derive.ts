import type { Language } from '../languages.js';
import type { AnyView } from '../views.js';

export const DERIVE_VIEWS: Readonly<Record<string, AnyView>> = {};

export const DERIVE_LANGUAGES: readonly Language[] = [];
