// Joins the controls, the link, the engine and the three views.

import { download, position, showAutomaton, symbolsOf } from "./automata.js";
import { showComparison } from "./compare.js";
import { readControls, writeControls } from "./controls.js";
import { find, make, part, sentence } from "./dom.js";
import { Cancelled, Engine, Refusal } from "./engine.js";
import { EXAMPLES } from "./examples.js";
import { clearMatches, showMatches } from "./match.js";
import { Operand } from "./operand.js";
import { complete, fromFragment, toFragment } from "./state.js";

/** @import { State } from "./state.js" */

/** Work that takes longer, in milliseconds, shows that it is going on, and gives way to an edit. */
const PATIENCE = 250;

/** The link is rewritten once the user has paused this long. Browsers limit how often it may be. */
const LINK_DELAY = 350;

/** The largest file that is opened, in bytes. It has to fit in the editor, and in a link. */
const LARGEST_FILE = 2 << 20;

/** @type {Record<string, (engine: Engine, state: State) => Promise<string[][]>>} */
const VIEWS = { match: showMatches, automata: showAutomaton, compare: showComparison };

const operands = [new Operand(part("first"), 0), new Operand(part("second"), 1)];
const loading = Engine.load();

/** Whether a view is being worked out, whether that is taking long, and whether it is outdated. */
const work = { running: false, slow: false, outdated: false };

/** The notes on the file that was opened last, which stand for as long as its text does. */
let opened = { text: "", notes: /** @type {string[]} */ ([]) };
let linkTimer = 0;

/** @param {Partial<State>} changes */
function update(changes = {}) {
  writeControls(changes);
  const state = readControls();
  const comparing = state.view === "compare";
  document.body.dataset.view = state.view;
  operands.forEach((operand, index) => operand.dress(state, comparing ? "AB"[index] : ""));
  part("second").hidden = !comparing;
  part("language").hidden = state.view === "match" && !["textbook", "automaton"].includes(state.dialect);
  for (const view of Object.keys(VIEWS)) part(view).hidden = view !== state.view;
  clearTimeout(linkTimer);
  linkTimer = setTimeout(saveLink, LINK_DELAY);
  void refresh();
}

/** @param {State} state What replaces everything that is set. */
function load(state) {
  update(state);
  clearMatches();
  operands.forEach((operand) => operand.report([]));
}

function saveLink() {
  history.replaceState(null, "", toFragment(readControls()));
}

/** Brings the view up to date. Edits that come while it works are all answered by one more turn. */
async function refresh() {
  work.outdated = true;
  if (work.running) {
    if (work.slow) (await loading).cancel();
    return;
  }
  work.running = true;
  document.body.setAttribute("aria-busy", "true");
  while (work.outdated) {
    work.outdated = false;
    await attempt(async (engine) => {
      const state = readControls();
      const notes = await VIEWS[state.view](engine, state);
      if (work.outdated) return;
      operands.forEach((operand, index) => {
        const own = state[operand.keys.pattern] === opened.text ? opened.notes : [];
        operand.report([...new Set([...own, ...(notes[index] ?? [])])]);
      });
      document.body.classList.remove("stale");
    });
  }
  work.running = false;
  document.body.setAttribute("aria-busy", "false");
}

/**
 * Runs a job with a way to cancel it, and shows what goes wrong.
 * @param {(engine: Engine) => Promise<void>} job
 */
async function attempt(job) {
  let timer = 0;
  part("trouble").replaceChildren();
  try {
    const engine = await loading;
    timer = setTimeout(() => {
      work.slow = true;
      part("working").hidden = false;
      if (work.outdated) engine.cancel();
    }, PATIENCE);
    await job(engine);
  } catch (error) {
    if (!work.outdated) fail(error);
  } finally {
    clearTimeout(timer);
    work.slow = false;
    part("working").hidden = true;
  }
}

/** @param {unknown} error */
function fail(error) {
  // The last good result stays, faded, so that the page does not jump at each half-typed bracket.
  document.body.classList.add("stale");
  clearMatches();
  const failure = error instanceof Refusal ? error.failure : undefined;
  operands.forEach((operand, index) => operand.report([], failure?.operand === index ? failure : undefined));
  if (error instanceof Cancelled) {
    const again = make("button", "link", "Try again");
    again.addEventListener("click", () => update());
    part("trouble").replaceChildren(make("p", "note", "The work was cancelled. ", again));
  } else if (typeof failure?.operand !== "number") {
    const message = error instanceof Error ? error.message : String(error);
    part("trouble").replaceChildren(make("p", "error", make("span", "", ...sentence(message))));
  }
}

