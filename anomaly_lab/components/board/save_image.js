/** @file Saves the board as an image, by redrawing its boxes and its text as SVG shapes. */

import { themeOf } from "../shared/painter.js";
import { PORTABLE_FONT, SvgPainter } from "../shared/svg_painter.js";

const TRANSPARENT = "rgba(0, 0, 0, 0)";

/** Download the board. `format` is "svg" or "png". */
export function saveImage(board, format) {
  // A copy is laid out without the controls and in the image's font, and then measured.
  const copy = board.cloneNode(true);
  copy.classList.remove("live", "changing");
  copy.classList.add("image");
  for (const part of copy.querySelectorAll("input, .handle, .hint, .own .remark")) part.remove();
  Object.assign(copy.style, { width: `${board.clientWidth}px`, fontFamily: PORTABLE_FONT });
  board.after(copy);
  const origin = copy.getBoundingClientRect();
  const painter = new SvgPainter(copy.offsetWidth, copy.offsetHeight, themeOf(copy));
  const place = ({ left, top, right, bottom }) => ({
    left: left - origin.left,
    top: top - origin.top,
    right: right - origin.left,
    bottom: bottom - origin.top,
  });
  drawElement(painter, copy, place);
  copy.remove();
  return painter.save("order", format);
}

function drawElement(painter, element, place) {
  if (!element.checkVisibility()) return;
  const [style, area] = [getComputedStyle(element), place(element.getBoundingClientRect())];
  drawBox(painter, style, area);
  for (const child of element.childNodes) {
    if (child instanceof Element) drawElement(painter, child, place);
    else if (child.data.trim()) drawText(painter, child, style, place);
  }
}

function drawBox(painter, style, area) {
  const radius = parseFloat(style.borderTopLeftRadius);
  if (style.backgroundColor !== TRANSPARENT) painter.rect(area, style.backgroundColor, { radius });
  const { left, top, right, bottom } = area;
  const edges = {
    Top: [[left, top], [right, top]],
    Bottom: [[left, bottom], [right, bottom]],
    Left: [[left, top], [left, bottom]],
  };
  const bordered = Object.keys(edges).filter(
    (side) => parseFloat(style[`border${side}Width`]) && style[`border${side}Color`] !== TRANSPARENT,
  );
  if (bordered.length === 3) return painter.rect(area, style.borderTopColor, { radius, line: 1 });
  for (const side of bordered) {
    const dash = style[`border${side}Style`] === "dashed" ? [4, 3] : undefined;
    painter.lines([edges[side]], style[`border${side}Color`], { dash });
  }
}

/** Write each line of a text node where the browser has put it. */
function drawText(painter, node, style, place) {
  const [range, lines] = [document.createRange(), []];
  for (const { 0: word, index } of node.data.matchAll(/\S+/g)) {
    range.setStart(node, index);
    range.setEnd(node, index + word.length);
    const area = place(range.getClientRects()[0]);
    if (lines.at(-1)?.area.top === area.top) lines.at(-1).words.push(word);
    else lines.push({ area, words: [word] });
  }
  const parent = node.parentElement;
  const isCut = style.textOverflow === "ellipsis" && parent.scrollWidth > parent.clientWidth;
  const font = { size: parseFloat(style.fontSize), bold: style.fontWeight >= 600, colour: style.color };
  for (const { area, words } of lines) {
    const maxWidth = isCut ? parent.clientWidth : undefined;
    painter.text(words.join(" "), area.left, (area.top + area.bottom) / 2, { ...font, maxWidth });
  }
}
