// A component as a tile: filled to its belief, and coloured once it has a verdict.

const FOUR_LINES = 82; // the least height of a tile that has room for them
const LETTERS = "#111615"; // on a solid tile, in either theme

/** Few tiles change from one frame to the next, so they are kept on a canvas of their own. */
function drawTiles(pen, scene, places) {
  const look = [pen.ink, pen.paper, pen.ratio].join();
  if (places.kept?.look !== look) {
    const own = new Pen(document.createElement("canvas"), places.width, places.height, pen);
    places.kept = { look, pen: own, states: places.lanes.map(() => []) };
  }
  scene.run.lanes.forEach((lane, i) => {
    const drawn = places.kept.states[i];
    places.lanes[i].tiles.forEach((tile, k) => {
      const [track, height] = [lane.tracks[k], tile.bottom - tile.top];
      const [belief, next] = [0, 1].map((ahead) => beliefAt(lane, k, scene.step + ahead));
      // The level glides to the next belief in the last part of a step.
      const level = Math.round(height * scale(0.6, 1, belief, next)(Math.max(0.6, scene.now % 1)));
      const shown = isSettled(track, scene.now) ? scene.truth : `${level} ${percent(belief)}`;
      const state = `${shown} ${scene.abnormal[k]} ${scene.isLabelled(k)}`;
      if (drawn[k] !== state) drawTile(places.kept.pen, scene, lane, k, tile, level);
      drawn[k] = state;
    });
  });
  pen.copy(places.kept.pen);
}

function drawTile(pen, scene, lane, k, tile, level) {
  const [track, { colours }] = [lane.tracks[k], scene.run];
  const [width, height] = [tile.right - tile.left, tile.bottom - tile.top];
  const settled = isSettled(track, scene.now);
  const found = settled && track.verdict === "abnormal";
  const small = height < 26 || width < 34;
  const [radius, line] = [Math.min(8, height / 6), small ? 1.2 : 3];
  const outline = (colour, inset) => pen.card(tile, radius, colour, { line, grow: -inset * line });
  pen.card(tile, 0, pen.paper, { grow: small ? 0.25 : 1 });
  if (settled) {
    pen.card(tile, radius, colours[track.verdict], { opacity: found ? 1 : small ? 0.5 : 0.2 });
  } else {
    pen.card(tile, radius, pen.ink, { opacity: small ? 0.1 : 0.06 });
    pen.within(tile, () => pen.box(tile.left, tile.bottom - level, width, level, colours.abnormal, 0.36), radius);
  }
  if (scene.abnormal[k] && !found) outline(colours.abnormal, 0.5);
  if (scene.truth && settled && track.wrong) outline(pen.ink, found ? 0.5 : 1.5);
  if (scene.isLabelled(k)) outline(colours.labelled, 0.5);
  if (!small) drawTileWords(pen, scene, lane, k, tile, found ? LETTERS : pen.ink);
  else if (found) pen.verdict(tile.left + width / 2, tile.top + height / 2, Math.min(width, height) / 4, true, LETTERS);
}

function drawTileWords(pen, scene, lane, k, { left, right, top, bottom }, fill) {
  const { run, now, truth } = scene;
  const [track, width, height] = [lane.tracks[k], right - left, bottom - top];
  const size = clamp(Math.min(width / 5.2, height / 2.7), 10, 16);
  const found = track.verdict === "abnormal";
  let [state, look, notes] = [percent(beliefAt(lane, k, now)), { size: Math.min(1.6 * size, height / (height < FOUR_LINES ? 2.7 : 3.9)), bold: true }, []];
  if (isSettled(track, now)) {
    state = width < 52 ? (found ? "▲" : "▼") : truth && track.wrong ? (found ? "false alarm" : "missed") : track.verdict;
    look = { size: 0.95 * size, bold: found };
    const when = whole(finishOf(track) + Math.max(run.firstRow - 1, 0));
    notes = [`at ${run.shortStep} ${when}`, scene.abnormal[k] && run.loss(run.rates[k] * finishOf(track))];
  } else {
    notes = [run.rate(run.rates[k]), run.indices && lane === run.lanes[0] && `index ${brief(run.indices[k])}`];
  }
  if (scene.isLabelled(k)) notes[1] = "labelled anomaly";
  const rows = height >= FOUR_LINES ? [0.16, 0.43, 0.68, 0.87] : height >= 56 ? [0.19, 0.52, 0.83] : [0.29, 0.72];
  const lines = [[run.names[k], { size, bold: true }], [state, look], ...notes.map((note) => [note, { size: clamp((2.05 * width) / `${note}`.length - 0.5, 9, Math.min(size, 14)) }])];
  rows.forEach((row, i) => {
    const [words, own] = lines[i];
    if (words) pen.text(words, (left + right) / 2, top + row * height, { ...own, align: "center", most: width - 6, fill });
  });
}
