// One frame of a run: for each lane its evidence and its timeline, then the costs of all lanes.

const TITLE = 22, AXIS = 22, EVIDENCE = 112, COST = 84, BELIEF = 76, GUTTER = 16;
const CAPTION = { size: 12, opacity: 0.75 };

/** What does not change from frame to frame. */
function prepare(data) {
  const lanes = data.lanes.map((lane) => ({
    ...lane,
    beliefs: Uint8Array.from(atob(lane.beliefs), (letter) => letter.charCodeAt(0)),
  }));
  const tracks = lanes[0].tracks.filter((track) => track.times.length);
  const extreme = (pick, field) =>
    tracks.reduce((all, track) => track[field].reduce((a, b) => pick(a, b), all), 0);
  const [low, high] = [extreme(Math.min, "lower"), extreme(Math.max, "upper")];
  const room = 0.15 * (high - low) || 1;
  const lengths = tracks.map((t) => t.times.length * t.stride).sort((a, b) => a - b);
  return {
    ...data,
    lanes,
    range: [low - room, high + room],
    // Long runs show their evidence through a moving window, a few tests wide.
    window: Math.min(data.duration, Math.max(200, 6 * (lengths[lengths.length >> 1] ?? 0))),
    mostCost: Math.max(...lanes.map((lane) => lane.costs.at(-1))) || 1,
    longestName: data.names.reduce((most, name) => Math.max(most, name.length), 0),
  };
}

function layOut(run, width) {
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

function drawFrame(pen, run, places, now) {
  const start = Math.max(0, Math.min(now - 0.85 * run.window, run.duration - run.window));
  run.lanes.forEach((lane, i) => {
    const place = places.lanes[i];
    const done = now >= lane.costTimes.at(-1) ? "" : " so far";
    pen.box(place.x, place.y + 5, 12, 12, lane.colour);
    const title = `${lane.label}: cost ${brief(costAt(lane, now))}${done}`;
    pen.text(title, place.x + 18, place.y + 11, { size: 15, bold: true });
    // A lane that has finished stays on its last tests.
    const from = Math.max(0, Math.min(start, lane.costTimes.at(-1) - 0.85 * run.window));
    drawEvidence(pen, run, lane, place.evidence, from, now);
    drawRows(pen, run, lane, place.rows, from, now);
  });
  drawCosts(pen, run, places.cost, now);
  drawKey(pen, run, places);
}

function costAt({ costTimes: times, costs }, now) {
  const i = countUpTo(times, now);
  return i === times.length ? costs.at(-1) : scale(times[i - 1], times[i], costs[i - 1], costs[i])(now);
}

const isSettled = (track, now) => track.verdict !== "undecided" && now >= track.times.at(-1);

const colourOf = (pen, run, track, now) =>
  isSettled(track, now) ? run.colours[track.verdict] : pen.ink;

function drawTimeAxis(pen, run, area, from, to) {
  const x = scale(from, to, area.left, area.right);
  const shift = run.firstRow ? run.firstRow - 1 : 0;
  for (const tick of ticks(from + shift, to + shift, (area.right - area.left) / 60, 1)) {
    pen.text(whole(tick), x(tick - shift), area.bottom + 11, { ...CAPTION, align: "center" });
  }
  pen.text(run.firstRow ? "row" : "step", area.right + 24, area.bottom + 11, CAPTION);
  return x;
}

function drawEvidence(pen, run, lane, area, from, now) {
  const [least, most] = run.range;
  const x = drawTimeAxis(pen, run, area, from, from + run.window);
  const unclipped = scale(least, most, area.bottom, area.top);
  const y = (value) => unclipped(Math.min(most, Math.max(least, value)));
  pen.text("Evidence (LLR) between its boundaries", area.left, area.top - 12, CAPTION);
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
        pen.verdict(...end, 4.5, track.verdict === "abnormal", colour, track.wrong);
      }
    }
  });
}

