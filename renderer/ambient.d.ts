/** Set by the preload script. */
declare const weft: import('../main/bridge.js').Bridge;
