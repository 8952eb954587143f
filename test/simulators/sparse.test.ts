import { expect, test } from 'vitest';
import { compileNetlist } from '../../simulators/netlist/compile.js';
import { compileSparse } from '../../simulators/netlist/sparse.js';
import { flatten } from '../../spec/netlist/flatten.js';
import { Random } from '../../spec/random.js';
import { designOf } from '../support/circuits.js';
import { randomOptions, randomSpecification } from '../support/random-specification.js';

test.each(Array.from({ length: 25 }, (_, i) => i + 1))(
  'both forms of the simulator agree on every signal of circuit %i',
  (seed) => {
    const module = flatten(designOf(randomSpecification(seed), randomOptions(seed)).rtl.module);
    const forms = [compileNetlist(module), compileSparse(module)];
    const random = new Random(seed);
    const place = (form, signal) => (signal.width > 32 ? form.wide : form.narrow);
    const set = (signal, value) =>
      forms.forEach(
        (form) => (place(form, signal)[form.index.get(signal)] = signal.width > 32 ? value : Number(value)),
      );
    const signals = [...module.registers, ...module.wires].map(({ signal }) => signal);
    for (const { signal, resetValue } of module.registers) set(signal, resetValue.value);
    for (let cycle = 0; cycle < 150; cycle++) {
      for (const { signal, direction } of module.ports)
        if (direction === 'input') set(signal, random.bits(signal.width));
      const [dense, sparse] = forms.map((form) => {
        form.settle();
        return `${signals.map((signal) => place(form, signal)[form.index.get(signal)])} ${form.clock()}`;
      });
      expect(sparse).toBe(dense);
    }
  },
);
