/** @file Names, numbers and bars in the board's two tables. */

import { createElement } from "../shared/dom.js";

/** Put a name into an element, so that it is shortened in the middle if it does not fit. */
export function withName(element, name) {
  const letters = [...name];
  const cut = letters.length > 9 ? -3 : letters.length;
  const [start, end] = [letters.slice(0, cut).join(""), letters.slice(cut).join("")];
  element.append(createElement("span", "start", {}, start), createElement("span", "end", {}, end));
  return Object.assign(element, { title: name });
}

/** Return a CSS width with room for the longest of these texts. */
export function widthOf(texts) {
  return `calc(0.3em + var(--letter) * ${Math.max(...texts.map((text) => text.length))})`;
}

/** Return the length of a bar as a CSS percentage, where `full` fills its track. */
export function barLength(value, full) {
  return `${full > 0 ? Math.min(100, (100 * value) / full) : 0}%`;
}
