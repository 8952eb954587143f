// What a CTRL formula can read in a module's state.
import { INACTIVE, type Configuration } from '../../simulators/atlantif/system.js';
import type { Compound, Module, Type, Value } from '../../spec/atlantif/module.js';
import type { PackedState, Proposition } from '../../spec/lts/state-space.js';

const widthOf = (largest: number): number =>
  Math.max(1, Math.ceil(Math.log2(Math.min(largest, 2 ** 53) + 1)));

/** A unit is 0 while it is stopped, so its bare name tells whether it is active. */
export function propositionsOf(
  module: Module,
  configurationOf: (state: PackedState) => Configuration,
): Proposition[] {
  return module.units.flatMap(({ name, index, states, variables }): Proposition[] => {
    const current = (state: PackedState): number => configurationOf(state).states[index];
    const members = ['stopped', ...states.map((each) => each.name)];
    return [
      { name, width: widthOf(states.length), members, read: (state) => BigInt(current(state) - INACTIVE) },
      ...states
        .map((own, at): Proposition => ({
          name: `${name}.${own.name}`,
          width: 1,
          read: (state) => BigInt(current(state) === at),
        }))
        // A variable of the same name wins, since the state can also be asked for as `Unit = State`.
        .filter((_, at) => !variables.some((variable) => variable.name === states[at].name)),
      ...variables.flatMap((variable) =>
        partsOf(
          `${name}.${variable.name}`,
          variable.type,
          (state) => configurationOf(state).store[variable.index],
          [],
        ),
      ),
    ];
  });
}

function partsOf(
  name: string,
  type: Type,
  valueIn: (state: PackedState) => Value | undefined,
  within: readonly Type[],
): Proposition[] {
  const read = (state: PackedState): bigint | undefined => {
    const value = valueIn(state);
    return value === undefined
      ? undefined
      : BigInt(typeof value === 'object' ? (value as Compound).head!.index : value);
  };
  const compound = (state: PackedState): Compound | undefined => valueIn(state) as Compound | undefined;
  switch (type.kind) {
    case 'bool':
      return [{ name, width: 1, read }];
    case 'float':
      return [
        {
          name,
          width: 1,
          read: () => undefined,
          refusal: 'is a float, and formulas read only whole numbers',
        },
      ];
    case 'int': {
      const signed = type.low < 0;
      return [{ name, width: widthOf(Math.max(type.high, -type.low)) + Number(signed), signed, read }];
    }
    case 'array':
      return Array.from({ length: type.length }, (_, at) =>
        partsOf(`${name}[${at}]`, type.element, (state) => compound(state)?.items[at], within),
      ).flat();
    case 'data': {
      const members = type.constructors.map((each) => each.name);
      const fields = new Map(
        type.constructors
          .flatMap((each) => each.fields)
          .flatMap((field) => (field.name ? [[field.name, field.type]] : [])),
      );
      const inner = [...(within.includes(type) ? [] : fields)].flatMap(([field, own]) => {
        const fieldIn = (state: PackedState): Value | undefined => {
          const whole = compound(state);
          return whole?.items[whole.head!.fields.findIndex((each) => each.name === field)];
        };
        return partsOf(`${name}.${field}`, own, fieldIn, [...within, type]);
      });
      return [{ name, width: widthOf(members.length - 1), members, read }, ...inner];
    }
  }
}
