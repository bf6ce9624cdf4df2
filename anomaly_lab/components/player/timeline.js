/** @file The panel below the picture: when each component was probed, and the cost over time. */

import { CAPTION, drawLegend, drawLevels, drawTimeAxis, drawVerdict } from "./marks.js";
import { percent, scale, ticks } from "./numbers.js";
import { beliefAt, isSettled } from "./scene.js";

const TITLE = 22, AXIS = 22, COST = 110, BELIEF = 76, GUTTER = 16; // sizes in pixels

/** Divide the panel into an area of rows for each lane, and one area for the costs. */
export function layOutTimeline(run, width) {
  const count = run.names.length;
  const columns = width < 640 ? 1 : run.lanes.length;
  const laneWidth = (width + GUTTER) / columns - GUTTER;
  const rowsHeight = Math.min(count * 24, Math.max(140, count * 10), 520);
  const laneHeight = 2 * TITLE + rowsHeight + AXIS;
  const labels = Math.min(Math.max(52, 8.5 * run.longestName + 22), laneWidth / 4);
  const lanes = run.lanes.map((_, i) => {
    const edge = (i % columns) * (laneWidth + GUTTER);
    const top = Math.floor(i / columns) * laneHeight + 2 * TITLE;
    return { edge, left: edge + labels, right: edge + laneWidth - BELIEF - 14, top, bottom: top + rowsHeight };
  });
  const top = lanes.at(-1).bottom + AXIS + TITLE + 4;
  const cost = { left: labels, right: width - BELIEF - 14, top, bottom: top + COST };
  return { lanes, cost, width, height: cost.bottom + AXIS + 22 };
}

export function drawTimeline(painter, scene, layout) {
  const { run, truth } = scene;
  run.lanes.forEach((lane, i) => drawRows(painter, scene, lane, layout.lanes[i]));
  drawCosts(painter, scene, layout.cost);
  const { abnormal, labelled } = run.colours;
  drawLegend(painter, [
    truth && ["truly abnormal", (x, y) => painter.box(x - 3, y - 3, 6, 6, abnormal)],
    run.labelled && ["labelled as an anomaly", (x, y) => painter.box(x - 7, y - 6, 14, 12, labelled, 0.3)],
  ], layout.cost.bottom + AXIS + 11);
}

function drawRows(painter, scene, lane, area) {
  const { run, now } = scene;
  painter.box(area.edge, area.top - 2 * TITLE + 5, 12, 12, lane.colour);
  painter.text(lane.label, area.edge + 18, area.top - 2 * TITLE + 11, { size: 15, bold: true });
  painter.text("When it was probed", area.left, area.top - 10, CAPTION);
  painter.text("Belief", area.right + 14, area.top - 10, CAPTION);
  const x = drawTimeAxis(painter, run, area, 0, run.duration);
  const height = (area.bottom - area.top) / run.names.length;
  const labelEvery = Math.ceil(9.9 / height);
  const size = Math.min(13, Math.max(10, height - 1));
  lane.tracks.forEach((_, k) => {
    const y = area.top + (k + 0.5) * height;
    if (k % labelEvery === 0) {
      const maxWidth = Math.min(area.left - area.edge - 16, 200);
      painter.text(run.names[k], area.left - 14, y, { align: "right", size, maxWidth });
      painter.text(percent(beliefAt(lane, k, now)), area.right + 14 + BELIEF, y, { align: "right", size });
      painter.box(area.left, y, area.right - area.left, 1, painter.ink, 0.07);
    }
    drawRow(painter, scene, lane, k, { area, x, y, height });
  });
  painter.box(x(now), area.top, 1, area.bottom - area.top, painter.ink, 0.5);
}

function drawRow(painter, { run, now, truth }, lane, k, { area, x, y, height }) {
  const track = lane.tracks[k];
  const [thickness, isRoomy] = [Math.max(2, height * 0.7), height > 4];
  const colour = isSettled(track, now) ? run.colours[track.verdict] : painter.ink;
  if (truth && track.abnormal) {
    const side = Math.min(6, thickness);
    painter.box(area.left - 10, y - side / 2, 6, side, run.colours.abnormal);
  }
  for (const [begin, end] of run.labelled?.[k] ?? []) {
    painter.box(x(begin), y - height / 2, Math.max(1, x(end) - x(begin)), height, run.colours.labelled, 0.3);
  }
  for (const [begin, end] of track.visits) {
    if (begin >= now) break;
    const width = Math.max(isRoomy ? 1 : 2.5, x(Math.min(end, now)) - x(begin));
    painter.box(x(begin), y - thickness / 2, width, thickness, colour, isRoomy ? 0.5 : 1);
  }
  const isWrong = truth && track.wrong;
  if (isSettled(track, now) && (isRoomy || isWrong)) {
    const size = Math.min(5, Math.max(2.5, height * 0.4));
    drawVerdict(painter, x(track.finish), y, size, track.verdict === "abnormal", colour, isWrong);
  }
  const [left, top, room] = [area.right + 14, y - thickness / 2, BELIEF - 40];
  painter.box(left, top, room, thickness, painter.ink, 0.08);
  painter.box(left, top, room * beliefAt(lane, k, now), thickness, run.colours.abnormal, 0.8);
}

/** The axis grows with the costs, since its end would tell how the run ends. */
function drawCosts(painter, scene, area) {
  const { run, now } = scene;
  const x = drawTimeAxis(painter, run, area, 0, run.duration);
  const most = Math.max(...run.lanes.map((lane) => scene.cost(lane).known)) || 1;
  const y = scale(0, most, area.bottom, area.top);
  const title = scene.truth ? "Cost so far" : "Cost so far, of the components declared abnormal";
  painter.text(title, area.left, area.top - 12, CAPTION);
  drawLevels(painter, area, ticks(0, most, 3), y);
  const lead = y(scene.cost(run.lanes[0]).known);
  run.lanes.forEach((lane, i) => {
    const points = scene.costCurve(lane).map(([time, cost]) => [x(time), y(cost)]);
    painter.lines([points], lane.colour, { line: 3, dash: i ? [7, 4] : undefined });
    const tip = y(scene.cost(lane).known);
    const level = i && Math.abs(tip - lead) < 14 ? lead + (tip > lead ? 14 : -14) : tip;
    const style = { colour: painter.legible(lane.colour), bold: true };
    painter.text(run.money(scene.cost(lane).known), x(now) + 6, level, style);
  });
}
