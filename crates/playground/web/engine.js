// The page's side of the worker. WebAssembly cannot be interrupted, so to cancel is to end the
// worker. The next question starts another from the module that is already compiled.

/** @import { Answers, Failure, Questions, Reply } from "./protocol" */

/** The engine has refused a question. */
export class Refusal extends Error {
  /** @param {Failure} failure */
  constructor(failure) {
    super(failure.message);
    this.failure = failure;
  }
}

/** A question was cancelled before its answer came. */
export class Cancelled extends Error {}

export class Engine {
  /** @type {Worker | undefined} */
  #worker;
  /** @type {{ resolve: (reply: Reply) => void, reject: (error: Error) => void }[]} */
  #waiting = [];
  #module;

  /** @param {WebAssembly.Module} module */
  constructor(module) {
    this.#module = module;
  }

  /**
   * Loads the module. It is not compiled as a stream, which would need the host to know its type.
   * @returns {Promise<Engine>}
   */
  static async load() {
    const response = await fetch(new URL("nerode.wasm", import.meta.url));
    if (!response.ok) throw new Error(`nerode.wasm could not be fetched (${response.status})`);
    return new Engine(await WebAssembly.compile(await response.arrayBuffer()));
  }

  /**
   * @template {keyof Questions} Kind
   * @param {Kind} kind
   * @param {Questions[Kind]} question
   * @returns {Promise<Answers[Kind]>}
   */
  async ask(kind, question) {
    const worker = (this.#worker ??= this.#start());
    // Half of a surrogate pair is no character to the engine. Its stand-in has the same length.
    const request = JSON.stringify({ [kind]: question }, (_, value) =>
      typeof value === "string" ? value.replace(/\p{Surrogate}/gu, "\uFFFD") : value,
    );
    /** @type {Reply} */
    const reply = await new Promise((resolve, reject) => {
      this.#waiting.push({ resolve, reject });
      worker.postMessage(request);
    });
    if ("value" in reply) return /** @type {Answers[Kind]} */ (reply.value);
    if (reply.crashed) this.cancel();
    throw new Refusal(reply.failure);
  }

  /** @param {Error} reason What the questions that are waiting fail with. */
  cancel(reason = new Cancelled()) {
    this.#worker?.terminate();
    this.#worker = undefined;
    for (const { reject } of this.#waiting.splice(0)) reject(reason);
  }

  /** @returns {Worker} */
  #start() {
    const worker = new Worker(new URL("worker.js", import.meta.url));
    worker.onmessage = ({ data }) => {
      if (worker === this.#worker) this.#waiting.shift()?.resolve(data);
    };
    worker.onerror = () => this.cancel(new Error("the engine's worker could not be started"));
    worker.postMessage(this.#module);
    return worker;
  }
}
