// The view for someone who is learning the theory: an automaton's picture, table and working, and a
// string that steps through it.

import { counted, find, make, part, reveal } from "./dom.js";
import { source } from "./state.js";

/** @import { Engine } from "./engine.js" */
/** @import { Answers, Subject } from "./protocol" */
/** @import { State } from "./state.js" */

/** A picture is scaled to its box within these bounds. Below the first its text cannot be read. */
const LEAST_SCALE = 0.68;
const MOST_SCALE = 1.2;

/** The symbols that the tape shows on each side of its head. */
const TAPE_REACH = 100;

/** @type {Record<string, string>} */
const EXTENSIONS = { table: "txt", mermaid: "mmd", tikz: "tex", rust: "rs" };

/** @type {Record<string, string>} */
const WORKING = { nfa: "ε-closures", dfa: "Subset construction", min: "Table filling" };

/** The automaton that is on show. A step through a string need not draw it again. */
let drawn = { key: "", notes: /** @type {string[]} */ ([]) };

/**
 * @param {State} state
 * @returns {Subject}
 */
function subjectOf(state) {
  return { source: source(state, 0), stage: state.stage, trim: state.dead === "hide" };
}

/**
 * The symbols of the string to run. One in double quotes is a JSON string, so it can hold anything.
 * @param {string} input
 * @returns {string[]}
 */
export function symbolsOf(input) {
  try {
    return [...(input.startsWith('"') ? String(JSON.parse(input)) : input)];
  } catch {
    return [...input];
  }
}

/**
 * How many symbols have been read.
 * @param {State} state
 * @returns {number}
 */
export function position(state) {
  return Math.min(Math.max(Number.parseInt(state.at) || 0, 0), symbolsOf(state.input).length);
}

/**
 * @param {Engine} engine
 * @param {State} state
 * @returns {Promise<string[][]>} The notes on each input.
 */
export async function showAutomaton(engine, state) {
  const subject = subjectOf(state);
  const key = JSON.stringify(subject);
  if (drawn.key !== key) {
    const shown = await engine.ask("show", { subject });
    const kind = shown.deterministic ? "DFA" : shown.rows[0].at(-1) === "ε" ? "ε-NFA" : "NFA";
    const alphabet = shown.alphabet === "[\\s\\S]" ? "all of Unicode" : shown.alphabet;
    const dead = shown.hidden.length > 1 ? "dead states" : `dead state ${shown.hidden[0]}`;
    const without = shown.hidden.length > 0 ? `, without its ${dead}` : "";
    const summary = `${kind} of ${counted(shown.states, "state")} over ${alphabet}${without}`;
    part("summary").textContent = summary;
    part("picture").replaceChildren(picture(shown.picture, summary));
    part("table").replaceChildren(...table(shown));
    part("steps-title").textContent = WORKING[state.stage];
    part("steps").textContent = shown.steps.join("\n") || "There are no ε-moves, so each state is its own closure.";
    part("caveat").replaceChildren();
    drawn = { key, notes: shown.notes };
  }
  const [symbols, at] = [symbolsOf(state.input), position(state)];
  const run = await engine.ask("trace", { subject, input: symbols.join(""), at });
  showTape(symbols, at);
  showRun(run, symbols.length - at);
  return [drawn.notes];
}

/**
 * @param {string | null} source The engine's SVG, in which it has escaped every name and label.
 * @param {string} summary
 * @returns {Element}
 */
function picture(source, summary) {
  if (!source) return make("p", "aside", "This automaton is too large to draw here. Graphviz can draw its download.");
  const svg = find("svg", SVGSVGElement, new DOMParser().parseFromString(source, "image/svg+xml"));
  const [width, height] = ["width", "height"].map((name) => Number(svg.getAttribute(name)));
  svg.setAttribute("role", "img");
  svg.setAttribute("aria-label", `${summary}. The transition table below has its moves.`);
  svg.style.minWidth = `${width * LEAST_SCALE}px`;
  svg.style.maxWidth = `min(${width * MOST_SCALE}px, var(--room) * ${width / height})`;
  return svg;
}

