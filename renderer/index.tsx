import { render } from 'preact';
import { FIGURE_STYLE } from '../figures/style.js';
import { App } from './app.js';

const figureStyle = new CSSStyleSheet();
figureStyle.replaceSync(FIGURE_STYLE);
document.adoptedStyleSheets = [figureStyle];

render(<App />, document.body);
