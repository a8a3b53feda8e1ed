declare module '*.wasm' {
  /** A Uint8Array in fact, which Emscripten takes although its types ask for a buffer. */
  const bytes: ArrayBuffer;
  export default bytes;
}
