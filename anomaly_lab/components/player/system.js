// The picture of the system: for each lane its tiles, its probes, and the cost that leaks.

const HEAD = 26, RAIL = 20, FALL = 26, POOL = 14, BELOW = 14, KEY = 22, NARROW = 700;

/** `room` is the height to fit, if there is a limit. */
function layOutSystem(run, width, room) {
  const narrow = width < NARROW;
  const side = narrow ? 0 : clamp(0.29 * width, 230, 340);
  const across = width - (narrow ? 0 : side + 24);
  const around = HEAD + RAIL + FALL + POOL + BELOW;
  const fitting = (room - KEY) / run.lanes.length - around + 7;
  const crowded = run.names.length > across / 70;
  const tiles = gridFor(run.names.length, across - 4, narrow ? 200 : clamp(fitting, 70, crowded ? 190 : 116));
  const block = Math.max(around + tiles.height, narrow ? 0 : 176);
  const laneHeight = block + (narrow ? 176 : 0);
  const lanes = run.lanes.map((_, i) => {
    const top = i * laneHeight;
    const [tilesTop, poolTop] = [top + HEAD + RAIL, top + block - BELOW - POOL];
    const [left, closeTop] = narrow ? [0, top + block] : [width - side, top + 2];
    return {
      top,
      right: across,
      tiles: run.names.map((_, k) => {
        const x = 5 + (k % tiles.columns) * tiles.pitch.x;
        const y = tilesTop + Math.floor(k / tiles.columns) * tiles.pitch.y;
        return { left: x, top: y, right: x + tiles.pitch.x - tiles.gap, bottom: y + tiles.pitch.y - tiles.gap };
      }),
      fall: { top: tilesTop + tiles.height, bottom: poolTop },
      pool: { left: 5, right: across - 5, top: poolTop, bottom: poolTop + POOL },
      closeUp: { left, right: width, top: closeTop, bottom: top + laneHeight - 10 },
    };
  });
  const keyTop = run.lanes.length * laneHeight;
  const bottom = keyTop + KEY * (narrow ? 3 : width < 900 ? 2 : 1);
  const many = narrow
    ? { left: 0, right: width, top: bottom, bottom: bottom + 300 }
    : { ...lanes[0].closeUp, bottom: lanes.at(-1).closeUp.bottom };
  return { lanes, tiles, many, keyTop, narrow, width, height: bottom };
}

/** The grid whose tiles are largest, where a tile is best a little wider than it is high. */
function gridFor(count, width, height) {
  let best;
  for (let rows = 1; rows <= count; rows++) {
    const columns = Math.ceil(count / rows);
    const pitch = { x: Math.min(width / columns, 170), y: Math.min(height / rows, rows > 1 ? 100 : 122) };
    const size = Math.min(pitch.x / 1.15, pitch.y);
    if (best?.size >= size) continue;
    const gap = clamp(size / 10, 0.5, 7);
    best = { columns, pitch, size, gap, roomy: pitch.y - gap >= FOUR_LINES, height: Math.ceil(count / columns) * pitch.y - gap };
  }
  return best;
}

function drawSystem(pen, scene, places) {
  const { run } = scene;
  // The scale starts from what was known beforehand, and gives way only as the costs reach it.
  const reached = run.lanes.map((lane) => scene.cost(lane).known + scene.cost(lane).suspected);
  const feared = run.rates.reduce((sum, rate, k) => sum + rate * beliefAt(run.lanes[0], k, 0), 0);
  const full = Math.max(0.6 * feared * run.duration, 1.02 * Math.max(...reached)) || 1;
  const among = showsMany(scene);
  drawTiles(pen, scene, places);
  run.lanes.forEach((lane, i) => {
    const place = places.lanes[i];
    drawLaneHead(pen, scene, lane, place);
    drawLeaks(pen, scene, lane, place, places.tiles.columns);
    drawPool(pen, scene, lane, place.pool, full);
    if (!scene.over) drawProbes(pen, scene, lane, place, places.tiles);
    if (!among || places.narrow) drawCloseUp(pen, scene, lane, place.closeUp);
  });
  if (among) drawMany(pen, scene, places.many);
  drawSystemKey(pen, scene, places);
}

function drawLaneHead(pen, scene, lane, { top, right }) {
  const { known, suspected } = scene.cost(lane);
  const [y, { money, loss }] = [top + 14, scene.run];
  let x = right - 5;
  if (suspected && right > 480) {
    x -= pen.text(`+ ${money(suspected)} suspected`, x, y + 1, { ...CAPTION, size: 14, align: "right" });
    x = Math.min(x - 8, right - 140); // so that the figure before it stands still
  }
  x -= pen.text(loss(known), x, y, { size: 20, bold: true, align: "right" });
  pen.card({ left: 5, right: 19, top: y - 7, bottom: y + 7 }, 4, lane.colour);
  pen.text(lane.label, 26, y, { size: 17, bold: true, most: x - 34 });
}

