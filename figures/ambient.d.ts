// The part of WaveDrom that Weft uses; the package has no types of its own.
declare module 'wavedrom' {
  export type OnmlAttributes = Record<string, string | number>;
  /** An element as an array: its name, perhaps its attributes, then its children. */
  export type Onml = [name: string, ...rest: (OnmlAttributes | Onml | string | number)[]];

  const wavedrom: {
    waveSkin: { default: Onml };
    /** The result has passed WaveDrom's own sanitiser. */
    renderAny(index: number, source: object, skins: { default: Onml }): Onml;
  };
  export default wavedrom;
}
