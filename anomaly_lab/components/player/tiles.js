/** @file Each component as a tile, with its belief or its verdict, and the probes that move over them. */

import { drawVerdict, grown } from "./marks.js";
import { clamp, percent, scale, whole } from "./numbers.js";
import { beliefAt, isSettled } from "./scene.js";

const DARK_TEXT = "#111615"; // on a solid tile, in either theme
const BELIEF_BAR = 5; // its height, along the bottom edge and clear of the text

/** Choose the grid with the largest tiles that fits into this width and height. */
export function tileGrid(count, width, height) {
  let best;
  for (let rows = 1; rows <= count; rows++) {
    const columns = Math.ceil(count / rows);
    const pitch = { x: Math.min(width / columns, 170), y: Math.min(height / rows, 90) };
    const size = Math.min(pitch.x / 1.15, pitch.y);
    if (best?.size >= size) continue;
    const used = Math.ceil(count / columns) * pitch.y;
    best = { columns, pitch, size, gap: clamp(size / 10, 0.5, 6), height: used };
  }
  return best;
}

export function drawTiles(painter, scene, lane, tiles) {
  tiles.forEach((tile, k) => drawTile(painter, scene, lane, k, tile));
}

function drawTile(painter, scene, lane, k, tile) {
  const [track, { colours }] = [lane.tracks[k], scene.run];
  const [width, height] = [tile.right - tile.left, tile.bottom - tile.top];
  const settled = isSettled(track, scene.now);
  const found = settled && track.verdict === "abnormal";
  const small = height < 26 || width < 34;
  const [radius, line] = small ? [0, 1.2] : [Math.min(6, height / 6), 3];
  const outline = (colour, inset) => painter.rect(grown(tile, -inset * line), colour, { radius, line });
  if (settled) {
    painter.rect(tile, colours[track.verdict], { radius, opacity: found ? 1 : small ? 0.5 : 0.2 });
  } else {
    const belief = beliefAt(lane, k, scene.now);
    painter.rect(tile, painter.ink, { radius, opacity: small ? 0.1 : 0.06 });
    const bar = small ? height : BELIEF_BAR;
    const inset = small ? 0 : 3;
    const [x, y] = [tile.left + inset, tile.bottom - bar - inset / 2];
    painter.box(x, y, belief * (width - 2 * inset), bar, colours.abnormal, small ? 0.5 : 0.9);
  }
  if (scene.abnormal[k] && !found) outline(colours.abnormal, 0.5);
  if (scene.truth && settled && track.wrong) outline(painter.ink, found ? 0.5 : 1.5);
  if (scene.isLabelled(k)) outline(colours.labelled, 0.5);
  if (!small) drawTileText(painter, scene, lane, k, tile, found ? DARK_TEXT : painter.ink);
  else if (found) {
    const [x, y] = [tile.left + width / 2, tile.top + height / 2];
    drawVerdict(painter, x, y, Math.min(width, height) / 4, true, DARK_TEXT);
  }
}

function drawTileText(painter, scene, lane, k, { left, right, top, bottom }, colour) {
  const { run, now, truth } = scene;
  const [track, width, height] = [lane.tracks[k], right - left, bottom - top - BELIEF_BAR];
  const size = clamp(Math.min(width / 4.6, height / 2.6), 10, 15);
  let [state, note] = [percent(beliefAt(lane, k, now)), run.rate(run.rates[k])];
  const settled = isSettled(track, now);
  if (settled) {
    const found = track.verdict === "abnormal";
    state = truth && track.wrong ? (found ? "false alarm" : "missed") : track.verdict;
    if (width < 56) state = found ? "▲" : "▼";
    note = `at ${run.shortStep} ${whole(track.finish + Math.max(run.firstRow - 1, 0))}`;
  }
  if (scene.isLabelled(k)) note = "labelled";
  const lines = [
    [run.names[k], { size, bold: true }],
    [state, { size: settled ? size : 1.15 * size, bold: !settled }],
    [note, { size: Math.min(size, 13) }],
  ];
  const rows = height >= 50 ? [0.2, 0.54, 0.86] : [0.28, 0.76];
  rows.forEach((row, i) => {
    const style = { ...lines[i][1], align: "center", maxWidth: width - 2, colour };
    painter.text(lines[i][0], (left + right) / 2, top + row * height, style);
  });
}

/** Draw each probe as a frame that glides from one tile to the next. */
export function drawProbes(painter, scene, lane, tiles, gap) {
  for (const { from, to, share } of scene.probes(lane)) {
    const eased = share * share * (3 - 2 * share);
    const between = (edge) => [edge, scale(0, 1, tiles[from][edge], tiles[to][edge])(eased)];
    const frame = Object.fromEntries(["left", "top", "right", "bottom"].map(between));
    const style = { line: gap > 3 ? 2.5 : 1.5, radius: Math.min(8, gap * 1.4) };
    painter.rect(grown(frame, Math.max(gap / 4, 1)), painter.ink, style);
  }
}
