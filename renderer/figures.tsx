import type { RefObject, VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { caption } from '../figures/html.js';
import type { Section } from '../figures/section.js';
import type { JobSchema } from '../jobs/schema.js';
import { resultOf, type Run } from './run.js';
import { describeRun } from './status-bar.js';
import { useTabs } from './tabs.js';
import { viewOf } from './views.js';

const RESIZE_PAUSE_MS = 120;
/** A figure that cannot wrap shrinks to the pane, but only while its text stays legible. Then it scrolls. */
const LEAST_SCALE = 0.8;
const ZOOM_LEVELS = [0.5, 0.65, 0.8, 1, 1.3, 1.6, 2];

/** An element's width, once it has stopped changing. */
function useWidth(element: RefObject<HTMLElement | null>): number | undefined {
  const [width, setWidth] = useState<number>();
  useLayoutEffect(() => {
    const measure = (): void => setWidth(element.current!.clientWidth);
    let timer: number | undefined;
    const observer = new ResizeObserver(() => {
      clearTimeout(timer);
      timer = window.setTimeout(measure, RESIZE_PAUSE_MS);
    });
    observer.observe(element.current!);
    measure();
    return () => {
      observer.disconnect();
      clearTimeout(timer);
    };
  }, []);
  return width;
}

interface DrawingProps {
  readonly section: Section<unknown>;
  readonly view: unknown;
  readonly zoom: number;
  readonly onLine: (line: number) => void;
}

function Drawing({ section, view, zoom, onLine }: DrawingProps): VNode {
  const sheet = useRef<HTMLDivElement>(null);
  const width = useWidth(sheet);
  useEffect(() => {
    if (width === undefined) return undefined;
    let wanted = true;
    void Promise.resolve()
      .then(() => section.draw(view, Math.floor(width / zoom)))
      .catch((error: unknown) => caption(`This view could not be drawn, which is a bug in Weft: ${error}`))
      .then((markup) => {
        if (!wanted || !sheet.current) return;
        // Markup is escaped as it is built.
        sheet.current.innerHTML = String(markup);
        for (const svg of sheet.current.querySelectorAll<SVGSVGElement>(':scope > figure > svg'))
          svg.style.minWidth = `${LEAST_SCALE * Number(svg.getAttribute('width'))}px`;
      });
    return () => void (wanted = false);
  }, [section, view, width, zoom]);
  const followLink = ({ target }: MouseEvent): void => {
    const line = (target as Element).closest('[data-line]')?.getAttribute('data-line');
    if (line) onLine(Number(line));
  };
  return (
    <div class="drawing" role="tabpanel" aria-label={section.title} tabIndex={0}>
      <div ref={sheet} style={{ '--zoom': zoom }} onClick={followLink} />
    </div>
  );
}

function ZoomButtons({
  zoom,
  onZoom,
}: {
  readonly zoom: number;
  readonly onZoom: (zoom: number) => void;
}): VNode {
  const button = (name: string, sign: string, next?: number): VNode => (
    <button aria-label={name} title={name} disabled={next === undefined} onClick={() => onZoom(next!)}>
      {sign}
    </button>
  );
  const level = ZOOM_LEVELS.indexOf(zoom);
  return (
    <span class="zoom">
      {button('Zoom out', '−', ZOOM_LEVELS[level - 1])}
      {button('Zoom in', '+', ZOOM_LEVELS[level + 1])}
    </span>
  );
}

function placeholder(job?: JobSchema, run?: Run): string {
  if (!run) return job ? `Press Run to ${job.summary}.` : 'No job takes a file with this extension.';
  const advice = resultOf(run)?.status === 'invalid' ? '. The list under the source says what to mend.' : '';
  return describeRun(run) + advice;
}

interface Props {
  readonly job?: JobSchema;
  readonly run?: Run;
  /** Whether the source has changed since the run. */
  readonly stale: boolean;
  readonly onLine: (line: number) => void;
}

/** A result's figures, one to a tab. */
export function Figures({ job, run, stale, onLine }: Props): VNode {
  const { current, bar } = useTabs((run?.view !== undefined && viewOf(run.command)?.sections) || []);
  const [zoom, setZoom] = useState(1);
  return (
    <section class="pane" aria-label="Result">
      <header class="pane-title">
        {current ? bar : 'Result'}
        {current && <ZoomButtons zoom={zoom} onZoom={setZoom} />}
      </header>
      {stale && current && <p class="stale">The source has changed since this result was made.</p>}
      {current ? (
        <Drawing key={current.title} section={current} view={run!.view} zoom={zoom} onLine={onLine} />
      ) : (
        <p class="empty">{placeholder(job, run)}</p>
      )}
    </section>
  );
}
