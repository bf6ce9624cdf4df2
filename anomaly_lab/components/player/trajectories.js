/** @file The trajectories: each test's evidence between its boundaries, above the order of the tests. */

import { CAPTION, drawLevels, drawTimeAxis, drawVerdict } from "./marks.js";
import { clamp, countUpTo, scale, ticks } from "./numbers.js";
import { isSettled, valueAt } from "./scene.js";

const AXIS = 20, STRIP = 17, NAME_ROW = 13; // heights in pixels
const MOST_STRIP_ROWS = 4; // with more probes than this, the strip is left out

export function drawTrajectories(painter, scene, lane, area) {
  const { run, now } = scene;
  const isWide = area.right - area.left > 420;
  const [left, right] = [area.left + (isWide ? 46 : 26), area.right - (isWide ? 72 : 8)];
  const strip = { left, right, top: area.bottom - AXIS - STRIP, bottom: area.bottom - AXIS };
  const plot = { left, right, top: area.top + NAME_ROW, bottom: strip.top - NAME_ROW - 7 };
  // A long run is seen through a moving window. A lane that has finished stays on its last tests.
  const latest = Math.min(now, lane.finish) - 0.85 * run.window;
  const from = clamp(latest, 0, run.duration - run.window);
  const x = drawTimeAxis(painter, run, strip, from, from + run.window);
  const unclamped = scale(...run.range, plot.bottom, plot.top);
  const y = (value) => unclamped(clamp(value, ...run.range));
  const view = { from, to: Math.min(now, from + run.window), x, y };

  drawFrame(painter, scene, plot, area, y, isWide);
  const tips = [];
  lane.tracks.forEach((track, k) => {
    const tip = drawPath(painter, scene, track, view, scene.pinned === k);
    if (tip) tips.push({ ...tip, k, track });
  });
  drawNames(painter, scene, tips, plot);
  drawOrder(painter, scene, lane, strip, view, isWide);
}

/** Draw the evidence axis, and the boundaries if all tests share them. */
function drawFrame(painter, { run }, plot, area, y, isWide) {
  drawLevels(painter, plot, ticks(...run.range, (plot.bottom - plot.top) / 40), y);
  const middle = (plot.top + plot.bottom) / 2;
  if (isWide) painter.text("Evidence (LLR)", area.left + 9, middle, { ...CAPTION, align: "center", up: true });
  for (const [field, verdict] of [["upper", "abnormal"], ["lower", "normal"]]) {
    const [level, colour] = [y(run.boundaries[field]), run.colours[verdict]];
    if (run.hasCommonBoundaries) painter.lines([[[plot.left, level], [plot.right, level]]], colour, { line: 2 });
    const style = { colour: painter.legible(colour) };
    const inward = field === "upper" ? 1 : -1;
    if (isWide) {
      painter.text("declare", plot.right + 10, level - 7 + 3 * inward, style);
      painter.text(verdict, plot.right + 10, level + 7 + 3 * inward, style);
    } else {
      const small = { ...style, size: 11, align: "right" };
      painter.text(`declare ${verdict}`, plot.right, level + 9 * inward, small);
    }
  }
}

/** Draw one test up to now, and return where its path ends; or nothing if it is out of view. */
function drawPath(painter, { run, now, truth }, track, view, isPinned) {
  const [first, end] = [countUpTo(track.times, view.from), countUpTo(track.times, Math.ceil(view.to))];
  if (first >= end) return undefined;
  const line = (field) => pieces(track, field, first, end, view);
  if (!run.hasCommonBoundaries) {
    painter.lines(line("upper"), run.colours.abnormal, { line: 2 });
    painter.lines(line("lower"), run.colours.normal, { line: 2 });
  }
  const settled = isSettled(track, now);
  const colour = settled ? run.colours[track.verdict] : painter.ink;
  const path = line("statistic");
  painter.lines(path, colour, { line: isPinned ? 3.5 : run.window > 400 ? 1 : 2 });
  const [x, y] = path.at(-1).at(-1);
  if (settled) drawVerdict(painter, x, y, 5.5, track.verdict === "abnormal", colour, truth && track.wrong);
  else painter.circle(x, y, 3.5, painter.ink);
  return { x, y, settled };
}