/** A track's line up to `now`, broken wherever the probe was elsewhere. */
function pieces(track, field, first, end, now, x, y) {
  const [values, found] = [track[field], []];
  const at = (i) => values[Math.min(i, values.length - 1)];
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

function drawRows(pen, run, lane, area, from, now) {
  const count = run.names.length;
  const height = (area.bottom - area.top) / count;
  const x = drawTimeAxis(pen, run, area, 0, run.duration);
  const beliefs = (countUpTo(lane.moments, now) - 1) * count;
  const every = Math.ceil(9.9 / height);
  const size = Math.min(13, Math.max(10, height - 1));
  const thickness = Math.max(2, height * 0.7);
  const room = BELIEF - 40;
  const shaded = run.window < run.duration ? "; shaded: the steps above" : "";
  pen.text(`Where the probe is${area.right - area.left > 250 ? shaded : ""}`, area.left, area.top - 10, CAPTION);
  pen.text("P(abnormal)", area.right + 14, area.top - 10, CAPTION);
  if (run.window < run.duration) {
    pen.box(x(from), area.top, x(from + run.window) - x(from), area.bottom - area.top, pen.ink, 0.06);
  }
  lane.tracks.forEach((track, k) => {
    const y = area.top + (k + 0.5) * height;
    const colour = colourOf(pen, run, track, now);
    const belief = lane.beliefs[beliefs + k] / 200;
    if (k % every === 0) {
      const most = Math.min(area.left - area.edge - 16, 200);
      pen.text(run.names[k], area.left - 14, y, { align: "right", size, most });
      pen.text(`${Math.round(100 * belief)}%`, area.right + 14 + BELIEF, y, { align: "right", size: Math.min(size, 12) });
      pen.box(area.left, y, area.right - area.left, 1, pen.ink, 0.07);
    }
    if (track.abnormal) {
      const side = Math.min(6, thickness);
      pen.box(area.left - 10, y - side / 2, 6, side, run.colours.abnormal);
    }
    for (const [begin, end] of track.visits) {
      if (begin >= now) break;
      const length = Math.max(height > 4 ? 1 : 2.5, x(Math.min(end, now)) - x(begin));
      pen.box(x(begin), y - thickness / 2, length, thickness, colour, height > 4 ? 0.5 : 1);
    }
    if (isSettled(track, now) && (height > 4 || track.wrong)) {
      const size = Math.min(5, Math.max(2.5, height * 0.4));
      pen.verdict(x(track.times.at(-1)), y, size, track.verdict === "abnormal", colour, track.wrong);
    }
    pen.box(area.right + 14, y - thickness / 2, room, thickness, pen.ink, 0.08);
    pen.box(area.right + 14, y - thickness / 2, room * belief, thickness, run.colours.abnormal, 0.8);
  });
  pen.box(x(now), area.top, 1, area.bottom - area.top, pen.ink, 0.5);
}

function drawCosts(pen, run, area, now) {
  const x = drawTimeAxis(pen, run, area, 0, run.duration);
  const y = scale(0, run.mostCost, area.bottom, area.top);
  pen.text("Cost so far", area.left, area.top - 12, CAPTION);
  pen.levels(area, ticks(0, run.mostCost, 3), y);
  run.lanes.forEach((lane, i) => {
    const past = lane.costTimes.slice(0, countUpTo(lane.costTimes, now));
    const points = [...past, now].map((time) => [x(time), y(costAt(lane, time))]);
    pen.lines([points], lane.colour, { width: 3, dash: i ? [7, 4] : [] });
    const [tipX, tipY] = points.at(-1);
    const lead = y(costAt(run.lanes[0], now));
    const clear = i && Math.abs(tipY - lead) < 14 ? lead + (tipY > lead ? 14 : -14) : tipY;
    pen.text(brief(costAt(lane, now)), tipX + 6, clear, { colour: lane.colour, bold: true });
  });
}

function drawKey(pen, run, { cost, width }) {
  const { abnormal, normal } = run.colours;
  const entries = [
    ["declared abnormal", (x, y) => pen.verdict(x, y, 5, true, abnormal)],
    ["declared normal", (x, y) => pen.verdict(x, y, 5, false, normal)],
    ["truly abnormal", (x, y) => pen.box(x - 3, y - 3, 6, 6, abnormal)],
    ["wrong verdict", (x, y) => pen.ring(x, y, 6)],
  ];
  let [x, y] = [8, cost.bottom + AXIS + 11];
  for (const [words, mark] of entries.slice(0, run.firstRow ? 2 : 4)) {
    if (x + 120 > width) [x, y] = [8, y + 22];
    mark(x, y);
    x += pen.text(words, x + 12, y, CAPTION) + 36;
  }
}
