/** @file The gauge: the latest reading of one component, beside its normal and abnormal means. */

import { CAPTION } from "./marks.js";
import { clamp, countUpTo, precise, scale } from "./numbers.js";
import { valueAt } from "./scene.js";

const EARLIER_READINGS = 30;

export function drawGauge(painter, scene, lane, area) {
  const { run } = scene;
  const k = scene.focus(lane);
  const [track, means] = [lane.tracks[k], run.means?.[k]];
  const count = countUpTo(track.times, scene.now);
  const [left, right, y] = [area.left + 10, area.right - 10, area.top + 35];
  painter.rect(area, painter.ink, { radius: 8, opacity: 0.04 });
  const latest = count ? valueAt(track.readings, count - 1) : undefined;
  const title = { size: 14, bold: true, maxWidth: (right - left) / 2 };
  const taken = painter.text(run.names[k], left, area.top + 13, title);
  const said = count ? `latest reading: ${precise(latest)}` : "no reading yet";
  painter.text(said, left + taken + 8, area.top + 13, { ...CAPTION, size: 14 });

  track.span ??= spanOf(track.readings, means);
  const x = (value) => clamp(scale(...track.span, left + 8, right - 8)(value), left + 8, right - 8);
  painter.box(left, y - 0.5, right - left, 1, painter.ink, 0.35);
  means?.forEach((mean, i) => {
    const state = i ? "abnormal" : "normal";
    // The two labels point away from each other, so that they never overlap.
    const isLeft = mean < means[1 - i];
    const start = x((means[0] + means[1]) / 2) + (isLeft ? -8 : 8);
    const style = { colour: painter.legible(run.colours[state]), align: isLeft ? "right" : "left" };
    painter.box(x(mean) - 1.5, y - 8, 3, 18, run.colours[state]);
    painter.text(`${state} mean ${precise(mean)}`, start, y + 19, { ...style, maxWidth: (right - left) / 2 });
  });
  if (!count) return;
  for (let i = Math.max(0, count - EARLIER_READINGS); i < count - 1; i++) {
    painter.circle(x(valueAt(track.readings, i)), y + ((i * 3) % 7) - 3, 3, painter.ink, { opacity: 0.22 });
  }
  painter.circle(x(latest), y, 7.5, painter.paper);
  painter.circle(x(latest), y, 5.5, painter.ink);
}

/** Return a range that is centred between the means, so that it does not hint at the verdict. */
function spanOf(readings, means) {
  const sorted = [...readings].sort((a, b) => a - b);
  const middle = means ? (means[0] + means[1]) / 2 : (sorted[sorted.length >> 1] ?? 0);
  const distances = readings.map((value) => Math.abs(value - middle)).sort((a, b) => a - b);
  const usual = distances[Math.floor(0.97 * distances.length)] ?? 0;
  const half = Math.max(usual, means ? 1.6 * Math.abs(means[1] - means[0]) : 0) || 1;
  return [middle - half, middle + half];
}
