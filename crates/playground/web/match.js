// The view for someone who is debugging a pattern: its matches, their groups, and its plan.

import { counted, make, part } from "./dom.js";
import { Editor } from "./editor.js";
import { source } from "./state.js";

/** @import { Engine } from "./engine.js" */
/** @import { Span } from "./protocol" */
/** @import { State } from "./state.js" */

/** The most matches that are listed, and the most characters that are shown of each. */
const MOST_LISTED = 100;
const MOST_SHOWN = 200;

/** The number of colours for groups in style.css. */
const COLOURS = 5;

const editor = new Editor(part("text-editor"));

/**
 * @param {number} group
 * @returns {string}
 */
function colour(group) {
  return group ? `group-${((group - 1) % COLOURS) + 1}` : "whole";
}

/**
 * @param {string} text
 * @param {Span | null} span
 * @param {number} group
 * @returns {HTMLElement}
 */
function cell(text, span, group) {
  if (!span || span[0] === span[1]) return make("td", "faint", span ? "empty" : "no part");
  const shown = text.slice(span[0], Math.min(span[1], span[0] + MOST_SHOWN)).replaceAll("\n", "↵");
  return make("td", "", make("mark", colour(group), shown), span[1] - span[0] > MOST_SHOWN ? "…" : "");
}

/** Takes away what belonged to an earlier pattern or text. */
export function clearMatches() {
  editor.mark([]);
  part("match-count").textContent = "";
}

/**
 * @param {Engine} engine
 * @param {State} state
 * @returns {Promise<string[][]>} The notes on each input.
 */
export async function showMatches(engine, state) {
  const { text } = state;
  const found = await engine.ask("search", { source: source(state, 0), text });
  const marks = found.matches.flatMap((groups, at) =>
    groups.flatMap((span, group) => (span ? [{ span, className: colour(group) + (at % 2 ? " odd" : "") }] : [])),
  );
  // The text may have changed meanwhile, and then another search is on its way.
  if (editor.area.value === text) editor.mark(marks);
  const marked = found.matches.length < found.total ? `, the first ${found.matches.length.toLocaleString("en")} marked` : "";
  part("match-count").textContent = counted(found.total, "match", "matches") + marked;

  const headings = ["At", ...found.names.map((name, group) => (group ? `${group} ${name ?? ""}` : "Match"))];
  const rows = found.matches.slice(0, MOST_LISTED).map((groups) => {
    const place = make("td", "faint", groups[0]?.join("–") ?? "");
    return make("tr", "", place, ...groups.map((span, group) => cell(text, span, group)));
  });
  const head = make("thead", "", make("tr", "", ...headings.map((heading) => make("th", "", heading))));
  const more = found.total > rows.length ? [make("p", "aside", `The first ${rows.length} are listed.`)] : [];
  const table = make("table", "", head, make("tbody", "", ...rows));
  part("matches").replaceChildren(rows.length ? table : make("p", "aside", "Nothing matches."), ...more);

  const translated = ["textbook", "automaton"].includes(state.dialect) ? [`searched as: ${found.pattern}`] : [];
  const facts = [...translated, ...found.explanation.trimEnd().split("\n")].flatMap((line) => {
    const [, term, fact] = /^(\S[^:]*):\s+(.*)$/s.exec(line) ?? [line, "", line.trim()];
    return [make("dt", "", term), make("dd", "", fact)];
  });
  part("explanation").replaceChildren(...facts);
  return [found.notes];
}
