// One test close up: the latest reading against θ⁰ and θ¹, and the evidence so far.

const EARLIER_READINGS = 30;

function drawCloseUp(pen, scene, lane, area) {
  const k = scene.focus(lane);
  const track = lane.tracks[k];
  const count = countUpTo(track.times, scene.now);
  const [left, right] = [area.left + 12, area.right - 12];
  pen.card(area, 10, pen.ink, { opacity: 0.04 });
  const taken = pen.text(scene.run.names[k], left, area.top + 15, { size: 15, bold: true, most: (right - left) / 2 });
  const words = count ? "latest reading" : "no reading yet";
  pen.text(words, left + taken + 8, area.top + 16, CAPTION);
  drawGauge(pen, scene.run, k, track, count, { left, right, y: area.top + 56 });
  drawPile(pen, scene, track, count, { left, right, top: area.top + 101, bottom: area.bottom - 12 });
}

function drawGauge(pen, run, k, track, count, { left, right, y }) {
  const means = run.means?.[k];
  track.span ??= spanOf(track.readings, means);
  const x = (value) => clamp(scale(...track.span, left + 8, right - 8)(value), left + 8, right - 8);
  pen.box(left, y - 0.5, right - left, 1, pen.ink, 0.35);
  means?.forEach((mean, i) => {
    const [state, symbol] = i ? ["abnormal", "θ¹"] : ["normal", "θ⁰"];
    const outward = mean < means[1 - i] ? -1 : 1;
    const words = `${state}, ${symbol} = ${precise(mean)}`;
    const room = outward < 0 ? x(mean) - left : right - x(mean);
    // The labels point away from each other, so that close means keep them apart.
    const back = clamp(pen.measure(words) - room, 6, Math.max(0, Math.abs(x(means[1]) - x(means[0])) / 2 - 5));
    pen.box(x(mean) - 1.5, y - 9, 3, 20, run.colours[state]);
    const look = { colour: run.colours[state], align: outward < 0 ? "right" : "left", most: room + back + 10 };
    pen.text(words, x(mean) - outward * back, y + 20, look);
  });
  if (!count) return;
  for (let i = Math.max(0, count - EARLIER_READINGS); i < count - 1; i++) {
    pen.dot(x(valueAt(track.readings, i)), y + ((i * 3) % 7) - 3, 3, pen.ink, { opacity: 0.22 });
  }
  const latest = valueAt(track.readings, count - 1);
  pen.dot(x(latest), y, 8, pen.paper);
  pen.dot(x(latest), y, 6, pen.ink);
  const words = precise(latest);
  const half = 4 * words.length;
  pen.text(words, clamp(x(latest), left + half, right - half), y - 18, { size: 16, bold: true, align: "center" });
}

/** Even about the two means, so that it does not tell which one the readings will favour. */
function spanOf(readings, means) {
  const sorted = [...readings].sort((a, b) => a - b);
  const middle = means ? (means[0] + means[1]) / 2 : (sorted[sorted.length >> 1] ?? 0);
  const distances = readings.map((value) => Math.abs(value - middle)).sort((a, b) => a - b);
  const usual = distances[Math.floor(0.97 * distances.length)] ?? 0;
  const half = Math.max(usual, means ? 1.6 * Math.abs(means[1] - means[0]) : 0) || 1;
  return [middle - half, middle + half];
}

/** The axis grows with the test, whose length nobody knows beforehand. */
function drawPile(pen, { run, now }, track, count, area) {
  if (!track.times.length) return;
  const { abnormal, normal } = run.colours;
  const shown = Math.max(count, 1);
  const stride = Math.ceil(shown / 150);
  const kept = Array.from({ length: Math.ceil(shown / stride) }, (_, i) => shown - 1 - i * stride).reverse();
  const [upper, lower] = [track.upper, track.lower].map((values) => kept.map((i) => valueAt(values, i)));
  const [low, high] = [Math.min(0, ...lower), Math.max(0, ...upper)];
  const right = area.right - 62;
  const x = scale(0, Math.max(12, count * 1.1), area.left, right);
  const y = (value) => clamp(scale(low, high, area.bottom, area.top)(value), area.top - 5, area.bottom + 5);
  for (const [values, colour, words] of [[upper, abnormal, "abnormal"], [lower, normal, "normal"]]) {
    const points = kept.map((i, at) => [x(i + 1), y(values[at])]);
    pen.lines([[[area.left, points[0][1]], ...points, [right, points.at(-1)[1]]]], colour, { width: 2 });
    pen.text(words, right + 6, points.at(-1)[1], { colour });
  }
  pen.text("evidence", right + 6, (area.top + area.bottom) / 2, CAPTION);
  pen.lines([[[area.left, y(0)], [right, y(0)]]], pen.ink, { opacity: 0.2, dash: [3, 3] });
  const path = [[x(0), y(0)], ...(count ? kept : []).map((i) => [x(i + 1), y(valueAt(track.statistic, i))])];
  pen.lines([path], pen.ink, { width: 2 });
  if (isSettled(track, now)) pen.verdict(...path.at(-1), 7, track.verdict === "abnormal", run.colours[track.verdict]);
  else pen.dot(...path.at(-1), 3.5, pen.ink);
}
