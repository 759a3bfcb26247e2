// The view that compares two languages.

import { make, part } from "./dom.js";
import { Refusal } from "./engine.js";
import { source } from "./state.js";

/** @import { Engine } from "./engine.js" */
/** @import { Witness } from "./protocol" */
/** @import { State } from "./state.js" */

const KINDS = ["Only A accepts", "Only B accepts", "Both accept"];

/**
 * @param {Witness} witness
 * @returns {HTMLElement}
 */
function shown({ text, quoted }) {
  return make("code", "witness", text ? quoted : '"" (ε)');
}

/**
 * @param {(Witness | null)[]} witnesses
 * @returns {string}
 */
function relation([onlyFirst, onlySecond, both]) {
  if (!onlyFirst && !onlySecond) return "A = B";
  if (!onlyFirst) return "A ⊂ B: B accepts all that A does, and more.";
  if (!onlySecond) return "A ⊃ B: A accepts all that B does, and more.";
  return both ? "They overlap, and neither holds the other." : "A ∩ B = ∅: they have no string in common.";
}

/**
 * @param {Witness | null} witness
 * @param {number} kind
 * @returns {HTMLElement}
 */
function tile(witness, kind) {
  const box = make("div", "tile", make("h3", "", KINDS[kind]), witness ? shown(witness) : make("span", "faint", "no string"));
  if (witness) {
    const button = make("button", "link", "Step through A");
    button.dataset.input = witness.quoted === `"${witness.text}"` ? witness.text : witness.quoted;
    box.append(button);
  }
  return box;
}

/**
 * The verdict comes first. It is found at once even where the rest would take long.
 * @param {Engine} engine
 * @param {State} state
 * @returns {Promise<string[][]>} The notes on each input.
 */
export async function showComparison(engine, state) {
  const sources = [source(state, 0), source(state, 1)];
  const { difference, inFirst, notes } = await engine.ask("compare", { sources });
  const reason = difference ? [`Only ${inFirst ? "A" : "B"} accepts `, shown(difference)] : ["Both accept the same strings"];
  const badge = make("span", `badge ${difference ? "no" : "yes"}`, difference ? "Different" : "Equal");
  part("verdict").replaceChildren(badge, " ", make("span", "", ...reason));
  for (const id of ["relation", "witnesses", "product"]) part(id).replaceChildren();
  try {
    const { witnesses, steps } = await engine.ask("relate", { sources });
    part("relation").textContent = relation(witnesses);
    part("witnesses").replaceChildren(...witnesses.map(tile));
    part("product").textContent = steps.join("\n");
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    part("relation").textContent = `No more can be said: ${error.message}.`;
  }
  return notes;
}