/** A stream under each column of tiles. The area of a drop follows the loss per step. */
function drawLeaks(pen, scene, lane, { tiles, fall }, columns) {
  const { run } = scene;
  const streams = Array.from({ length: Math.min(columns, tiles.length) }, () => ({ loss: 0, known: false }));
  tiles.forEach((_, k) => {
    const [stream, loss] = [streams[k % columns], scene.leak(lane, k)];
    stream.loss += loss;
    stream.known ||= loss > 0 && scene.abnormal[k];
  });
  const most = Math.min(7.5, (tiles[0].right - tiles[0].left) / 2);
  const area = { left: 0, right: tiles[streams.length - 1].right, ...fall };
  pen.within(area, () => {
    streams.forEach(({ loss, known }, column) => {
      const share = loss / run.mostRate / Math.sqrt(tiles.length / streams.length);
      if (share < 0.002) return;
      const radius = clamp(2 * most * Math.sqrt(share), 1.2, most);
      for (const lag of [0, 0.5]) {
        const phase = ((1.1 * scene.now) / run.pace + 0.37 * column + lag) % 1;
        const y = fall.top + phase ** 1.4 * (fall.bottom - fall.top + 2 * radius);
        const x = (tiles[column].left + tiles[column].right) / 2 + (lag ? 1 : -1) * Math.min(radius + 1, most / 1.2);
        pen.drop(x, y, radius, run.colours.abnormal, known ? {} : { line: 1.2, opacity: 0.8 });
      }
    });
  });
}

function drawPool(pen, scene, lane, pool, full) {
  const { known, suspected } = scene.cost(lane);
  const length = scale(0, full, 0, pool.right - pool.left);
  pen.card(pool, 4, pen.ink, { opacity: 0.06 });
  pen.within(pool, () => {
    pen.box(pool.left, pool.top, length(known + suspected), POOL, lane.colour, 0.3);
    pen.box(pool.left, pool.top, length(known), POOL, lane.colour);
  }, 4);
}

function drawProbes(pen, scene, lane, { tiles }, { gap }) {
  const probes = scene.probes(lane);
  for (const { from, to, share } of probes) {
    const eased = share * share * (3 - 2 * share);
    const [left, top, right, bottom] = ["left", "top", "right", "bottom"].map((edge) =>
      scale(0, 1, tiles[from][edge], tiles[to][edge])(eased));
    const grow = Math.max(gap / 3, 1);
    pen.card({ left, top, right, bottom }, Math.min(10, gap * 1.4), pen.ink, { line: gap > 3 ? 2.5 : 1.5, grow });
    if (top > tiles[0].top || right - left < 40 || probes.length > 12) continue;
    const x = (left + right) / 2;
    pen.card({ left: x - 25, right: x + 25, top: top - 20, bottom: top - grow }, [7, 7, 0, 0], pen.ink);
    pen.text("probe", x, top - 11, { align: "center", bold: true, fill: pen.paper });
  }
}

function drawSystemKey(pen, scene, { keyTop, width, tiles }) {
  const { abnormal, labelled } = scene.run.colours;
  const swatch = (x, y) => ({ left: x - 6, right: x + 6, top: y - 6, bottom: y + 6 });
  const level = (x, y) => {
    pen.card(swatch(x, y), 2, pen.ink, { opacity: 0.1 });
    pen.box(x - 6, y - 1, 12, 7, abnormal, 0.5);
  };
  const open = scene.run.lanes.some((lane) => lane.tracks.some((track) => !isSettled(track, scene.now)));
  const entries = [
    open && ["chance that it is abnormal", level],
    !scene.over && ["known loss", (x, y) => pen.drop(x, y + 2, 4, abnormal)],
    !scene.truth && !scene.over && ["suspected loss", (x, y) => pen.drop(x, y + 2, 4, abnormal, { line: 1.2 })],
    !scene.over && (scene.truth || scene.run.lanes[1]) && [scene.truth ? "truly abnormal" : "found by the other order", (x, y) => pen.card(swatch(x, y), 2, abnormal, { line: 2 })],
    open && scene.run.indices && tiles.roomy && ["index = prior chance × cost ÷ test length"],
    scene.over && scene.truth && scene.run.lanes[0].tracks.some((track) => track.wrong)
      && ["wrong verdict", (x, y) => pen.card(swatch(x, y), 2, pen.ink, { line: 2 })],
    scene.run.labelled && ["labelled as an anomaly", (x, y) => pen.card(swatch(x, y), 2, labelled, { line: 2 })],
  ];
  pen.key(entries.filter(Boolean), keyTop + 9, width);
}