/** Return a track's line as polylines, which break wherever the probe was elsewhere. */
function pieces(track, field, first, end, { from, to, x, y }) {
  const at = (i) => valueAt(track[field], i);
  const found = [];
  for (let i = first; i < end; i++) {
    const time = track.times[i];
    const joined = i > 0 && time - track.times[i - 1] <= track.stride;
    const since = joined ? track.times[i - 1] : time - 1;
    const before = i ? at(i - 1) : field === "statistic" ? 0 : at(0);
    const point = (moment) => [x(moment), scale(since, time, y(before), y(at(i)))(moment)];
    if (!joined || i === first) found.push([point(Math.max(since, from))]);
    found.at(-1).push(point(Math.min(time, to)));
  }
  return found;
}

/** Name each path at its end. Where names would overlap, the more important one is kept. */
function drawNames(painter, { run, pinned }, tips, plot) {
  const importance = ({ k, settled, track }) =>
    k === pinned ? 3 : !settled ? 2 : Number(track.verdict === "abnormal");
  const placed = [];
  for (const { k, x, y, settled, track } of tips.sort((a, b) => importance(b) - importance(a)).slice(0, 60)) {
    const style = { size: 13, bold: true, align: "center", maxWidth: 110 };
    const half = Math.min(painter.measure(run.names[k], style), style.maxWidth) / 2;
    const outward = (settled ? track.verdict === "abnormal" : y > (plot.top + plot.bottom) / 2) ? -1 : 1;
    const beside = [x + half + 9, y];
    const spots = settled
      ? [[x, y + 13 * outward], [x + half, y + 13 * outward], [x + half + 7, y - 13 * outward]]
      : [beside, [x, y + 13 * outward]];
    const inside = ([across, down]) => [clamp(across, plot.left + half, plot.right - half), down];
    const isFree = ([across, down]) =>
      placed.every((other) => Math.abs(other.x - across) > other.half + half + 3 || Math.abs(other.y - down) > 12);
    const spot = spots.filter((s) => s !== beside || s[0] + half <= plot.right).map(inside).find(isFree);
    if (!spot) continue;
    placed.push({ x: spot[0], y: spot[1], half });
    const colour = settled ? painter.legible(run.colours[track.verdict]) : painter.ink;
    painter.text(run.names[k], ...spot, { ...style, colour });
  }
}

/** Draw which component each probe was on, along the same time axis as the paths. */
function drawOrder(painter, { run, now }, lane, strip, { from, to, x }, isWide) {
  if (lane.probes.length > MOST_STRIP_ROWS) return;
  const height = (strip.bottom - strip.top) / lane.probes.length;
  painter.rect(strip, painter.ink, { opacity: 0.04 });
  if (isWide) painter.text("in test", strip.right + 10, (strip.top + strip.bottom) / 2, CAPTION);
  lane.probes.forEach(({ visits, ends }, row) => {
    const top = strip.top + row * height;
    for (let i = countUpTo(ends, from); visits[i]?.begin < to; i++) {
      const { k, begin, end } = visits[i];
      const [left, right] = [x(Math.max(begin, from)), x(Math.min(end, to))];
      const track = lane.tracks[k];
      const colour = isSettled(track, now) ? run.colours[track.verdict] : painter.ink;
      painter.box(left, top, Math.max(1, right - left - 1), height - 1, colour, 0.25);
      const style = { size: 12, align: "center" };
      if (height > 12 && painter.measure(run.names[k], style) < right - left - 2) {
        painter.text(run.names[k], (left + right) / 2, top + height / 2, style);
      }
    }
  });
}
