// The LOTOS/HD check: the rules that make a specification synthesisable. docs/language.md lists them by name.
import type { Diagnostics } from '../../spec/diagnostics.js';
import type { Behaviour, BehaviourOf, System } from '../../spec/process/model.js';
import { childrenOf } from '../../spec/process/syntax.js';
import type { Span } from '../../spec/source.js';
import type { CallGraph } from './calls.js';
import { preorder, type Region, type VisibleGate } from './flow.js';

type Rule =
  | 'one direction'
  | 'one shape'
  | 'free inputs'
  | 'decided choice'
  | 'defined values'
  | 'input interrupts'
  | 'tail recursion';

export function refuse(
  diagnostics: Diagnostics,
  span: Span,
  rule: Rule,
  message: string,
  hint: string,
): void {
  diagnostics.error(span, `${message} (LOTOS/HD rule: ${rule})`, hint);
}

/** Where a behaviour stands: anywhere, first in an unguarded alternative, or first in an interrupt handler. */
type Position = 'plain' | 'alternative' | 'handler';

interface GateUse {
  readonly node: BehaviourOf<'action'>;
  readonly position: Position;
}

const HIDDEN = -1;

/** Reports what breaks a rule, and gives each visible gate its direction. */
export function checkSubset({ top }: System, calls: CallGraph, diagnostics: Diagnostics): VisibleGate[] {
  const uses = top.gates.map((): GateUse[] => []);
  const entered = new Set<string>();
  let warned = false;
  const pending: [Behaviour, readonly number[], Position][] = [[top.body, [...top.gates.keys()], 'plain']];
  for (const [node, gates, position] of pending) {
    const gateOf = (slot: number): number => gates[slot] ?? HIDDEN;
    if (node.kind === 'action' && gateOf(node.gate) !== HIDDEN)
      uses[gateOf(node.gate)].push({ node, position });
    else checkPosition(node, position, diagnostics);
    if (node.kind === 'parallel' && !warned && [node.left, node.right].every((side) => calls.mayLoop(side))) {
      warned = true;
      const hint =
        'a stalled output or a wait in one holds up the others; --control concurrent gives each its own, where it can';
      diagnostics.warning(node.span, 'these parallel processes take turns in one controller', hint);
    }
    if (node.kind === 'call') {
      const actuals = node.actuals.map(gateOf);
      const key = `${node.callee.body.id} ${position} ${actuals.join()}`;
      if (!entered.has(key)) pending.push([node.callee.body, actuals, position]);
      entered.add(key);
    }
    childrenOf<Behaviour>(node).forEach((child, i) =>
      pending.push([child, gates, positionOfChild(node, i, position)]),
    );
  }
  checkRecursion(top, calls, diagnostics);
  return top.gates.map((gate, i) =>
    describeGate(
      gate,
      uses[i].sort((a, b) => a.node.span.start - b.node.span.start),
      diagnostics,
    ),
  );
}

function positionOfChild({ kind }: Behaviour, child: number, position: Position): Position {
  if (kind === 'choice') return position === 'handler' ? position : 'alternative';
  if (kind === 'disable') return child === 1 ? 'handler' : position;
  return kind === 'hide' || kind === 'let' || kind === 'parallel' || (kind === 'enable' && child === 0)
    ? position
    : 'plain';
}

function checkPosition({ kind, span }: Behaviour, position: Position, diagnostics: Diagnostics): void {
  if (kind === 'sum') {
    refuse(
      diagnostics,
      span,
      'defined values',
      'a circuit cannot choose a value freely',
      "compute the value with 'let', or read it from a gate",
    );
  } else if (position === 'handler' && ['action', 'internal', 'wait', 'exit', 'guard'].includes(kind)) {
    const hint = "begin the handler with an input on a visible gate, as in '[> abort; …'";
    refuse(diagnostics, span, 'input interrupts', 'an interrupt must come from outside the circuit', hint);
  } else if (position === 'alternative' && ['internal', 'wait', 'exit'].includes(kind)) {
    const hint =
      kind === 'wait'
        ? "for a time-out, write '(wait n; …) [> g ?x:T; …'"
        : "give the alternative a guard: '[condition] -> …'";
    refuse(diagnostics, span, 'decided choice', 'nothing decides when this alternative is taken', hint);
  }
}

