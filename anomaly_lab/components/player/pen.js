// Drawing on a canvas: scales, lines, text and axes.

const scale = (from, to, start, end) => (value) =>
  start + ((value - from) / (to - from || 1)) * (end - start);

const clamp = (value, least, most) => Math.min(most, Math.max(least, value));

// Made once: `toLocaleString` builds a formatter on each call, which would take most of a frame.
const [WHOLE, COMPACT, PRECISE] = [
  { maximumFractionDigits: 0 },
  { notation: "compact", maximumSignificantDigits: 3 },
  { maximumSignificantDigits: 4 },
].map((options) => new Intl.NumberFormat("en", options));

const whole = (value) => WHOLE.format(value);

const brief = (value) =>
  Math.abs(value) >= 100 && Math.abs(value) < 1e6 ? whole(value) : COMPACT.format(value);

const precise = (value) => (Math.abs(value) >= 1e4 ? WHOLE : PRECISE).format(value);

/** Nearly certain is not certain. */
const percent = (share) =>
  share < 0.005 ? "<1%" : share >= 0.995 ? ">99%" : `${Math.round(100 * share)}%`;

/** Both ends are kept, since names often differ only at one. */
function abridged(words, most) {
  const letters = [...words];
  if (letters.length <= most) return words;
  const tail = Math.ceil(most / 2);
  return `${letters.slice(0, most - tail - 1).join("")}…${letters.slice(-tail).join("")}`;
}

const CAPTION = { size: 13, opacity: 0.78 };

