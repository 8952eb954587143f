import { signal } from '@preact/signals';

/** Each divider's place, by its name. */
export const shares = signal<Readonly<Record<string, number>>>({});
export const sidebarOpen = signal(true);
export const optionsOpen = signal(false);
export const maximised = signal(false);
/** Whether the job runs again after each edit. */
export const live = signal(false);

/** The titles of the chosen tabs, which stay chosen from one run to the next. */
export const figureTab = signal<string>();
export const listingTab = signal<string>();
