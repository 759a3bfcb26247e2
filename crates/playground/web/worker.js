// Runs the engine off the main thread. The first message is the compiled module, and each later one
// is a request as JSON.

/**
 * @typedef {object} Exports
 * @property {WebAssembly.Memory} memory
 * @property {(length: number) => number} reserve
 * @property {() => number} answer
 * @property {() => number} buffer
 */

/** @type {Promise<WebAssembly.Instance> | undefined} */
let instance;

/**
 * @param {Exports} engine
 * @param {string} request
 * @returns {import("./protocol").Reply}
 */
function ask(engine, request) {
  const bytes = new TextEncoder().encode(request);
  // An address comes back as a signed number. Any call may replace the memory's buffer.
  const address = engine.reserve(bytes.length) >>> 0;
  new Uint8Array(engine.memory.buffer, address, bytes.length).set(bytes);
  const length = engine.answer();
  const reply = new Uint8Array(engine.memory.buffer, engine.buffer() >>> 0, length);
  return JSON.parse(new TextDecoder().decode(reply));
}

addEventListener("message", async ({ data }) => {
  if (!instance) {
    instance = WebAssembly.instantiate(/** @type {WebAssembly.Module} */ (data));
    return;
  }
  try {
    postMessage(ask(/** @type {Exports} */ ((await instance).exports), data));
  } catch (error) {
    const message = `the engine stopped, most likely for want of memory (${error})`;
    postMessage({ failure: { message, operand: null, span: null }, crashed: true });
  }
});