/**
 * @param {Answers["show"]} shown
 * @returns {HTMLElement[]}
 */
function table({ rows: [header, ...rows], states }) {
  const head = make("tr", "", ...header.map((heading) => make("th", "", heading.trim())));
  const body = rows.map(([first, ...cells]) => {
    const marks = make("span", "marks", first.slice(0, 3).replace("->", "→").replaceAll(" ", ""));
    const name = Object.assign(make("th", "", marks, first.slice(3)), { scope: "row" });
    return make("tr", "", name, ...cells.map((cell) => make("td", ["-", "{}"].includes(cell) ? "faint" : "", cell)));
  });
  const more = rows.length < states ? [make("p", "aside", `The first ${rows.length} rows are shown.`)] : [];
  return [make("table", "", make("thead", "", head), make("tbody", "", ...body)), ...more];
}

/**
 * @param {string[]} symbols
 * @param {number} at
 */
function showTape(symbols, at) {
  const first = Math.max(0, at - TAPE_REACH);
  const cells = symbols.slice(first, at + TAPE_REACH).map((symbol, index) => {
    const read = first + index + 1;
    const shown = symbol === " " ? "␣" : /\p{C}/u.test(symbol) ? JSON.stringify(symbol).slice(1, -1) : symbol;
    const cell = make("span", read === at ? "read last" : read < at ? "read" : "", shown);
    cell.dataset.at = String(read);
    return cell;
  });
  part("tape").replaceChildren(...(cells.length ? cells : [make("em", "aside", "ε, the empty string")]));
  reveal(part("tape"), part("tape").querySelector(".last") ?? cells[0]);
  for (const [id, done] of /** @type {const} */ ([["rewind", 0], ["back", 0], ["forward", symbols.length], ["finish", symbols.length]])) {
    // A disabled button would drop the focus of someone who is stepping by keyboard.
    part(id).setAttribute("aria-disabled", String(at === done));
  }
}

/**
 * @param {Answers["trace"]} run
 * @param {number} left The symbols that are still to be read.
 */
function showRun(run, left) {
  const active = new Set(run.active);
  const taken = new Set(run.arrows.map(String));
  for (const states of [part("picture").querySelectorAll(".state"), part("table").querySelectorAll("tbody tr")]) {
    states.forEach((state, index) => state.classList.toggle("active", active.has(index)));
  }
  for (const arrow of part("picture").querySelectorAll("[data-from]")) {
    arrow.classList.toggle("active", taken.has(`${arrow.getAttribute("data-from")},${arrow.getAttribute("data-to")}`));
  }
  reveal(part("picture"), part("picture").querySelector(".state.active"));
  const names = run.names.join(", ") + (run.names.length < active.size ? ", …" : "");
  const where = active.size ? ["In ", make("code", "", names)] : ["In no live state"];
  const verdict = run.accepted ? "Accepted" : run.stray ? `Rejected: ${run.stray} is not in Σ` : "Rejected";
  const badge = left ? make("span", "badge", `${counted(left, "symbol")} to go`) : make("span", `badge ${run.accepted ? "yes" : "no"}`, verdict);
  part("run").replaceChildren(badge, " ", make("span", "", ...where));
}

/**
 * Saves the automaton that is on show.
 * @param {Engine} engine
 * @param {State} state
 */
export async function download(engine, state) {
  const { text, caveat } = await engine.ask("export", { subject: subjectOf(state), format: state.format });
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  Object.assign(make("a", ""), { href, download: `${state.stage}.${EXTENSIONS[state.format] ?? state.format}` }).click();
  // The browser reads the address some time after the click.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  part("caveat").replaceChildren(...(caveat ? [make("p", "note", `${caveat}. The field Σ can leave those out.`)] : []));
}
