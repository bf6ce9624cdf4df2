/** @file Marks that several parts of the picture use: verdicts, axes and the legend. */

import { brief, scale, ticks, whole } from "./numbers.js";

export const CAPTION = { size: 13, opacity: 0.78 };

/** Return an area that is larger on every side, or smaller if `by` is negative. */
export const grown = ({ left, top, right, bottom }, by) =>
  ({ left: left - by, top: top - by, right: right + by, bottom: bottom + by });

/** Draw a triangle that points up for "abnormal" and down for "normal". A wrong one is ringed. */
export function drawVerdict(painter, x, y, size, abnormal, colour, wrong) {
  const tip = abnormal ? -size : size;
  painter.path([[[x, y + tip], [x - size, y - tip * 0.7], [x + size, y - tip * 0.7]]], colour);
  if (wrong) painter.circle(x, y, Math.max(size, 3) + 4, painter.ink, { line: 2 });
}

/** Draw labelled horizontal grid lines at these values. */
export function drawLevels(painter, area, values, y) {
  const across = (value) => [[area.left, y(value)], [area.right, y(value)]];
  painter.lines(values.map(across), painter.ink, { opacity: 0.12 });
  for (const value of values) {
    const text = brief(value).replace("-", "−");
    painter.text(text, area.left - 6, y(value), { ...CAPTION, size: 12, align: "right" });
  }
}

/** Label the time axis under an area, and return the function from a time to its x. */
export function drawTimeAxis(painter, run, area, from, to) {
  const x = scale(from, to, area.left, area.right);
  const shift = run.firstRow ? run.firstRow - 1 : 0;
  for (const tick of ticks(from + shift, to + shift, (area.right - area.left) / 60, 1)) {
    painter.text(whole(tick), x(tick - shift), area.bottom + 10, { ...CAPTION, align: "center" });
  }
  if (painter.width - area.right > 50) {
    const maxWidth = painter.width - area.right - 16;
    painter.text(run.units.step, area.right + 16, area.bottom + 10, { ...CAPTION, maxWidth });
  }
  return x;
}

/** Draw a legend that wraps. Each entry is its text and a function that draws its mark at (x, y). */
export function drawLegend(painter, entries, top) {
  let [x, y] = [10, top];
  for (const [text, mark] of entries.filter(Boolean)) {
    if (x + 13 + painter.measure(text) > painter.width) [x, y] = [10, y + 18];
    mark(x, y);
    x += 13 + painter.text(text, x + 13, y, CAPTION) + 22;
  }
}
