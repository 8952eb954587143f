// Looks for a run that breaks a rule. Only what the simulator shows and the reference interpreter refuses counts.
import type { NetlistSimulator } from '../../../simulators/netlist/simulator.js';
import type { Decider } from '../../../solvers/words/decide.js';
import type { PortEvent } from '../../../spec/netlist/ports.js';
import type { Machine } from '../product/machine.js';
import type { Allowances } from '../subject.js';
import { judge, type Charges, type Fault } from './judge.js';
import { Runner, type Stimulus } from './run.js';
import { constantsOf, randomStimulus, type Script } from './stimuli.js';

export interface Counterexample extends Fault {
  readonly events: readonly PortEvent[];
  readonly cycles: number;
  /** Runs it again, and shows each cycle just before its clock edge. */
  replay(onCycle: (simulator: NetlistSimulator) => void): void;
}

/** The cycles to show after a fault, so that a level output's new value is among them. */
const EPILOGUE = 2;
/** Enough to fill a memory after reset. */
const USUAL_SILENCE = 4500;

export class Hunter {
  /** What the proof has found reason to suspect. */
  charges: Charges = {};
  private readonly runner: Runner;
  private readonly constants: bigint[];
  private seed: number;
  /** The runs that were too much for the interpreter. Each took long, so a series ends at the first. */
  private undecided = 0;

  constructor(
    private readonly machine: Machine,
    private readonly decider: Decider,
    private readonly allowances: Allowances,
    seed: number,
  ) {
    this.runner = new Runner(machine, decider);
    const outputs = machine.subject.module.ports.filter(({ direction }) => direction === 'output');
    this.constants = constantsOf(
      machine,
      outputs.map(({ signal }) => machine.signal(signal)),
    );
    this.seed = 60 * seed;
  }

  /** Values to offer often from now on. */
  favour(values: readonly bigint[]): void {
    const times = Math.ceil(this.constants.length / Math.max(values.length, 1));
    for (let i = 0; i < Math.min(times, 200); i++) this.constants.push(...values);
  }

  /** The shortest counterexample of so many random runs. */
  random(runs: number, cycles: number, silence = USUAL_SILENCE): Counterexample | undefined {
    let best: Counterexample | undefined;
    const { undecided } = this;
    for (let i = 0; i < runs && this.undecided === undecided && !(best && best.cycles > 5000); i++) {
      const found = this.attempt(
        this.seed++,
        best ? Math.min(cycles, best.cycles) : cycles,
        undefined,
        best ? 0 : silence,
      );
      if (found && found.cycles < (best?.cycles ?? Infinity)) best = found;
    }
    return best;
  }

  /** Follows a script to the letter, and then with its values alone. */
  scripted(script: Script): Counterexample | undefined {
    const cycles = script.wants.length + 700;
    return (
      this.attempt(1, cycles, script) ??
      this.attempt(2, cycles, script) ??
      [0, 3].reduce<Counterexample | undefined>(
        (found, seed) => found ?? this.attempt(seed, cycles, { ...script, wants: [] }),
        undefined,
      )
    );
  }

  private attempt(
    seed: number,
    cycles: number,
    script?: Script,
    silence = USUAL_SILENCE,
  ): Counterexample | undefined {
    const { machine, runner, charges } = this;
    const constants = [...this.constants];
    const stimulus = (length: number): Stimulus =>
      this.charged(randomStimulus(machine, seed, length, constants, script), charges);
    const run = runner.run({ ...stimulus(cycles), silence });
    const { starved } = charges;
    const served = run.events.findLast(({ gate }) => gate === starved)?.cycle ?? -1;
    const isStarving =
      starved !== undefined &&
      (run.stuck !== undefined || (run.cycles >= 200 && served < run.cycles / 4)) &&
      runner.isShut(starved);
    const fault = judge(
      machine.subject,
      run,
      this.allowances,
      isStarving ? charges : { ...charges, starved: undefined },
      this.decider.poll,
    );
    if (fault === 'undecided') this.undecided++;
    if (typeof fault !== 'object') return undefined;
    const shown = Math.min(run.cycles, fault.cycle + EPILOGUE);
    return {
      ...fault,
      cycles: shown,
      events: run.events.filter(({ cycle }) => cycle <= fault.cycle),
      replay: (onCycle) => void runner.run({ ...stimulus(cycles), cycles: shown }, onCycle),
    };
  }

  /** A gate that may be starved is always wanted, and for the second half of the run it has no rival input. */
  private charged(stimulus: Stimulus, { starved }: Charges): Stimulus {
    if (starved === undefined) return stimulus;
    const { gates } = this.machine.subject;
    const wants: Stimulus['wants'] = (gate, cycle) =>
      gate === starved ||
      ((cycle < stimulus.cycles / 2 || gates[gate].direction === 'output' || cycle % 32 === 0) &&
        stimulus.wants(gate, cycle));
    return { ...stimulus, prompt: false, wants };
  }
}