/** How many of the sorted values are at most `limit`. */
function countUpTo(values, limit) {
  let [low, high] = [0, values.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (values[middle] <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** About `count` round numbers, no closer together than `finest`. */
function ticks(from, to, count, finest = 0) {
  const rough = Math.max((to - from) / count, finest) || 1;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = [1, 2, 5, 10].map((m) => m * power).find((s) => s >= rough * 0.999);
  const found = [];
  for (let i = Math.ceil(from / step); i * step <= to; i++) found.push(i * step + 0);
  return found;
}

/** The colours, the font and the pixel ratio in which to draw inside this element. */
function inksOf(element) {
  const { color: ink, backgroundColor: paper, fontFamily: font } = getComputedStyle(element);
  // Presenter mode enlarges the page, and a canvas needs the pixels for that.
  const enlarged = element.getBoundingClientRect().width / element.offsetWidth;
  return { ink, paper, font, ratio: Math.max(devicePixelRatio * (enlarged > 1.02 ? Math.max(enlarged, 2) : 1), 1) };
}

class Pen {
  constructor(canvas, width, height, { ink, paper, font, ratio }) {
    const size = [Math.round(width * ratio), Math.round(height * ratio)];
    if (canvas.width !== size[0] || canvas.height !== size[1]) {
      [canvas.width, canvas.height] = size;
      canvas.style.height = `${height}px`;
    }
    Object.assign(this, { ink, paper, font, ratio, context: canvas.getContext("2d") });
    this.context.setTransform(ratio, 0, 0, ratio, 0, 0);
    this.box(0, 0, width, height, paper);
  }

  copy({ context: { canvas } }) {
    this.context.globalAlpha = 1;
    this.context.drawImage(canvas, 0, 0, canvas.width / this.ratio, canvas.height / this.ratio);
  }

  box(x, y, width, height, colour, opacity = 1) {
    Object.assign(this.context, { fillStyle: colour, globalAlpha: opacity });
    this.context.fillRect(x, y, width, height);
  }

  /** A rounded box: filled, or outlined if it has a `line` width. */
  card({ left, top, right, bottom }, radius, colour, { opacity = 1, line, grow = 0 } = {}) {
    this.context.beginPath();
    this.context.roundRect(left - grow, top - grow, right - left + 2 * grow, bottom - top + 2 * grow, radius);
    this.paint(colour, opacity, line);
  }

  dot(x, y, radius, colour, { opacity = 1, line } = {}) {
    this.context.beginPath();
    this.context.arc(x, y, radius, 0, 2 * Math.PI);
    this.paint(colour, opacity, line);
  }

  drop(x, y, radius, colour, { opacity = 1, line } = {}) {
    this.context.beginPath();
    this.context.moveTo(x, y - 2 * radius);
    this.context.arc(x, y, radius, -Math.PI / 6, (7 * Math.PI) / 6);
    this.context.closePath();
    this.paint(colour, opacity, line);
  }

  paint(colour, opacity, line) {
    const c = this.context;
    Object.assign(c, { fillStyle: colour, strokeStyle: colour, globalAlpha: opacity, lineWidth: line });
    c.setLineDash([]);
    line ? c.stroke() : c.fill();
  }

  /** The marks' colours are too faint for small words, so words get them mixed with the ink. */
  legible(colour) {
    return `color-mix(in srgb, ${colour} 62%, ${this.ink})`;
  }

  /** Each piece is a list of [x, y] points. */
  lines(pieces, colour, { width = 1, opacity = 1, dash = [] } = {}) {
    const c = this.context;
    Object.assign(c, { strokeStyle: colour, lineWidth: width, globalAlpha: opacity });
    c.lineJoin = "bevel";
    c.setLineDash(dash);
    c.beginPath();
    for (const piece of pieces) piece.forEach(([x, y], i) => (i ? c.lineTo(x, y) : c.moveTo(x, y)));
    c.stroke();
  }

  measure(words, { size = 13, bold } = {}) {
    this.context.font = `${bold ? 600 : 400} ${size}px ${this.font}`;
    return this.context.measureText(words).width;
  }

  /** Words wider than `most` lose their middle. Returns the width that they took. */
  text(words, x, y, { align = "left", size = 13, bold, colour, fill, opacity = 1, most } = {}) {
    const c = this.context;
    const fillStyle = fill ?? (colour ? this.legible(colour) : this.ink);
    Object.assign(c, { fillStyle, globalAlpha: opacity, textAlign: align });
    c.textBaseline = "middle";
    let [shown, width] = [words, this.measure(words, { size, bold })];
    if (width > most) {
      for (let keep = Math.ceil((words.length * most) / width); width > most && keep > 1; keep--) {
        ({ width } = c.measureText((shown = abridged(words, keep))));
      }
    }
    c.fillText(shown, x, y);
    return width;
  }

  /** A triangle up for abnormal, down for normal; a wrong verdict is ringed. */
  verdict(x, y, size, abnormal, colour, wrong) {
    const [c, tip] = [this.context, abnormal ? -size : size];
    c.beginPath();
    c.moveTo(x, y + tip);
    c.lineTo(x - size, y - tip * 0.7);
    c.lineTo(x + size, y - tip * 0.7);
    this.paint(colour, 1);
    if (wrong) this.dot(x, y, Math.max(size, 3) + 4, this.ink, { line: 2 });
  }

  levels(area, values, y) {
    const across = (value) => [[area.left, y(value)], [area.right, y(value)]];
    this.lines(values.map(across), this.ink, { opacity: 0.12 });
    for (const value of values) {
      this.text(brief(value), area.left - 6, y(value), { align: "right", size: 12, opacity: 0.75 });
    }
  }

  /** Each entry is its words and what draws its mark. They wrap at `width`. */
  key(entries, top, width) {
    let [x, y] = [10, top];
    for (const [words, mark] of entries) {
      if (x + 13 + this.measure(words) > width) [x, y] = [10, y + 20];
      mark?.(x, y);
      x += mark ? 13 : -6;
      x += this.text(words, x, y, CAPTION) + 26;
    }
  }

  within(area, draw, radius = 0) {
    const c = this.context;
    c.save();
    c.beginPath();
    c.roundRect(area.left, area.top, area.right - area.left, area.bottom - area.top, radius);
    c.clip();
    draw();
    c.restore();
  }
}
