// Drawing on a canvas: scales, lines, text and axes.

const scale = (from, to, start, end) => (value) =>
  start + ((value - from) / (to - from || 1)) * (end - start);

const whole = (value) => Math.round(value).toLocaleString("en");

const brief = (value) =>
  Math.abs(value) >= 100 && Math.abs(value) < 1e6
    ? whole(value)
    : value.toLocaleString("en", { notation: "compact", maximumSignificantDigits: 3 });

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

class Pen {
  constructor(canvas, width, height, style) {
    const ratio = Math.max(window.devicePixelRatio, 1);
    const size = [Math.round(width * ratio), Math.round(height * ratio)];
    if (canvas.width !== size[0] || canvas.height !== size[1]) {
      [canvas.width, canvas.height] = size;
      canvas.style.height = `${height}px`;
    }
    this.context = canvas.getContext("2d");
    this.context.setTransform(ratio, 0, 0, ratio, 0, 0);
    [this.ink, this.paper, this.font] = [style.color, style.backgroundColor, style.fontFamily];
    this.box(0, 0, width, height, this.paper);
  }

  box(x, y, width, height, colour, opacity = 1) {
    Object.assign(this.context, { fillStyle: colour, globalAlpha: opacity });
    this.context.fillRect(x, y, width, height);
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

  /** Returns the width that the words took. */
  text(words, x, y, { align = "left", size = 13, bold, colour, opacity = 1, most } = {}) {
    const c = this.context;
    Object.assign(c, { fillStyle: colour ?? this.ink, globalAlpha: opacity, textAlign: align });
    c.textBaseline = "middle";
    c.font = `${bold ? 600 : 400} ${size}px ${this.font}`;
    const letters = [...words];
    for (let keep = Math.min(letters.length >> 1, 20); keep > 0; keep--) {
      if (!most || c.measureText(words).width <= most) break;
      words = `${letters.slice(0, keep - 1).join("")}…${letters.slice(-keep).join("")}`;
    }
    c.fillText(words, x, y);
    return c.measureText(words).width;
  }

  /** A triangle up for abnormal, down for normal; a wrong verdict is ringed. */
  verdict(x, y, size, abnormal, colour, wrong) {
    const [c, tip] = [this.context, abnormal ? -size : size];
    Object.assign(c, { fillStyle: colour, globalAlpha: 1 });
    c.beginPath();
    c.moveTo(x, y + tip);
    c.lineTo(x - size, y - tip * 0.7);
    c.lineTo(x + size, y - tip * 0.7);
    c.fill();
    if (wrong) this.ring(x, y, Math.max(size, 3) + 4);
  }

  ring(x, y, radius) {
    const c = this.context;
    Object.assign(c, { strokeStyle: this.ink, lineWidth: 2, globalAlpha: 1 });
    c.setLineDash([]);
    c.beginPath();
    c.arc(x, y, radius, 0, 2 * Math.PI);
    c.stroke();
  }

  levels(area, values, y) {
    const across = (value) => [[area.left, y(value)], [area.right, y(value)]];
    this.lines(values.map(across), this.ink, { opacity: 0.12 });
    for (const value of values) {
      this.text(brief(value), area.left - 6, y(value), { align: "right", size: 12, opacity: 0.75 });
    }
  }

  within(area, draw) {
    const c = this.context;
    c.save();
    c.beginPath();
    c.rect(area.left, area.top, area.right - area.left, area.bottom - area.top);
    c.clip();
    draw();
    c.restore();
  }
}
