import { el, styleSheet, type Content } from './markup.js';
import { FIGURE_STYLE } from './style.js';

/** The room that a report gives its figures, in pixels. */
export const PAGE_WIDTH = 1120;

const PAGE_STYLE = `
body { max-width: ${PAGE_WIDTH}px; margin: 0 auto; padding: 28px 24px 60px; }
h1 { margin: 0; font-size: 26px; }
h2 { margin: 0 0 10px; padding-top: 48px; font-size: 18px; }
nav {
  position: sticky; top: 0; display: flex; flex-wrap: wrap; gap: 2px 18px; padding: 9px 0;
  border-bottom: 1px solid var(--rule); background: var(--paper);
}
nav a { color: var(--accent); text-decoration: none; }
@media print { nav { display: none; } figure svg { max-width: 100%; height: auto; } }
`;

export interface Chapter {
  readonly title: string;
  readonly content: Content;
}

/** A whole HTML document that loads nothing and runs nothing. */
export function renderPage(title: string, subtitle: string, chapters: readonly Chapter[]): string {
  const anchor = (chapter: Chapter): string => chapter.title.toLowerCase().replace(/\W+/g, '-');
  const links = chapters.map((chapter) => el('a', { href: `#${anchor(chapter)}` }, chapter.title));
  const head = el(
    'head',
    {},
    el('meta', { charset: 'utf-8' }),
    el('meta', { name: 'viewport', content: 'width=device-width, initial-scale=1' }),
    el('meta', {
      'http-equiv': 'Content-Security-Policy',
      content: "default-src 'none'; style-src 'unsafe-inline'",
    }),
    el('title', {}, title),
    styleSheet(FIGURE_STYLE + PAGE_STYLE),
  );
  const body = el(
    'body',
    {},
    el('h1', {}, title),
    el('p', { class: 'caption' }, subtitle),
    el('nav', {}, links),
    chapters.map((chapter) =>
      el('section', { id: anchor(chapter) }, el('h2', {}, chapter.title), chapter.content),
    ),
  );
  return `<!doctype html>\n${el('html', { lang: 'en' }, head, body)}\n`;
}
