import { runOn } from './graphs.js';

export const sim = (text, script, options = {}) =>
  runOn('timed sim', { 'm.atlantif': text }, { script, ...options });
export const check = (text, options = {}) => runOn('check', { 'm.atlantif': text }, options);
export const verdicts = async (result) => (await result).summary.properties.map(({ verdict }) => verdict);
export const ctrl = (text, formula) =>
  runOn('check', { 'm.atlantif': text, 'f.ctrl': formula }, { formula: 'f.ctrl' });
export const reason = async (result) => (await result).summary.refusal?.reason;
export const messages = async (result) => (await result).diagnostics.map(({ message }) => message).join('\n');

/** One unit, with a gate of each kind to itself. */
export const alone = (body, { head = '', time = 'dense' } = {}) => `module M is ${time} time ${head}
  sync G is U end sync sync H: hidden is U end sync sync Now: urgent is U end sync sync S: silent is U end sync
  init U unit U is ${body} end unit end module`;
export const pair = (a, b, { syncs = 'sync G is A and B end sync', time = 'dense' } = {}) =>
  `module M is ${time} time ${syncs} init A, B unit A is ${a} end unit unit B is ${b} end unit end module`;
