// The one dialog of the page: it asks for a name, or for a choice from a list that typing narrows.
import { signal } from '@preact/signals';
import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';

export interface Choice {
  readonly label: string;
  readonly detail?: string;
  readonly act: () => unknown;
}

interface Question {
  readonly title: string;
  readonly initial?: string;
  readonly hint?: string;
  readonly choices?: readonly Choice[];
  readonly onText?: (text: string) => unknown;
}

const question = signal<Question>();

export function pick(title: string, choices: readonly Choice[]): void {
  question.value = { title, choices };
}

export function askForName(
  title: string,
  initial: string,
  hint: string,
  onText: (text: string) => unknown,
): void {
  question.value = { title, initial, hint, onText };
}

/** Every word must occur. A label that starts with the text comes first. */
function matching(choices: readonly Choice[], text: string): Choice[] {
  const wanted = text.toLowerCase().trim();
  const starts = ({ label }: Choice): number => Number(label.toLowerCase().startsWith(wanted));
  return choices
    .filter(({ label, detail = '' }) =>
      wanted.split(/\s+/).every((word) => `${label} ${detail}`.toLowerCase().includes(word)),
    )
    .sort((a, b) => starts(b) - starts(a));
}

function Dialog({ asked }: { readonly asked: Question }): VNode {
  const { title, initial = '', hint, choices, onText } = asked;
  const dialog = useRef<HTMLDialogElement>(null);
  const [text, setText] = useState(initial);
  const [at, setAt] = useState(0);
  const shown = matching(choices ?? [], text);
  useLayoutEffect(() => {
    dialog.current!.showModal();
    dialog.current!.querySelector('input')!.setSelectionRange(0, initial.replace(/(?<=.)\..*/, '').length);
  }, []);
  useLayoutEffect(
    () => void dialog.current!.querySelector('[aria-selected=true]')?.scrollIntoView({ block: 'nearest' }),
    [at],
  );

  const end = (act?: () => unknown): void => {
    dialog.current!.close();
    question.value = undefined;
    act?.();
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) setAt((at + step + shown.length) % Math.max(1, shown.length));
    else if (event.key === 'Escape') end();
    else if (event.key !== 'Enter') return;
    else if (onText ? text.trim() : shown[at]) end(onText ? () => onText(text.trim()) : shown[at].act);
    event.preventDefault();
  };
  return (
    <dialog
      ref={dialog}
      class="picker"
      aria-label={title}
      onClick={(event) => event.target === dialog.current && end()}
      onKeyDown={onKeyDown}
    >
      <label>
        {title}
        <input
          type="text"
          aria-controls="choices"
          aria-activedescendant={shown[at] && `choice-${at}`}
          value={text}
          onInput={(event) => [setText(event.currentTarget.value), setAt(0)]}
        />
      </label>
      <ul role="listbox" id="choices">
        {shown.map(({ label, detail, act }, i) => (
          <li role="option" id={`choice-${i}`} aria-selected={i === at} onClick={() => end(act)}>
            <span>{label}</span>
            <small>{detail}</small>
          </li>
        ))}
      </ul>
      {(hint ?? shown.length === 0) && <p>{hint ?? 'Nothing matches.'}</p>}
    </dialog>
  );
}

export function Picker(): VNode | undefined {
  return question.value && <Dialog key={question.value} asked={question.value} />;
}
