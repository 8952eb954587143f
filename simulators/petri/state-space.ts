import { isTimed, type PetriNet } from '../../spec/petri/net.js';
import { LinearClasses } from './linear-classes.js';
import { MarkingSpace, type NetSpace } from './space.js';
import { StrongClasses } from './strong-classes.js';

/** Linear classes, or strong ones if the net has priorities or they are asked for. */
export function netSpace(net: PetriNet, { strong = false } = {}): NetSpace {
  if (!isTimed(net)) return new MarkingSpace(net);
  return strong || net.priorities.length > 0 ? new StrongClasses(net) : new LinearClasses(net);
}
