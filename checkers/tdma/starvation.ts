import { atMost } from '../../solvers/dbm.js';
import { renumbered } from './configuration.js';
import { ageAt, type Finding } from './findings.js';
import type { Semantics } from './semantics.js';
import type { ZoneNode } from './zone-graph.js';
import { guarded, successor } from './zones.js';

const STEPS = { least: 2000, perTurn: 40, most: 50_000 };

/**
 * Looks, depth first and briefly, for a run on which a blocked port does not move until its head is past the
 * horizon. The main search would find that too, but only by taking every other state to the horizon with it.
 */
export function findStarvation(
  semantics: Semantics,
  start: ZoneNode,
  port: number,
  horizon: number,
): Finding | undefined {
  const stack = [start];
  let budget = STEPS.least + (STEPS.perTurn * horizon) / semantics.turn;
  if (budget > STEPS.most) return undefined;
  for (let node = stack.pop(); node && budget-- > 0; node = stack.pop()) {
    // The last step, and so the first to be taken further, is the one that lets a turn pass.
    for (const [index, step] of semantics.steps(node.configuration, node.zone).entries()) {
      const { event } = step;
      const enabled = event.kind === 'start' && event.port === port ? undefined : guarded(node.zone, step);
      if (!enabled) continue;
      const age = ageAt(enabled, step.at, node.configuration.ports[port].packets[0].sent);
      if (event.kind === 'turn' && age.bound > atMost(horizon)) return { node, step, age };
      stack.push({
        configuration: renumbered(step.next),
        zone: successor(enabled, step),
        parent: node,
        step: index,
        isCovered: false,
      });
    }
  }
  return undefined;
}
