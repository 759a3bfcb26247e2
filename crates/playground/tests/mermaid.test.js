// Our Mermaid, parsed and drawn by Mermaid itself. Each name and label must come out as it went in.

import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { after, test } from "node:test";
import { download, launch } from "./browser.js";

const site = await launch();
after(site.close);

const NAMES = [
  ...["direction LR", "direction TB", "end", "subgraph x", "style s0 a:#f;", "click s0", "accTitle: x"],
  ...["%% no", "%%{init}%%", "a-->b", "---", "<b>x</b>", "&amp;", "#35;", '"', "`a`", "**a**", "_a_", "1. a"],
  ...["$$x$$", "fa:fa-car", "a\\nb", "{p,q}", "(p)", "[p]", "a|b", "ﬂ°°35¶ß", "é😀", "@{a}", "www.example.org"],
];
const LABELS = [..."\"#$%&()*+/<=>?@[\\]^{|}~°"];

test("Mermaid draws every state and arrow with its own text", async () => {
  const states = NAMES.map((name, at) => ({
    name,
    start: at === 0,
    accepting: at % 2 === 1,
    transitions: at < LABELS.length ? [{ on: [LABELS[at]], to: NAMES[at + 1] }] : [],
  }));
  const pattern = JSON.stringify({ version: 1, states });
  const { page } = await site.visit({ view: "automata", dialect: "automaton", pattern });
  const { text } = await download(page, "mermaid");

  const blank = await site.browser.newPage();
  await blank.addScriptTag({ path: createRequire(import.meta.url).resolve("mermaid/dist/mermaid.min.js") });
  const drawn = await blank.evaluate(async (source) => {
    const { svg } = await window.mermaid.render("picture", source);
    const picture = new DOMParser().parseFromString(svg, "text/html");
    const texts = (selector) => [...picture.querySelectorAll(selector)].map((node) => node.textContent).filter((t) => t.trim());
    return { names: texts("span.nodeLabel"), labels: texts("span.edgeLabel") };
  }, text);
  assert.deepEqual(drawn.names.toSorted(), NAMES.toSorted());
  assert.deepEqual(drawn.labels.toSorted(), LABELS.toSorted());
});
