// The run so far: for each lane its evidence and its timeline, then the costs of all lanes.

const TITLE = 22, AXIS = 22, EVIDENCE = 112, COST = 84, BELIEF = 76, GUTTER = 16;

function layOutHistory(run, width) {
  const count = run.names.length;
  const columns = width < 640 ? 1 : run.lanes.length;
  const laneWidth = (width + GUTTER) / columns - GUTTER;
  const rowsHeight = Math.min(count * 24, Math.max(140, count * 10), 520);
  const laneHeight = 3 * TITLE + EVIDENCE + rowsHeight + 2 * AXIS;
  const labels = Math.min(Math.max(52, 8.5 * run.longestName + 22), laneWidth / 4);
  const lanes = run.lanes.map((_, i) => {
    const x = (i % columns) * (laneWidth + GUTTER);
    const y = Math.floor(i / columns) * laneHeight;
    const sides = { edge: x, left: x + labels, right: x + laneWidth - BELIEF - 14 };
    const [top, rowsTop] = [y + 2 * TITLE, y + 3 * TITLE + EVIDENCE + AXIS];
    return {
      x,
      y,
      evidence: { ...sides, top, bottom: top + EVIDENCE },
      rows: { ...sides, top: rowsTop, bottom: rowsTop + rowsHeight },
    };
  });
  const top = lanes.at(-1).y + laneHeight + TITLE + 4;
  const cost = { left: labels, right: width - BELIEF - 14, top, bottom: top + COST };
  return { lanes, cost, width, height: cost.bottom + AXIS + (width < 640 ? 44 : 22) };
}

function drawHistory(pen, scene, places) {
  const { run, now } = scene;
  const start = Math.max(0, Math.min(now - 0.85 * run.window, run.duration - run.window));
  run.lanes.forEach((lane, i) => {
    const place = places.lanes[i];
    pen.box(place.x, place.y + 5, 12, 12, lane.colour);
    pen.text(lane.label, place.x + 18, place.y + 11, { size: 15, bold: true });
    // A lane that has finished stays on its last tests.
    const from = Math.max(0, Math.min(start, lane.finish - 0.85 * run.window));
    drawEvidence(pen, scene, lane, place.evidence, from);
    drawRows(pen, scene, lane, place.rows, from);
  });
  drawCosts(pen, scene, places.cost);
  drawHistoryKey(pen, scene, places);
}

const colourOf = (pen, run, track, now) =>
  isSettled(track, now) ? run.colours[track.verdict] : pen.ink;

function drawTimeAxis(pen, run, area, from, to) {
  const x = scale(from, to, area.left, area.right);
  const shift = run.firstRow ? run.firstRow - 1 : 0;
  for (const tick of ticks(from + shift, to + shift, (area.right - area.left) / 60, 1)) {
    pen.text(whole(tick), x(tick - shift), area.bottom + 11, { ...CAPTION, align: "center" });
  }
  pen.text(run.units.step, area.right + 24, area.bottom + 11, CAPTION);
  return x;
}

function drawEvidence(pen, { run, now, truth }, lane, area, from) {
  const [least, most] = run.range;
  const x = drawTimeAxis(pen, run, area, from, from + run.window);
  const unclipped = scale(least, most, area.bottom, area.top);
  const y = (value) => unclipped(clamp(value, least, most));
  pen.text("Evidence between its boundaries", area.left, area.top - 12, CAPTION);
  pen.text("abnormal", area.right + 10, area.top + 10, { colour: run.colours.abnormal });
  pen.text("normal", area.right + 10, area.bottom - 12, { colour: run.colours.normal });
  pen.levels(area, ticks(least, most, 4), y);
  const around = { left: area.left, right: area.right + 9, top: area.top - 9, bottom: area.bottom + 9 };
  pen.within(around, () => {
    for (const track of lane.tracks) {
      const [first, end] = [countUpTo(track.times, from), countUpTo(track.times, Math.ceil(now))];
      if (first >= end) continue;
      const trace = (field) => pieces(track, field, first, end, now, x, y);
      pen.lines(trace("upper"), run.colours.abnormal, { width: 1.5, opacity: 0.55 });
      pen.lines(trace("lower"), run.colours.normal, { width: 1.5, opacity: 0.55 });
      const colour = colourOf(pen, run, track, now);
      pen.lines(trace("statistic"), colour, { width: run.window > 400 ? 1 : 2 });
      if (isSettled(track, now)) {
        const end = [x(track.times.at(-1)), y(track.statistic.at(-1))];
        pen.verdict(...end, 4.5, track.verdict === "abnormal", colour, truth && track.wrong);
      }
    }
  });
}

/** A track's line up to `now`, broken wherever the probe was elsewhere. */
function pieces(track, field, first, end, now, x, y) {
  const [values, found] = [track[field], []];
  const at = (i) => valueAt(values, i);
  for (let i = first; i < end; i++) {
    const time = track.times[i];
    const joined = i > 0 && time - track.times[i - 1] <= track.stride;
    const since = joined ? track.times[i - 1] : time - 1;
    const before = i ? at(i - 1) : field === "statistic" ? 0 : at(0);
    if (!joined || i === first) found.push([[x(since), y(before)]]);
    const until = Math.min(time, now);
    found.at(-1).push([x(until), scale(since, time, y(before), y(at(i)))(until)]);
  }
  return found;
}

