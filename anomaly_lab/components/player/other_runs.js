/** @file Where this run falls among many simulated ones. */

import { CAPTION } from "./marks.js";
import { brief, clamp, percent, scale, ticks, whole } from "./numbers.js";

export function drawOtherRuns(painter, { run }, area) {
  const { many, lanes } = run;
  const [left, right] = [area.left + 14, area.right - 14];
  painter.rect(area, painter.ink, { radius: 10, opacity: 0.04 });
  painter.text(`In ${whole(many.runs)} other runs`, left, area.top + 18, { size: 16, bold: true });
  const outcomes = [
    [many.wins, `${lanes[0].label} costs less`, lanes[0].colour],
    [many.ties, "Both cost the same", painter.ink, 0.18],
    [many.losses, `${lanes[1].label} costs less`, lanes[1].colour],
  ];
  outcomes.forEach(([share, text, colour, opacity], i) => {
    const y = area.top + 44 + 20 * i;
    painter.box(left, y - 6, 12, 12, colour, opacity);
    const number = share % 1 ? percent(share) : `${100 * share}%`;
    painter.text(number, left + 54, y, { size: 14, bold: true, align: "right" });
    painter.text(text, left + 61, y, { size: 14, maxWidth: right - left - 61 });
  });
  drawSavings(painter, run, { left, right, top: area.top + 146, bottom: area.bottom - 48 });
}

/** Draw the histogram of the first lane's saving, and mark this run and the average. */
function drawSavings(painter, { many, lanes, money }, { left, right, top, bottom }) {
  const edges = [many.first * many.width, (many.first + many.shares.length) * many.width];
  const [from, to] = [Math.min(edges[0], many.saving, 0), Math.max(edges[1], many.saving, 0)];
  const x = scale(from, to, left + 4, right - 4);
  const tall = scale(0, Math.max(...many.shares) || 1, 0, bottom - top);
  many.shares.forEach((share, i) => {
    const [begin, end] = [0, 1].map((side) => x((many.first + i + side) * many.width));
    const colour = lanes[many.first + i < 0 ? 1 : 0].colour;
    painter.box(begin + 0.5, bottom - tall(share), Math.max(1, end - begin - 1), tall(share), colour, 0.85);
  });
  painter.box(left, bottom, right - left, 1, painter.ink, 0.4);
  const centred = { ...CAPTION, align: "center", maxWidth: right - left };
  for (const tick of ticks(from, to, (right - left) / 55)) {
    painter.text(brief(tick).replace("-", "−"), clamp(x(tick), left + 12, right - 12), bottom + 13, centred);
  }
  painter.text(`Saved by ${lanes[0].label.toLowerCase()}, ties left out`, (left + right) / 2, bottom + 32, centred);

  const marks = [
    ["In this run", many.saving, top - 38, { size: 15, bold: true }, { line: 2.5 }],
    ["On average", many.mean, top - 15, { size: 13 }, { line: 1.2, dash: [3, 3] }],
  ];
  for (const [, value, y, , line] of marks) {
    painter.lines([[[x(value), y + 8], [x(value), bottom]]], painter.ink, line);
  }
  for (const [when, value, y, style] of marks) {
    const text = value < 0 ? `${when} it costs ${money(-value)} more` : `${when} it saves ${money(value)}`;
    const half = painter.measure(text, style) / 2 + 4;
    const middle = clamp(x(value), left + half - 8, right - half + 8);
    // Each text has a background, since the other mark's line may pass behind it.
    const [back, colour] = style.bold ? [painter.ink, painter.paper] : [painter.paper, painter.ink];
    painter.rect({ left: middle - half, right: middle + half, top: y - 9, bottom: y + 9 }, back, { radius: 5 });
    painter.text(text, middle, y, { ...style, align: "center", colour });
  }
}
