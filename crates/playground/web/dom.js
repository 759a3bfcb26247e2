// Finding and making elements. Text only ever enters the page as text nodes, never as markup.

/**
 * The element that a selector must find.
 * @template {Element} Kind
 * @param {string} selector
 * @param {new () => Kind} kind
 * @param {ParentNode} within
 * @returns {Kind}
 */
export function find(selector, kind, within = document) {
  const found = within.querySelector(selector);
  if (!(found instanceof kind)) throw new Error(`the page lacks ${selector}`);
  return found;
}

/**
 * @param {string} id
 * @returns {HTMLElement}
 */
export function part(id) {
  return find(`#${id}`, HTMLElement);
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, className, ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

/**
 * A message of the engine as a sentence, with what it puts in backticks set as code.
 * @param {string} message
 * @returns {(Node | string)[]}
 */
export function sentence(message) {
  const capital = message.replace(/^[a-z](?=[a-z ])/, (letter) => letter.toUpperCase());
  return capital.split(/`(.+?)`/).map((piece, at) => (at % 2 ? make("code", "", piece) : piece));
}

/**
 * @param {number} count
 * @param {string} one
 * @param {string} several
 * @returns {string}
 */
export function counted(count, one, several = `${one}s`) {
  return `${count.toLocaleString("en")} ${count === 1 ? one : several}`;
}

/**
 * Scrolls a box, and not the page, until something in it can be seen.
 * @param {HTMLElement} box
 * @param {Element | null | undefined} inner
 */
export function reveal(box, inner) {
  if (!inner) return;
  const [outer, own] = [box.getBoundingClientRect(), inner.getBoundingClientRect()];
  if (own.left < outer.left || own.right > outer.right) {
    box.scrollLeft += (own.left + own.right - outer.left - outer.right) / 2;
  }
  if (own.top < outer.top || own.bottom > outer.bottom) {
    box.scrollTop += (own.top + own.bottom - outer.top - outer.bottom) / 2;
  }
}
