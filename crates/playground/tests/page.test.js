// The playground, as a user drives it.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import axe from "axe-core";
import { EXAMPLES } from "../web/examples.js";
import { download, launch, settled } from "./browser.js";

const site = await launch();
after(site.close);

/** A test on a page that starts in a state, and must raise no error and make no outside request. */
function onPage(name, state, body, options) {
  test(name, async () => {
    const { page, faults } = await site.visit(state, options);
    await body(page);
    assert.deepEqual(faults, []);
    await page.context().close();
  });
}

async function texts(page, selector) {
  await settled(page);
  return page.locator(selector).allTextContents();
}

const ENDS_IN_01 = "0 1\n->q0 {q0,q1} {q0}\nq1 {} {q2}\n*q2 {} {}";

onPage("it opens on an example, and every example works", undefined, async (page) => {
  assert.deepEqual(await texts(page, "#match-count"), ["4 matches"]);
  assert.match((await texts(page, "#explanation"))[0], /alphabet/i);
  for (const [name, { pattern }] of EXAMPLES.toReversed()) {
    await page.selectOption("#examples", name);
    await page.waitForFunction((wanted) => document.querySelector("#pattern").value === wanted, pattern);
    for (const view of ["match", "automata", "compare"]) {
      await page.check(`[name=view][value=${view}]`);
      assert.deepEqual(await texts(page, ".error, .note"), [], `${name}: ${view}`);
    }
  }
});

onPage("matches and groups light up as one types", { pattern: "", text: "😀 ab=12, é=3" }, async (page) => {
  await page.locator("#pattern").pressSequentially(String.raw`(\w+)=(\d+)`);
  assert.deepEqual(await texts(page, "#text-editor .group-1"), ["ab", "é"]);
  assert.deepEqual(await texts(page, "#text-editor .group-2"), ["12", "3"]);
  await page.fill("#pattern", "AB");
  await page.check("#first [value=i]");
  assert.deepEqual(await texts(page, "#text-editor mark"), ["ab"]);
});

onPage("each dialect reads its own syntax", { pattern: "", text: "a+ aab" }, async (page) => {
  for (const [dialect, pattern, found] of [
    ["standard", "a|aab", ["a", "a", "a"]],
    ["pcre", String.raw`(a)\1++b|a++\+`, ["a+", "a", "ab"]],
    ["perl", String.raw`aa\Kb`, ["b"]],
    ["extended", "a|aab", ["a", "aab"]],
    ["basic", String.raw`a\{2\}`, ["aa"]],
    ["fixed", "a+", ["a+"]],
    ["textbook", "a+ab", ["a", "a", "ab"]],
    ["automaton", "a b\n->p p q\n*q - -", ["aab"]],
  ]) {
    await page.selectOption("[name=dialect]", dialect);
    await page.fill("#pattern", pattern);
    assert.deepEqual(await texts(page, "#text-editor mark"), found, dialect);
  }
});

onPage("an error points at its place", { pattern: "😀a{5,2}b", flags: "im" }, async (page) => {
  for (const view of ["match", "automata", "compare"]) {
    await page.check(`[name=view][value=${view}]`);
    assert.deepEqual(await texts(page, ".fault"), ["{5,2}"]);
    assert.match((await texts(page, "#first .error"))[0], /minimum is above/);
  }
  await page.fill("#pattern", "a");
  await page.selectOption("[name=dialect2]", "automaton");
  await page.fill("#pattern2", "a\n->p q\n*q r");
  assert.deepEqual(await texts(page, "#second .fault"), ["*q r"]);
});

onPage("a string steps through each automaton by keyboard", { view: "automata", dialect: "automaton", pattern: ENDS_IN_01 }, async (page) => {
  const active = () => texts(page, ".state.active title");
  await page.focus("#input");
  await page.keyboard.type("001");
  assert.deepEqual(await active(), ["q0", "q2"]);
  assert.deepEqual(await texts(page, "#run .badge"), ["Accepted"]);
  await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  assert.deepEqual(await active(), ["q0"]);
  await page.keyboard.press("ArrowRight");
  assert.deepEqual(await active(), ["q0", "q1"]);
  assert.equal(await page.locator(".arrow.active").count(), 2);

  await page.focus("[name=stage]:checked");
  await page.keyboard.press("ArrowRight");
  assert.deepEqual(await active(), ["{q0,q1}"]);
  assert.match((await texts(page, "#steps"))[0], /Subsets reached: 3/);
  await page.keyboard.press("ArrowRight");
  assert.deepEqual(await texts(page, "#table tr.active > *"), ["q1", "q1", "q2"]);
  assert.match((await texts(page, "#steps"))[0], /"1" tells them apart/);
});

