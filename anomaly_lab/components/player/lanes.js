/** @file The main picture. Each lane has its cost, its components as tiles, and its trajectories. */

import { drawGauge } from "./gauge.js";
import { CAPTION, drawLegend, drawVerdict, grown } from "./marks.js";
import { clamp, scale } from "./numbers.js";
import { drawOtherRuns } from "./other_runs.js";
import { beliefAt } from "./scene.js";
import { drawProbes, drawTiles, tileGrid } from "./tiles.js";
import { drawTrajectories } from "./trajectories.js";

const HEAD = 28, GAUGE = 66, LEGEND_ROW = 18, OTHER_RUNS = 300, GAP = 8; // heights in pixels
const NARROW = 700, NARROW_TRAJECTORIES = 150, TALLEST_LANE = 340;

/** Divide the picture into areas. On a wide screen, all lanes together fit into `height`. */
export function layOutLanes(run, width, height) {
  const narrow = width < NARROW;
  const side = narrow ? width : clamp(0.33 * width, 250, 380);
  const legend = 4 + LEGEND_ROW * (narrow ? 3 : width < 1200 ? 2 : 1);
  let laneHeight = Math.min((height - legend) / run.lanes.length, TALLEST_LANE);
  const room = narrow ? (run.names.length > 8 ? 76 : 44) : laneHeight - HEAD - GAUGE - 2 * GAP;
  const grid = tileGrid(run.names.length, side - 4, room);
  if (narrow) laneHeight = HEAD + grid.height + NARROW_TRAJECTORIES + GAP;
  const lanes = run.lanes.map((_, i) => {
    const [top, bottom] = [i * laneHeight + HEAD, (i + 1) * laneHeight - GAP];
    const tiles = run.names.map((_, k) => {
      const x = 4 + (k % grid.columns) * grid.pitch.x;
      const y = top + 2 + Math.floor(k / grid.columns) * grid.pitch.y;
      return { left: x, top: y, right: x + grid.pitch.x - grid.gap, bottom: y + grid.pitch.y - grid.gap };
    });
    const chart = narrow ? { left: 0, top: top + grid.height + 4 } : { left: side + 8, top };
    return {
      head: { left: 4, right: width - 2, y: top - HEAD / 2, split: narrow ? 0.39 * width : side + 8 },
      tiles,
      gauge: narrow ? undefined : { left: 4, right: side - grid.gap, top: bottom - GAUGE, bottom },
      trajectories: { ...chart, right: width, bottom },
    };
  });
  const legendTop = run.lanes.length * laneHeight;
  const end = legendTop + legend;
  const otherRuns = narrow
    ? { left: 0, right: width, top: end, bottom: end + OTHER_RUNS }
    : { left: 2, right: side, top: HEAD, bottom: legendTop - GAP };
  return { lanes, grid, otherRuns, legendTop, narrow, width, height: end };
}

/** Once a run is over, the comparison with other runs takes the place of the tiles. */
export const showsOtherRuns = (scene) => Boolean(scene.over && scene.run.many && scene.pinned === undefined);

export function drawLanes(painter, scene, layout) {
  const { run } = scene;
  // The cost bars start from a scale that was known beforehand, and it grows only as they reach it.
  const reached = run.lanes.map((lane) => scene.cost(lane).known + scene.cost(lane).estimated);
  const expected = run.rates.reduce((sum, rate, k) => sum + rate * beliefAt(run.lanes[0], k, 0), 0);
  const full = Math.max(0.6 * expected * run.duration, 1.02 * Math.max(...reached)) || 1;
  const hidesTiles = showsOtherRuns(scene) && !layout.narrow;
  run.lanes.forEach((lane, i) => {
    const areas = layout.lanes[i];
    drawHead(painter, scene, lane, areas.head, full, hidesTiles);
    drawTrajectories(painter, scene, lane, areas.trajectories);
    if (hidesTiles) return;
    drawTiles(painter, scene, lane, areas.tiles);
    if (!scene.over) drawProbes(painter, scene, lane, areas.tiles, layout.grid.gap);
    if (areas.gauge) drawGauge(painter, scene, lane, areas.gauge);
  });
  if (showsOtherRuns(scene)) drawOtherRuns(painter, scene, layout.otherRuns);
  drawKey(painter, scene, layout, hidesTiles);
}

/** Draw the lane's name, and its cost as a number and a bar. */
function drawHead(painter, scene, lane, { left, right, y, split }, full, isShifted) {
  const [nameLeft, nameWidth] = isShifted ? [split, 150] : [left, split - left];
  painter.rect({ left: nameLeft, right: nameLeft + 14, top: y - 7, bottom: y + 7 }, lane.colour, { radius: 4 });
  painter.text(lane.label, nameLeft + 20, y, { size: 17, bold: true, maxWidth: nameWidth - 24 });
  const { known, estimated } = scene.cost(lane);
  const amount = `${estimated ? "about " : ""}${scene.run.money(known + estimated)}`;
  let x = nameLeft + nameWidth;
  x += 6 + painter.text(scene.over ? "Cost:" : "Cost so far:", x, y, { ...CAPTION, size: 14 });
  painter.text(amount, x, y, { size: 17, bold: true });
  const start = x + 112;
  if (right - start < 30) return;
  const width = scale(0, full, 0, right - start);
  painter.box(start, y - 6, right - start, 12, painter.ink, 0.06);
  painter.box(start, y - 6, width(known + estimated), 12, lane.colour, 0.35);
  painter.box(start, y - 6, width(known), 12, lane.colour);
}

function drawKey(painter, scene, { legendTop, narrow }, hidesTiles) {
  const { run, truth, over } = scene;
  const { abnormal, normal, labelled } = run.colours;
  const outline = (colour) => (x, y) =>
    painter.rect(grown({ left: x, right: x, top: y, bottom: y }, 6), colour, { line: 2, radius: 2 });
  const hasErrors = run.lanes.some((lane) => lane.tracks.some((track) => track.wrong));
  const estimate = `cost estimated from ${run.lanes[1] ? "both orders' readings" : "the readings"}`;
  const outlined = truth ? "truly abnormal" : run.lanes[1] && "found by the other order";
  drawLegend(painter, [
    ["declared abnormal", (x, y) => drawVerdict(painter, x, y, 5, true, abnormal)],
    ["declared normal", (x, y) => drawVerdict(painter, x, y, 5, false, normal)],
    !over && ["% = chance that it is abnormal", (x, y) => painter.box(x - 7, y - 2, 14, 5, abnormal)],
    !over && !narrow && [estimate, (x, y) => painter.box(x - 7, y - 5, 14, 10, run.lanes[0].colour, 0.35)],
    !over && ["being probed", outline(painter.ink)],
    !hidesTiles && !over && outlined && [outlined, outline(abnormal)],
    truth && hasErrors && ["wrong verdict", (x, y) => painter.circle(x, y, 6, painter.ink, { line: 2 })],
    run.labelled && ["labelled as an anomaly", outline(labelled)],
  ], legendTop + 9);
}
