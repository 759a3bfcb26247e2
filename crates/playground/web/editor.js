// A text area whose text can be marked. The marks are on a copy of the text that lies behind it, and
// that also gives the area its height.

import { find, make } from "./dom.js";

/** @typedef {{ span: import("./protocol").Span, className: string }} Mark */

export class Editor {
  #backdrop;

  /** @param {HTMLElement} box */
  constructor(box) {
    this.area = find("textarea", HTMLTextAreaElement, box);
    this.#backdrop = find(".backdrop", HTMLElement, box);
    this.area.addEventListener("input", () => this.mark([]));
  }

  /** @param {Mark[]} marks Where two overlap, the later one shows. */
  mark(marks) {
    const text = this.area.value;
    // For each unit of the text, one more than the index of its mark.
    const owners = new Uint32Array(text.length);
    /** @type {Map<number, string>} */
    const empty = new Map();
    marks.forEach(({ span: [start, end], className }, index) => {
      if (start === end && !empty.has(start)) empty.set(start, className);
      owners.fill(index + 1, start, end);
    });
    const pieces = document.createDocumentFragment();
    for (let start = 0, end = 0; start <= text.length; start = end) {
      if (empty.has(start)) pieces.append(make("mark", `empty ${empty.get(start)}`));
      do end++;
      while (end < text.length && owners[end] === owners[start] && !empty.has(end));
      const mark = marks[owners[start] - 1];
      pieces.append(mark ? make("mark", mark.className, text.slice(start, end)) : text.slice(start, end));
    }
    // A line end that comes last takes no room unless something follows it.
    this.#backdrop.replaceChildren(pieces, "\u200B");
  }
}