onPage("two languages are parted by a string", { view: "compare", pattern: String.raw`\d+(\.\d+)?`, pattern2: String.raw`\d*\.?\d+` }, async (page) => {
  assert.deepEqual(await texts(page, "#verdict"), ['Different Only B accepts ".0"']);
  assert.match((await texts(page, "#relation"))[0], /A ⊂ B/);
  await page.fill("#pattern2", String.raw`\d+|\d+\.\d+`);
  assert.deepEqual(await texts(page, "#verdict .badge"), ["Equal"]);
});

onPage("a dropped JFLAP file opens, and downloads in every format", undefined, async (page) => {
  const jff = `<structure><type>fa</type><automaton><state id="0" name="p"><initial/></state>
    <state id="1" name="q"><final/></state><transition><from>0</from><to>1</to><read>0,1</read></transition>
    </automaton></structure>`;
  const drop = (text) =>
    page.evaluate((content) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([content], "work.jff"));
      document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    }, text);
  await drop(jff);
  assert.match(await page.locator("#first .note").textContent(), /0,1/);
  assert.deepEqual(await texts(page, ".state title"), ["p", "q", "m1", "m2"]);
  const marks = { svg: "<svg", table: "->", jff: "<structure>", json: '"version": 1', dot: "digraph", mermaid: "flowchart", tikz: "tikzpicture", c: "bool accepts", rust: "pub fn accepts" };
  for (const [format, mark] of Object.entries(marks)) {
    assert.ok((await download(page, format)).text.includes(mark), format);
  }
  const before = await page.inputValue("#pattern");
  await drop(jff.replace(">fa<", ">pda<"));
  assert.match(await page.locator("#first .error").textContent(), /work\.jff.*pushdown/);
  assert.equal(await page.inputValue("#pattern"), before);
});

onPage("a link holds the whole state", { view: "automata", pattern: "a" }, async (page) => {
  await page.fill("#pattern", "a&b=#%+ é|\n");
  await page.check("#first [value=s]");
  await page.check("[name=stage][value=min]");
  await page.check("[name=dead]");
  await page.check("[name=scope]");
  await page.fill("[name=alphabet]", "ab");
  await page.fill("#input", "abba");
  await page.click("#back");
  await page.click("#share");
  const values = (from) => from.$$eval("[name]:is(input, select, textarea)", (all) => all.map((c) => [c.name, c.value, c.checked]));
  const copy = await page.context().newPage();
  await copy.goto(page.url());
  assert.deepEqual(await texts(copy, "#run, #table"), await texts(page, "#run, #table"));
  assert.deepEqual(await values(copy), await values(page));
});

const MARKUP = "<img src=x onerror=alert(1)><script>alert(1)</script>";

onPage(
  "what a link holds stays text",
  { dialect: "automaton", pattern: `<  "\\""\n->*"${MARKUP}" "${MARKUP}" -`, text: MARKUP, input: MARKUP, pattern2: MARKUP, view: MARKUP, stage: MARKUP, format: MARKUP, at: MARKUP },
  async (page) => {
    for (const view of ["match", "automata", "compare"]) {
      await page.check(`[name=view][value=${view}]`);
      await settled(page);
      assert.equal(await page.locator("main img, main script, .error").count(), 0);
    }
    assert.deepEqual(await texts(page, ".state title"), [MARKUP]);
  },
);

onPage("long work can be cancelled, and gives way to an edit", { view: "automata", stage: "min", pattern: "a" }, async (page) => {
  await page.fill("#pattern", "[01]*1[01]{19}");
  await page.click("#cancel");
  assert.match((await texts(page, "#trouble"))[0], /cancelled/);
  await page.click("#trouble button");
  await page.waitForSelector("#cancel");
  await page.fill("#pattern", "ab");
  assert.match((await texts(page, "#summary"))[0], /DFA of 3 states/);
});

for (const colorScheme of ["light", "dark"]) {
  for (const width of [1280, 340]) {
    const options = { colorScheme, viewport: { width, height: 800 } };
    onPage(`each view is accessible and fits at ${width} pixels, in ${colorScheme}`, undefined, async (page) => {
      await page.evaluate(axe.source);
      for (const view of ["match", "automata", "compare"]) {
        await page.check(`[name=view][value=${view}]`);
        await settled(page);
        const { violations } = await page.evaluate(() => window.axe.run({ preload: false }));
        assert.deepEqual(violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`), [], view);
        assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), view);
      }
    }, options);
  }
}

onPage("a dead state that is left out is named", { view: "automata", stage: "min", pattern: "ab" }, async (page) => {
  assert.match((await texts(page, "#summary"))[0], /without its dead state q1$/);
});
