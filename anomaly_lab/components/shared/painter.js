/**
 * @file One set of drawing commands with two outputs: a canvas for the screen, and SVG for a file.
 *
 * An area is `{ left, top, right, bottom }` in CSS pixels. A shape is filled, unless its style has a
 * `line` width, in which case it is outlined. A style may also have `opacity`.
 */

const ruler = document.createElement("canvas").getContext("2d");

const cssFont = (family, { size = 13, bold }) => `${bold ? 600 : 400} ${size}px ${family}`;

/** Shorten a text in the middle, since names often differ only at one end. */
export function shorten(text, maxLength) {
  const letters = [...text];
  if (letters.length <= maxLength) return text;
  const tail = Math.ceil(maxLength / 2);
  return `${letters.slice(0, maxLength - tail - 1).join("")}…${letters.slice(-tail).join("")}`;
}

/** Return the text colour (`ink`), the background (`paper`) and the `font` of an element. */
export function themeOf(element) {
  const { color: ink, backgroundColor: paper, fontFamily: font } = getComputedStyle(element);
  return { ink, paper, font };
}

/** The commands that both outputs share. A subclass adds `rect`, `circle`, `path` and `glyphs`. */
export class Painter {
  constructor(width, height, { ink, paper, font }) {
    Object.assign(this, { width, height, ink, paper, font });
  }

  /** Fill a rectangle, given its corner and its size. */
  box(x, y, width, height, colour, opacity = 1) {
    this.rect({ left: x, top: y, right: x + width, bottom: y + height }, colour, { opacity });
  }

  /** Draw polylines. Each piece is a list of [x, y] points. */
  lines(pieces, colour, style = {}) {
    this.path(pieces, colour, { line: 1, ...style });
  }

  /** Return the width of a text in a style with `size` and `bold`. */
  measure(text, style = {}) {
    ruler.font = cssFont(this.font, style);
    return ruler.measureText(text).width;
  }

  /**
   * Write a text, centred vertically on `y`, and return its width.
   * The style may have `size`, `bold`, `align`, `colour`, `opacity` and `maxWidth`. With `up`, the
   * text reads from bottom to top.
   */
  text(text, x, y, style = {}) {
    const { maxWidth } = style;
    let [shown, width] = [text, this.measure(text, style)];
    for (let keep = Math.ceil((text.length * maxWidth) / width); width > maxWidth && keep > 1; keep--) {
      shown = shorten(text, keep);
      width = this.measure(shown, style);
    }
    this.glyphs(shown, x, y, { align: "left", size: 13, colour: this.ink, opacity: 1, ...style });
    return width;
  }

  /** Mix a mark's colour with the text colour, so that small text in it has enough contrast. */
  legible(colour) {
    return `color-mix(in srgb, ${colour} 62%, ${this.ink})`;
  }
}

/** Draws on a canvas, which it resizes and clears. `pixelRatio` is device pixels per CSS pixel. */
export class CanvasPainter extends Painter {
  constructor(canvas, width, height, theme, pixelRatio) {
    super(width, height, theme);
    const size = [Math.round(width * pixelRatio), Math.round(height * pixelRatio)];
    if (canvas.width !== size[0] || canvas.height !== size[1]) {
      [canvas.width, canvas.height] = size;
      canvas.style.height = `${height}px`;
    }
    this.context = canvas.getContext("2d");
    this.context.setTransform(pixelRatio, 0, 0, pixelRatio, 0, 0);
    this.context.lineJoin = "bevel";
    this.context.textBaseline = "middle";
    this.box(0, 0, width, height, this.paper);
  }

  rect({ left, top, right, bottom }, colour, style = {}) {
    this.context.beginPath();
    if (style.radius) this.context.roundRect(left, top, right - left, bottom - top, style.radius);
    else this.context.rect(left, top, right - left, bottom - top);
    this.#paint(colour, style);
  }

  circle(x, y, radius, colour, style = {}) {
    this.context.beginPath();
    this.context.arc(x, y, radius, 0, 2 * Math.PI);
    this.#paint(colour, style);
  }

  path(pieces, colour, style = {}) {
    this.context.beginPath();
    for (const piece of pieces) {
      piece.forEach(([x, y], i) => (i ? this.context.lineTo(x, y) : this.context.moveTo(x, y)));
    }
    this.#paint(colour, style);
  }

  glyphs(text, x, y, style) {
    const { colour: fillStyle, opacity: globalAlpha, align: textAlign } = style;
    Object.assign(this.context, { fillStyle, globalAlpha, textAlign, font: cssFont(this.font, style) });
    this.context.save();
    this.context.translate(x, y);
    if (style.up) this.context.rotate(-Math.PI / 2);
    this.context.fillText(text, 0, 0);
    this.context.restore();
  }

  #paint(colour, { opacity: globalAlpha = 1, line, dash = [] }) {
    if (line) {
      Object.assign(this.context, { strokeStyle: colour, globalAlpha, lineWidth: line });
      this.context.setLineDash(dash);
      this.context.stroke();
    } else {
      Object.assign(this.context, { fillStyle: colour, globalAlpha });
      this.context.fill();
    }
  }
}
