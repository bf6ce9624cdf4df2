/** @file Draws into a plain SVG document, and saves that as an SVG or a PNG file. */

import { Painter } from "./painter.js";

/** A saved image cannot load the page's font. These fonts have the same widths on every system. */
export const PORTABLE_FONT = "Arial, Helvetica, 'Liberation Sans', sans-serif";

const PNG_SCALE = 2;
const TEXT_ANCHORS = { left: "start", center: "middle", right: "end" };
const pixel = document.createElement("canvas").getContext("2d", { willReadFrequently: true });

const rounded = (value) => Math.round(100 * value) / 100;

/** Convert any CSS colour to `#rrggbb` and an opacity. Drawing programs know no newer notation. */
function plainColour(colour) {
  pixel.clearRect(0, 0, 1, 1);
  pixel.fillStyle = colour;
  pixel.fillRect(0, 0, 1, 1);
  const [red, green, blue, alpha] = pixel.getImageData(0, 0, 1, 1).data;
  const digits = [red, green, blue].map((part) => part.toString(16).padStart(2, "0"));
  return [`#${digits.join("")}`, alpha / 255];
}

function svgElement(tag, attributes) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [key, value] of Object.entries(attributes)) {
    if (value !== undefined) element.setAttribute(key, typeof value === "number" ? rounded(value) : value);
  }
  return element;
}

/** Collects shapes and text in an SVG document, which `save` downloads. */
export class SvgPainter extends Painter {
  constructor(width, height, theme) {
    super(width, height, { ...theme, font: PORTABLE_FONT });
    const viewBox = `0 0 ${width} ${height}`;
    this.svg = svgElement("svg", { width, height, viewBox, "font-family": this.font });
    this.offsetY = 0; // added to all that is drawn next, to stack several pictures
    this.box(0, 0, width, height, this.paper);
  }

  rect({ left, top, right, bottom }, colour, style = {}) {
    if (right <= left || bottom <= top) return;
    const size = { width: right - left, height: bottom - top };
    this.#add("rect", { x: left, y: top + this.offsetY, ...size, rx: style.radius }, colour, style);
  }

  circle(x, y, radius, colour, style = {}) {
    this.#add("circle", { cx: x, cy: y + this.offsetY, r: radius }, colour, style);
  }

  path(pieces, colour, style = {}) {
    const point = ([x, y]) => `${rounded(x)} ${rounded(y + this.offsetY)}`;
    const d = pieces.map((piece) => `M${piece.map(point).join("L")}`).join("");
    if (d) this.#add("path", { d, "stroke-linejoin": "bevel" }, colour, style);
  }

  glyphs(text, x, y, { size, bold, align, colour, opacity, up }) {
    const baseline = y + this.offsetY + 0.35 * size;
    const font = { "font-size": size, "font-weight": bold ? "bold" : undefined };
    const attributes = { x, y: baseline, ...font, "text-anchor": TEXT_ANCHORS[align] };
    if (up) attributes.transform = `rotate(-90 ${rounded(x)} ${rounded(y + this.offsetY)})`;
    // XML does not allow control characters.
    this.#add("text", attributes, colour, { opacity }).textContent = text.replace(/\p{Cc}/gu, " ");
  }

  /** Download the picture as `NAME.svg` or `NAME.png`. `format` is "svg" or "png". */
  async save(name, format) {
    const source = new XMLSerializer().serializeToString(this.svg);
    let href = URL.createObjectURL(new Blob([source], { type: "image/svg+xml" }));
    if (format === "png") {
      const image = Object.assign(new Image(), { src: href });
      await image.decode();
      const size = { width: this.width * PNG_SCALE, height: this.height * PNG_SCALE };
      const canvas = Object.assign(document.createElement("canvas"), size);
      canvas.getContext("2d").drawImage(image, 0, 0, size.width, size.height);
      href = canvas.toDataURL();
    }
    Object.assign(document.createElement("a"), { href, download: `${name}.${format}` }).click();
  }

  #add(tag, attributes, colour, { opacity = 1, line, dash }) {
    const [hex, alpha] = plainColour(colour);
    const paint = line
      ? { fill: "none", stroke: hex, "stroke-width": line, "stroke-dasharray": dash?.join(" ") }
      : { fill: hex };
    const transparency = { opacity: opacity * alpha < 1 ? opacity * alpha : undefined };
    return this.svg.appendChild(svgElement(tag, { ...attributes, ...paint, ...transparency }));
  }
}