/**
 * @param {Operand} operand
 * @param {File} file
 */
async function open(operand, file) {
  try {
    if (file.size > LARGEST_FILE) throw new Error("it is over 2 MiB, which only the nerode command reads");
    const bytes = [...new Uint8Array(await file.arrayBuffer())];
    opened = await (await loading).ask("open", { bytes });
    const view = readControls().view === "compare" ? "compare" : "automata";
    update({ [operand.keys.pattern]: opened.text, [operand.keys.dialect]: "automaton", view, stage: "nfa", at: "0" });
    operand.report([]);
  } catch (error) {
    if (error instanceof Cancelled || !(error instanceof Error)) return;
    operand.report([], { message: `\`${file.name}\` was not opened: ${error.message}`, operand: null, span: null });
  }
}

/** @param {(at: number, length: number) => number} move */
function step(move) {
  const state = readControls();
  const { length } = symbolsOf(state.input);
  update({ at: String(Math.min(Math.max(move(position(state), length), 0), length)) });
}

/** @type {[string, string, (at: number, length: number) => number][]} */
const STEPS = [
  ["rewind", "Home", () => 0],
  ["back", "ArrowLeft", (at) => at - 1],
  ["forward", "ArrowRight", (at) => at + 1],
  ["finish", "End", (_, length) => length],
];
for (const [id, key, move] of STEPS) {
  part(id).addEventListener("click", () => step(move));
  part("stepper").addEventListener("keydown", (event) => {
    if (event.key !== key || event.altKey || event.target instanceof HTMLInputElement) return;
    event.preventDefault();
    step(move);
  });
}

document.addEventListener("input", ({ target }) => {
  if (target === part("examples") || (target instanceof HTMLInputElement && target.type === "file")) return;
  // A string that is being typed is read as it comes.
  if (target === part("input")) step((_, length) => length);
  else update();
});

document.addEventListener("click", ({ target }) => {
  if (!(target instanceof HTMLElement)) return;
  const { at, input, sign } = target.dataset;
  if (at) update({ at });
  if (sign) operands.find((operand) => operand.box.contains(target))?.insert(sign);
  if (input !== undefined) {
    update({ view: "automata", input, at: "0" });
    part("forward").focus();
  }
});

document.addEventListener("dragover", (event) => {
  if (event.dataTransfer?.types.includes("Files")) event.preventDefault();
});
document.addEventListener("drop", (event) => {
  const file = event.dataTransfer?.files[0];
  if (!file) return;
  event.preventDefault();
  void open(operands[Number(event.composedPath().includes(part("second")))], file);
});
operands.forEach((operand) => operand.onFile((file) => open(operand, file)));

part("download").addEventListener("click", () => attempt((engine) => download(engine, readControls())));
part("cancel").addEventListener("click", async () => (await loading).cancel());
document.addEventListener("keydown", ({ key }) => {
  if (key === "Escape" && work.slow) part("cancel").click();
});

part("share").addEventListener("click", async () => {
  saveLink();
  const copy = async () => navigator.clipboard.writeText(location.href);
  part("share").textContent = await copy().then(() => "Copied", () => "Copy the address bar");
  setTimeout(() => (part("share").textContent = "Copy link"), 2000);
});

part("theme").addEventListener("click", () => {
  const { dataset } = document.documentElement;
  const isDark = dataset.theme ? dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  dataset.theme = isDark ? "light" : "dark";
});

const menu = find("#examples", HTMLSelectElement);
menu.append(...EXAMPLES.map(([name]) => new Option(name)));
menu.addEventListener("change", () => {
  if (menu.selectedIndex === 0) return;
  // Going back then returns to what was typed.
  saveLink();
  location.hash = toFragment(complete(EXAMPLES[menu.selectedIndex - 1][1]));
});
menu.addEventListener("blur", () => (menu.selectedIndex = 0));

const follow = () => load(fromFragment(location.hash) ?? complete(EXAMPLES[0][1]));
addEventListener("hashchange", follow);
follow();
