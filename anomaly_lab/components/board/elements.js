// Making and moving elements. Users' text only ever goes in as text.

function make(tag, className, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), { className }, properties);
  element.append(...children);
  return element;
}

/** Leaves unchanged text alone, so that a screen reader does not repeat it. */
function write(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** Every second piece is bold. */
function writePieces(element, pieces) {
  if (element.textContent === pieces.join("")) return;
  element.replaceChildren(...pieces.map((text, k) => (k % 2 ? make("b", "", {}, text) : text)));
}

/** A name that gives way in the middle, since long names often differ only at their end. */
function named(element, name) {
  const letters = [...name];
  const cut = letters.length > 9 ? -3 : letters.length;
  const [start, end] = [letters.slice(0, cut).join(""), letters.slice(cut).join("")];
  element.append(make("span", "start", {}, start), make("span", "end", {}, end));
  return Object.assign(element, { title: name });
}

/** Room for the longest of these texts. */
function widthOf(texts) {
  return `calc(0.3em + var(--letter) * ${Math.max(...texts.map((text) => text.length))})`;
}

function share(value, most) {
  return `${most > 0 ? Math.min(100, (100 * value) / most) : 0}%`;
}

/** A list whose children are kept by key, and glide to their new places. */
class Gliding {
  constructor(parent, create) {
    Object.assign(this, { parent, create, kept: new Map() });
  }

  /** `shape` stands for whatever else, beside their order, decides where the children lie. */
  show(keys, update, shape) {
    // Each reading of places lays the page out anew, so they are read only if something will glide.
    const layout = JSON.stringify([keys, shape]);
    const glides = layout !== this.layout && !matchMedia("(prefers-reduced-motion: reduce)").matches;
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
      // Added to a glide that is under way, so that a second move does not jerk.
      const timing = { duration: 450, easing: "cubic-bezier(0.3, 0, 0.2, 1)", composite: "add" };
      element.animate({ transform: [`translate(${x}px, ${y}px)`, "translate(0, 0)"] }, timing);
    }
  }

  /** The others move around the one in use, which would lose the focus and the pointer. */
  arrange(elements) {
    if (elements.every((element, place) => this.parent.children[place] === element)) return;
    const at = elements.findIndex((element) => element.matches(":focus-within"));
    if (at < 0) return this.parent.append(...elements);
    elements[at].before(...elements.slice(0, at));
    elements[at].after(...elements.slice(at + 1));
  }
}
