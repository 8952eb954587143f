import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { EnabledEvent, StepEvent, StepView } from '../../jobs/editor/stepper.js';
import { handleListKeys, IconButton } from '../frame/controls.js';
import { loopStart, previewed, stepOn, stepTo, takeEvent, walk } from '../state/stepper.js';

/** The events that are listed on either side of the current one. */
const LISTED = 150;

function Label({ label, detail }: StepEvent): VNode {
  return (
    <code>
      {label} {detail && <span class="hint">({detail})</span>}
    </code>
  );
}

function Enabled({ event }: { readonly event: EnabledEvent }): VNode {
  const submit = (submitted: SubmitEvent): void => {
    submitted.preventDefault();
    const typed = new FormData(submitted.currentTarget as HTMLFormElement).getAll('value');
    void takeEvent(
      event,
      typed.map((text) => String(text).trim() || '0'),
    );
  };
  return (
    <form
      onSubmit={submit}
      onPointerEnter={() => (previewed.value = event.spans)}
      onPointerLeave={() => (previewed.value = undefined)}
    >
      <button>
        <Label {...event} />
      </button>
      {event.open.map(({ type, values }, i) => (
        <input
          type="text"
          name="value"
          aria-label={`Value ${i + 1} of ${event.label}`}
          title={`${type}: ${values}`}
          placeholder="0"
        />
      ))}
    </form>
  );
}

function History({
  view: { history, at },
  loop,
}: {
  readonly view: StepView;
  readonly loop?: number;
}): VNode {
  const list = useRef<HTMLOListElement>(null);
  useLayoutEffect(
    () => void list.current!.querySelector('[aria-selected=true]')?.scrollIntoView({ block: 'nearest' }),
  );
  const first = Math.max(0, at - LISTED);
  return (
    <ol
      ref={list}
      class="history"
      role="listbox"
      aria-label="Events so far"
      tabIndex={0}
      onKeyDown={handleListKeys}
    >
      <li role="option" aria-selected={at === 0} tabIndex={-1} onClick={() => stepTo(() => 0)}>
        <span class="place">0</span> <span class="hint">the start</span>
      </li>
      {history.slice(first, at + LISTED).map((event, offset) => {
        const i = first + offset;
        const classes = [i >= at && 'ahead', loop !== undefined && i >= loop && 'looped']
          .filter(Boolean)
          .join(' ');
        return (
          <li
            key={i}
            role="option"
            class={classes}
            aria-selected={i + 1 === at}
            tabIndex={-1}
            onClick={() => stepTo(() => i + 1)}
          >
            <span class="place">{i + 1}</span> <Label {...event} />
            {i === loop && <span class="badge">loop</span>}
          </li>
        );
      })}
    </ol>
  );
}

const ENDS = { terminated: 'The process has ended with exit.', deadlock: 'Deadlock: nothing can happen.' };

export function StepperPanel(): VNode {
  const { view, error, stuckAt } = walk.value!;
  const loop = loopStart(walk.value!);
  const panel = useRef<HTMLElement>(null);
  // The event that had the focus is gone once it has happened, so the focus moves on to the next.
  const hadFocus = panel.current?.querySelector('.enabled')?.contains(document.activeElement);
  useLayoutEffect(() => {
    if (hadFocus && !error)
      (
        panel.current!.querySelector<HTMLElement>('.enabled form :is(input, button:only-child)') ??
        panel.current!
      ).focus();
  }, [view]);
  const back = (): Promise<void> => stepTo(({ at }) => at - 1);
  const onKeyDown = (event: KeyboardEvent): void => {
    const isUndo = (event.ctrlKey || event.metaKey) && event.key.toLowerCase() === 'z';
    const direction = isUndo
      ? event.shiftKey
        ? 1
        : -1
      : event.altKey && { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!direction) return;
    event.preventDefault();
    void (direction < 0 ? back() : stepOn());
  };
  const isAtEnd = !view || view.at === view.history.length;
  return (
    <section ref={panel} class="panel stepper" aria-label="Stepper" tabIndex={-1} onKeyDown={onKeyDown}>
      <div class="controls">
        <IconButton icon="first" name="To the start" disabled={!view?.at} onClick={() => stepTo(() => 0)} />
        <button title="Ctrl+Z" disabled={!view?.at} onClick={back}>
          Back
        </button>
        <button title="Ctrl+Shift+Z" disabled={isAtEnd && loop === undefined} onClick={stepOn}>
          Next
        </button>
        <IconButton
          icon="last"
          name="To the end"
          disabled={isAtEnd}
          onClick={() => stepTo(({ history }) => history.length)}
        />
        <span class="hint">{view && `${view.at} of ${view.history.length}`}</span>
        <span class="last" />
        <IconButton icon="close" name="Close the stepper" onClick={() => (walk.value = undefined)} />
      </div>
      {(error ?? stuckAt) !== undefined && (
        <p class="banner" role="alert">
          {error ??
            `The source cannot follow the trace beyond event ${view!.history.length}: ${stuckAt} is not possible there.`}
        </p>
      )}
      {view && (
        <div class="columns">
          <History view={view} loop={loop} />
          <div class="enabled" role="group" aria-label="Enabled events">
            <p class={view.end === 'deadlock' ? 'error' : 'hint'}>
              {view.end ? ENDS[view.end] : 'Choose what happens next:'}
            </p>
            {view.enabled.map((event, i) => (
              <Enabled key={`${view.at} ${i} ${event.label}`} event={event} />
            ))}
            <p class="variables" aria-label="Variables">
              {view.variables.map(({ name, value }) => (
                <code>
                  {name} = {value}
                </code>
              ))}
            </p>
          </div>
        </div>
      )}
    </section>
  );
}
