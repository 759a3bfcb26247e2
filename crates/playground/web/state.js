// Everything that the user has set, and the link that holds it. The state is in the fragment, which
// a browser sends to no server.

/** @import { Source } from "./protocol" */

const DEFAULTS = {
  view: "match",
  pattern: "",
  dialect: "standard",
  flags: "",
  text: "",
  alphabet: "",
  scope: "whole",
  stage: "nfa",
  dead: "hide",
  input: "",
  at: "0",
  format: "svg",
  pattern2: "",
  dialect2: "standard",
  flags2: "",
};

/** @typedef {typeof DEFAULTS} State */
/** @typedef {keyof State} Key */

const KEYS = /** @type {Key[]} */ (Object.keys(DEFAULTS));

/** The keys of the two inputs. */
export const OPERANDS = /** @type {const} */ ([
  { pattern: "pattern", dialect: "dialect", flags: "flags" },
  { pattern: "pattern2", dialect: "dialect2", flags: "flags2" },
]);

/**
 * @param {Partial<State>} given
 * @returns {State}
 */
export function complete(given) {
  return { ...DEFAULTS, ...given };
}

/**
 * @param {string} name
 * @returns {name is Key}
 */
export function isKey(name) {
  return Object.hasOwn(DEFAULTS, name);
}

/**
 * @param {State} state
 * @returns {string}
 */
export function toFragment(state) {
  const changed = KEYS.filter((key) => key === "pattern" || state[key] !== DEFAULTS[key]);
  return `#${new URLSearchParams(changed.map((key) => [key, state[key]]))}`;
}

/**
 * @param {string} fragment
 * @returns {State | undefined} Nothing if the fragment holds no state.
 */
export function fromFragment(fragment) {
  const given = [...new URLSearchParams(fragment.slice(1))].filter(([key]) => isKey(key));
  return given.length ? complete(Object.fromEntries(given)) : undefined;
}

/**
 * @param {string} dialect
 * @returns {boolean}
 */
export function hasFlags(dialect) {
  return ["standard", "pcre", "perl"].includes(dialect);
}

/**
 * One of the two inputs, as the engine takes it.
 * @param {State} state
 * @param {0 | 1} index
 * @returns {Source}
 */
export function source(state, index) {
  const keys = OPERANDS[index];
  const dialect = state[keys.dialect];
  return {
    text: state[keys.pattern],
    dialect,
    flags: hasFlags(dialect) ? state[keys.flags] : "",
    alphabet: state.alphabet,
    search: state.scope === "search",
  };
}
