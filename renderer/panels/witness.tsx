// A verification's witnesses, played step by step.
import type { VNode } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import type { ProofView, Story } from '../../figures/network/proof-view.js';
import { drawWitness, NO_WITNESS } from '../../figures/network/proof.js';
import { STORY_NAMES } from '../../figures/network/story.js';
import type { Section } from '../../figures/section.js';
import { IconButton } from '../frame/controls.js';
import { Drawing } from '../results/drawing.js';
import type { PanelProps } from '../views.js';

/** A witness plays for about `whole`, as far as a step can take between `shortest` and `longest`. */
const PLAYING_MS = { whole: 15_000, shortest: 80, longest: 700 };

function Player({
  view,
  story,
  onPick,
}: {
  view: ProofView;
  story: Story;
  onPick: (kind: string) => void;
}): VNode {
  const last = story.steps.length - 1;
  const [step, setStep] = useState(last);
  const [isPlaying, setPlaying] = useState(false);
  const section = useMemo(
    (): Section<unknown> => ({ title: 'Witness', draw: (_, width) => drawWitness(view, story, step, width) }),
    [view, story, step],
  );

  useEffect(() => {
    if (!isPlaying) return undefined;
    if (step === last) return void setPlaying(false);
    const pause = Math.min(PLAYING_MS.longest, Math.max(PLAYING_MS.shortest, PLAYING_MS.whole / last));
    const timer = setTimeout(() => setStep(step + 1), pause);
    return () => clearTimeout(timer);
  }, [isPlaying, step]);

  const seek = (to: number): void => {
    setPlaying(false);
    setStep(to);
  };
  const play = (): void => {
    if (step === last) setStep(0);
    setPlaying(!isPlaying);
  };
  return (
    <div class="panel witness">
      <div class="controls">
        {view.stories.length > 1 && (
          <select
            aria-label="Kind of witness"
            value={story.kind}
            onChange={(event) => onPick(event.currentTarget.value)}
          >
            {view.stories.map(({ kind }) => (
              <option value={kind}>{STORY_NAMES[kind]}</option>
            ))}
          </select>
        )}
        <IconButton
          icon={isPlaying ? 'pause' : 'play'}
          name={isPlaying ? 'Pause' : 'Play'}
          disabled={last === 0}
          onClick={play}
        />
        <IconButton icon="first" name="First step" disabled={step === 0} onClick={() => seek(0)} />
        <IconButton icon="back" name="Previous step" disabled={step === 0} onClick={() => seek(step - 1)} />
        <IconButton icon="next" name="Next step" disabled={step === last} onClick={() => seek(step + 1)} />
        <IconButton icon="last" name="Last step" disabled={step === last} onClick={() => seek(last)} />
        <input
          type="range"
          aria-label="Step"
          min={0}
          max={last}
          value={step}
          onInput={(event) => seek(event.currentTarget.valueAsNumber)}
        />
        <span class="hint key">
          {step + 1} of {last + 1}
        </span>
      </div>
      <p class="narration" role="log" aria-label="What happens">
        {story.steps[step].text}
      </p>
      <Drawing section={section} view={view} zoom={1} />
    </div>
  );
}

export function WitnessPanel({ view }: PanelProps<ProofView>): VNode {
  const [kind, setKind] = useState<string>();
  const story = view.stories.find((each) => each.kind === kind) ?? view.stories.at(0);
  // Each story gets a player of its own, which starts at its end.
  const key = useMemo(() => ({}), [story]);
  return story ? (
    <Player key={key} view={view} story={story} onPick={setKind} />
  ) : (
    <p class="empty">{NO_WITNESS}</p>
  );
}