function checkRecursion(top: System['top'], calls: CallGraph, diagnostics: Diagnostics): void {
  for (const process of new Set([top, ...calls.reachableFrom(top)])) {
    for (const { node, under } of calls.sitesIn(process)) {
      if (!under || !calls.reachableFrom(node.callee).has(process)) continue;
      const [place, hint] = {
        parallel: [
          'inside a parallel operator',
          `end both sides with 'exit' and call afterwards: '(… ||| …) >> ${node.callee.name}'`,
        ],
        enable: [
          "on the left of '>>'",
          'pass what is left to do as a parameter, and make the call the last thing',
        ],
        disable: [
          "on the left of '[>'",
          "move the loop into a process of its own and interrupt that: 'Loop [> …'",
        ],
      }[under.kind];
      refuse(
        diagnostics,
        node.span,
        'tail recursion',
        `this call comes back to '${process.name}' ${place}, so the state would grow for ever`,
        hint,
      );
    }
  }
}

function describeGate(
  gate: System['top']['gates'][number],
  uses: readonly GateUse[],
  diagnostics: Diagnostics,
): VisibleGate {
  const { name, level } = gate;
  const lineOf = ({ node }: GateUse): number => diagnostics.source.position(node.span.start).line;
  const [first] = uses;
  const interrupts = uses.some(({ position }) => position === 'handler');
  const types = first?.node.offers.map(({ type }) => type) ?? gate.signatures[0] ?? [];
  const isInput =
    gate.declaredInput ||
    (types.length > 0 ? first?.node.offers[0].receive : uses.some(({ position }) => position !== 'plain'));
  if (!first) diagnostics.warning(gate.span, `gate '${name}' is never used`, 'remove it from the gate list');

  for (const { node, position } of uses) {
    const { offers, span, predicate } = node;
    const report = (rule: Rule, message: string, hint: string): void =>
      refuse(diagnostics, span, rule, message, hint);
    if (offers.length !== types.length) {
      report(
        'one shape',
        `gate '${name}' carries a different number of values on line ${lineOf(first)}`,
        'offer the same values each time, or use two gates',
      );
    } else if (offers.some(({ receive }) => Boolean(receive) !== Boolean(isInput))) {
      const other = node === first.node || gate.declaredInput ? '' : ` (see line ${lineOf(first)})`;
      report(
        'one direction',
        `visible gate '${name}' is used both as an input and as an output${other}`,
        `use two gates, such as '${name}_in' and '${name}_out'`,
      );
    } else if (level && types.length === 0) {
      report(
        'one shape',
        `level gate '${name}' carries no value`,
        `write '${name} !true', or sample it with '${name} ?x:bool'`,
      );
    } else if (isInput && predicate) {
      report(
        'free inputs',
        'a circuit cannot refuse an input for its value',
        `receive it and then test it: '${name} ?x:T; ([…] -> … [] […] -> …)'`,
      );
    } else if (position === 'handler' && (!isInput || level)) {
      report(
        'input interrupts',
        'an interrupt handler must begin with an input that has a handshake',
        "begin it with one, as in '[> abort; …'",
      );
    } else if (position === 'alternative' && (level || (!isInput && !predicate))) {
      const message = `an unguarded choice cannot offer ${level ? 'a level gate' : 'an output'}, since ${level ? 'it never waits' : 'valid may not wait for ready'}`;
      report('decided choice', message, "give the alternative a guard: '[condition] -> …'");
    }
  }
  return {
    ...gate,
    level: level && types.length > 0,
    direction: isInput ? 'input' : 'output',
    types,
    interrupts,
  };
}

/** An interrupt takes back an output that is on offer, which AXI forbids. */
export function warnOfWithdrawals(
  regions: readonly Region[],
  gates: readonly VisibleGate[],
  diagnostics: Diagnostics,
): void {
  for (const { root, interrupts } of regions) {
    for (const { events, end } of preorder(root)) {
      const arms = end.kind === 'select' ? end.arms.map(({ event }) => event) : [];
      const interrupt = interrupts[0]?.event ?? arms[0];
      for (const { kind, gate } of interrupts.length > 0 ? [...events, ...arms] : arms) {
        if (kind !== 'output' || gates[gate].level) continue;
        const hint = "AXI does not allow that; if the receiver needs it, move the output out of the '[>'";
        diagnostics.warning(
          interrupt.span,
          `this interrupt can withdraw an offer on '${gates[gate].name}' before it is taken`,
          hint,
        );
      }
    }
  }
}
