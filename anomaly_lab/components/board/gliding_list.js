/** @file A list whose children glide to their new places when their order changes. */

import { prefersReducedMotion } from "../shared/dom.js";

/** Keeps one child of `parent` for each key. `create(key)` makes a child for a new key. */
export class GlidingList {
  constructor(parent, create) {
    Object.assign(this, { parent, create, kept: new Map() });
  }

  /**
   * Show the children in the order of `keys`, and call `update(child, place)` on each.
   * `shape` is any other value whose change can move the children.
   */
  show(keys, update, shape) {
    // Reading a position forces a layout, so positions are read only if something will move.
    const layout = JSON.stringify([keys, shape]);
    const glides = layout !== this.layout && !prefersReducedMotion();
    const places = glides ? [...this.kept.values()].map((e) => [e, e.offsetLeft, e.offsetTop]) : [];
    this.layout = layout;
    const next = new Map(keys.map((key) => [key, this.kept.get(key) ?? this.create(key)]));
    for (const [key, element] of this.kept) if (!next.has(key)) element.remove();
    this.kept = next;
    this.arrange([...next.values()]);
    keys.forEach((key, place) => update(next.get(key), place));
    for (const [element, left, top] of places) {
      const [x, y] = [left - element.offsetLeft, top - element.offsetTop];
      if (!element.isConnected || !(x || y)) continue;
      // The animation adds to one that is under way, so that a second move is smooth too.
      const timing = { duration: 450, easing: "cubic-bezier(0.3, 0, 0.2, 1)", composite: "add" };
      element.animate({ transform: [`translate(${x}px, ${y}px)`, "translate(0, 0)"] }, timing);
    }
  }

  /** Reorder the children without moving the focused one, which would lose the focus and the pointer. */
  arrange(elements) {
    if (elements.every((element, place) => this.parent.children[place] === element)) return;
    const at = elements.findIndex((element) => element.matches(":focus-within"));
    if (at < 0) return this.parent.append(...elements);
    elements[at].before(...elements.slice(0, at));
    elements[at].after(...elements.slice(at + 1));
  }
}
