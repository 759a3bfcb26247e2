// One of the two inputs: its dialect, flags and text, and the errors and notes under it.

import { find, make, sentence } from "./dom.js";
import { Editor } from "./editor.js";
import { OPERANDS, hasFlags } from "./state.js";

/** @import { Failure } from "./protocol" */
/** @import { State } from "./state.js" */

/** @type {Record<string, string>} */
const PLACEHOLDERS = {
  textbook: "(0+1)*01",
  automaton: "Paste a table, a five-tuple or an edge list, or drop a JFLAP file here",
};

export class Operand {
  #editor;
  #messages;

  /**
   * @param {HTMLElement} box
   * @param {0 | 1} index
   */
  constructor(box, index) {
    box.append(find("#operand", HTMLTemplateElement).content.cloneNode(true));
    this.box = box;
    this.keys = OPERANDS[index];
    this.#editor = new Editor(box);
    this.#messages = find(".messages", HTMLElement, box);
    this.#messages.id = `${this.keys.pattern}-messages`;
    const { area } = this.#editor;
    area.name = area.id = find("label.title", HTMLLabelElement, box).htmlFor = this.keys.pattern;
    area.setAttribute("aria-describedby", this.#messages.id);
    find("select", HTMLSelectElement, box).name = this.keys.dialect;
    for (const flag of find(".flags", HTMLElement, box).querySelectorAll("input")) flag.name = this.keys.flags;
  }

  /**
   * Calls back with each file that is picked for this input.
   * @param {(file: File) => void} listener
   */
  onFile(listener) {
    const picker = find("input[type=file]", HTMLInputElement, this.box);
    find("button.open", HTMLButtonElement, this.box).addEventListener("click", () => picker.click());
    picker.addEventListener("change", () => {
      if (picker.files?.[0]) listener(picker.files[0]);
      picker.value = "";
    });
  }

  /**
   * Shows the controls that the dialect has.
   * @param {State} state
   * @param {string} letter What tells this input from the other, if both are shown.
   */
  dress(state, letter) {
    const dialect = state[this.keys.dialect];
    const noun = { automaton: "Automaton", textbook: "Expression" }[dialect] ?? "Pattern";
    find("label.title", HTMLElement, this.box).textContent = `${noun} ${letter}`.trim();
    find(".flags", HTMLElement, this.box).hidden = !hasFlags(dialect);
    find(".signs", HTMLElement, this.box).hidden = dialect !== "textbook";
    this.box.classList.toggle("tabular", dialect === "automaton");
    this.#editor.area.placeholder = PLACEHOLDERS[dialect] ?? "";
    this.#editor.area.wrap = dialect === "automaton" ? "off" : "soft";
  }

  /**
   * @param {string[]} notes
   * @param {Failure} [failure]
   */
  report(notes, failure) {
    this.#editor.mark(failure?.span ? [{ span: failure.span, className: "fault" }] : []);
    this.#editor.area.setAttribute("aria-invalid", String(Boolean(failure)));
    const messages = notes.map((note) => make("p", "note", ...sentence(note)));
    if (failure) {
      const [cause, help] = failure.message.split("\nhelp: ");
      const advice = help ? [make("span", "help", ...sentence(help))] : [];
      messages.unshift(make("p", "error", make("span", "", ...sentence(cause)), ...advice));
    }
    // A screen reader announces each change, so the same messages are not written again.
    const same = messages.map((message) => message.textContent).join("") === this.#messages.textContent;
    if (!same) this.#messages.replaceChildren(...messages);
  }

  /** @param {string} sign What to type at the cursor. */
  insert(sign) {
    const { area } = this.#editor;
    area.setRangeText(sign, area.selectionStart, area.selectionEnd, "end");
    area.focus();
    area.dispatchEvent(new Event("input", { bubbles: true }));
  }
}