function drawRows(pen, scene, lane, area, from) {
  const { run, now, truth } = scene;
  const count = run.names.length;
  const height = (area.bottom - area.top) / count;
  const x = drawTimeAxis(pen, run, area, 0, run.duration);
  const every = Math.ceil(9.9 / height);
  const size = Math.min(13, Math.max(10, height - 1));
  const thickness = Math.max(2, height * 0.7);
  const room = BELIEF - 40;
  const shaded = run.window < run.duration ? "; shaded: the steps above" : "";
  pen.text(`Where the probe is${area.right - area.left > 250 ? shaded : ""}`, area.left, area.top - 10, CAPTION);
  pen.text("Belief", area.right + 14, area.top - 10, CAPTION);
  if (run.window < run.duration) {
    pen.box(x(from), area.top, x(from + run.window) - x(from), area.bottom - area.top, pen.ink, 0.06);
  }
  lane.tracks.forEach((track, k) => {
    const y = area.top + (k + 0.5) * height;
    const colour = colourOf(pen, run, track, now);
    const belief = beliefAt(lane, k, now);
    if (k % every === 0) {
      const most = Math.min(area.left - area.edge - 16, 200);
      pen.text(run.names[k], area.left - 14, y, { align: "right", size, most });
      pen.text(percent(belief), area.right + 14 + BELIEF, y, { align: "right", size: Math.min(size, 12) });
      pen.box(area.left, y, area.right - area.left, 1, pen.ink, 0.07);
    }
    if (truth && track.abnormal) {
      const side = Math.min(6, thickness);
      pen.box(area.left - 10, y - side / 2, 6, side, run.colours.abnormal);
    }
    for (const [begin, end] of run.labelled?.[k] ?? []) {
      pen.box(x(begin), y - height / 2, Math.max(1, x(end) - x(begin)), height, run.colours.labelled, 0.3);
    }
    for (const [begin, end] of track.visits) {
      if (begin >= now) break;
      const length = Math.max(height > 4 ? 1 : 2.5, x(Math.min(end, now)) - x(begin));
      pen.box(x(begin), y - thickness / 2, length, thickness, colour, height > 4 ? 0.5 : 1);
    }
    if (isSettled(track, now) && (height > 4 || (truth && track.wrong))) {
      const size = Math.min(5, Math.max(2.5, height * 0.4));
      pen.verdict(x(track.times.at(-1)), y, size, track.verdict === "abnormal", colour, truth && track.wrong);
    }
    pen.box(area.right + 14, y - thickness / 2, room, thickness, pen.ink, 0.08);
    pen.box(area.right + 14, y - thickness / 2, room * belief, thickness, run.colours.abnormal, 0.8);
  });
  pen.box(x(now), area.top, 1, area.bottom - area.top, pen.ink, 0.5);
}

/** The axis grows with the costs, since its end would tell how the run ends. */
function drawCosts(pen, scene, area) {
  const { run, now } = scene;
  const x = drawTimeAxis(pen, run, area, 0, run.duration);
  const most = Math.max(...run.lanes.map((lane) => scene.cost(lane).known)) || 1;
  const y = scale(0, most, area.bottom, area.top);
  const title = scene.truth ? "Cost so far" : "Cost so far, of the components declared abnormal";
  pen.text(title, area.left, area.top - 12, CAPTION);
  pen.levels(area, ticks(0, most, 3), y);
  const lead = y(scene.cost(run.lanes[0]).known);
  run.lanes.forEach((lane, i) => {
    const points = scene.costCurve(lane).map(([time, cost]) => [x(time), y(cost)]);
    pen.lines([points], lane.colour, { width: 3, dash: i ? [7, 4] : [] });
    const tip = y(scene.cost(lane).known);
    const clear = i && Math.abs(tip - lead) < 14 ? lead + (tip > lead ? 14 : -14) : tip;
    pen.text(run.money(scene.cost(lane).known), x(now) + 6, clear, { colour: lane.colour, bold: true });
  });
}

function drawHistoryKey(pen, { run, truth }, { cost, width }) {
  const { abnormal, normal, labelled } = run.colours;
  const entries = [
    ["declared abnormal", (x, y) => pen.verdict(x, y, 5, true, abnormal)],
    ["declared normal", (x, y) => pen.verdict(x, y, 5, false, normal)],
    truth && ["truly abnormal", (x, y) => pen.box(x - 3, y - 3, 6, 6, abnormal)],
    truth && ["wrong verdict", (x, y) => pen.dot(x, y, 6, pen.ink, { line: 2 })],
    run.labelled && ["labelled as an anomaly", (x, y) => pen.box(x - 7, y - 6, 14, 12, labelled, 0.3)],
  ];
  pen.key(entries.filter(Boolean), cost.bottom + AXIS + 11, width);
}
