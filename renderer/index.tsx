import Elk from 'elkjs/lib/elk-api.js';
import ElkWorker from 'elkjs/lib/elk-worker.min.js?worker';
import { render } from 'preact';
import { setLayoutEngine } from '../figures/layout.js';
import { FIGURE_STYLE } from '../figures/style.js';
import { App } from './app.js';
import { handleKeys } from './commands.js';
import { startSession } from './state/session.js';

const figureStyle = new CSSStyleSheet();
figureStyle.replaceSync(FIGURE_STYLE);
document.adoptedStyleSheets = [figureStyle];

// A layout can take seconds, which must not hold up typing.
setLayoutEngine(() => new Elk({ workerFactory: () => new ElkWorker() }));

// The editor would take a dropped file as text to insert, so the page sees it first.
const hasFiles = (event: DragEvent): boolean => event.dataTransfer?.types.includes('Files') ?? false;
addEventListener('dragover', (event) => hasFiles(event) && event.preventDefault(), { capture: true });
addEventListener(
  'drop',
  (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    event.stopPropagation();
    void weft.drop([...event.dataTransfer!.files]);
  },
  { capture: true },
);

void startSession().then(() => {
  handleKeys();
  render(<App />, document.body);
});
