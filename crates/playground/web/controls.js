// The controls that hold the state. Each is named after its key. A control keeps only values that it
// can show, so writing the state of a link and reading it back leaves nothing unknown in it.

import { complete, isKey } from "./state.js";

/** @import { State } from "./state.js" */

/** @returns {(HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement)[]} */
function controls() {
  return [...document.querySelectorAll("input"), ...document.querySelectorAll("select"), ...document.querySelectorAll("textarea")];
}

/**
 * @param {Element} control
 * @returns {control is HTMLInputElement & { type: "radio" | "checkbox" }}
 */
function isTicked(control) {
  return control instanceof HTMLInputElement && ["radio", "checkbox"].includes(control.type);
}

/** @returns {State} */
export function readControls() {
  /** @type {Partial<State>} */
  const given = {};
  for (const control of controls()) {
    // The boxes of one name each add their letter, as the flags do.
    if (isKey(control.name) && (!isTicked(control) || control.checked)) {
      given[control.name] = (given[control.name] ?? "") + control.value;
    }
  }
  return complete(given);
}

/** @param {Partial<State>} changes */
export function writeControls(changes) {
  const defaults = complete({});
  for (const control of controls()) {
    const { name } = control;
    if (!isKey(name) || changes[name] === undefined) continue;
    if (isTicked(control)) {
      const known = controls().some((other) => other.name === name && other.value === changes[name]);
      const chosen = known ? changes[name] : defaults[name];
      control.checked = control.type === "radio" ? control.value === chosen : changes[name].includes(control.value);
    } else {
      control.value = changes[name];
      if (control instanceof HTMLSelectElement && control.selectedIndex < 0) control.value = defaults[name];
    }
  }
}
