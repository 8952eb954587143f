import { expect, test } from 'vitest';
import { readFileSync } from 'node:fs';
import { Interpreter } from '../../simulators/process/interpreter.js';
import { loadSystem } from '../../jobs/circuit/load.js';
import { Diagnostics } from '../../spec/diagnostics.js';
import { Source } from '../../spec/source.js';
import { Random } from '../../spec/random.js';

test.each(['bus', 'crossed-links', 'arbiter', 'queue', 'distance', 'dma', 'uart'])(
  'along a walk of %s.lotos, the moves on one gate are those among all moves',
  (name) => {
    const source = new Source(name, readFileSync(`examples/${name}.lotos`, 'utf8'));
    const system = loadSystem(new Diagnostics(source), { top: undefined, param: [] });
    const interpreter = new Interpreter(system);
    const random = new Random(1);
    const after = (move) => move.next(move.values.map((value) => value ?? 1n));
    const outcome = (move) => [move.values, interpreter.codec.encode(after(move)).join()];
    for (let step = 0, term = interpreter.terms.initial(); step < 40; step++) {
      const directed = system.top.gates.map((_, gate) => interpreter.movesOn(term, gate).map(outcome));
      const moves = interpreter.moves(term);
      expect(directed).toEqual(
        system.top.gates.map((_, gate) => moves.filter((move) => move.gate === gate).map(outcome)),
      );
      term = moves.length > 0 ? after(random.pick(moves)) : interpreter.terms.initial();
    }
  },
);
