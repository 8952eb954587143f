import type { Language } from '../languages.js';
import type { AnyView } from '../views.js';

export const EXPORT_VIEWS: Readonly<Record<string, AnyView>> = {};

export const EXPORT_LANGUAGES: readonly Language[] = [];
