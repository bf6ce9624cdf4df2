/** @file Helpers for building and updating elements. Users' text only ever goes in as text. */

/** Create an element with a class, properties and children. */
export function createElement(tag, className, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), { className }, properties);
  element.append(...children);
  return element;
}

/** Set an element's text, or another property, only if it differs. A screen reader would repeat it. */
export function setText(element, text, property = "textContent") {
  if (element[property] !== text) element[property] = text;
}

/** Return whether the user has asked the system for less animation. */
export const prefersReducedMotion = () => matchMedia("(prefers-reduced-motion: reduce)").matches;
