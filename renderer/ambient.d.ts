/** Set by the preload script. */
declare const weft: import('../main/bridge.js').Bridge;

declare module '*?worker' {
  const start: new () => Worker;
  export default start;
}
