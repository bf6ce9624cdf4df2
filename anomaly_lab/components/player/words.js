// A moment of the run in words: the clock, the narration, and the picture's text equivalent.

const READABLE_PACE = 6; // in steps per second; any faster, and single readings cannot be followed

const counted = (count, noun, nouns = `${noun}s`) => `${whole(count)} ${count === 1 ? noun : nouns}`;

const capital = (words) => words[0].toUpperCase() + words.slice(1);

const spell = (run, steps) => counted(steps, run.units.step, run.units.steps);

const nameOf = (run, k) => abridged(run.names[k], 32);

function clockOf({ run, step }) {
  if (!run.firstRow) return `${capital(run.units.step)} ${whole(step)} of ${whole(run.duration)}`;
  if (!step) return `Before row ${whole(run.firstRow)}`;
  return [`Row ${whole(run.firstRow - 1 + step)}`, run.times?.[step - 1]].filter(Boolean).join(", ");
}

function narrate(scene, pace) {
  const { run, step } = scene;
  if (scene.over) return ending(scene);
  if (!step) return opening(scene);
  const lane = run.lanes.find(({ finish }) => finish >= step) ?? run.lanes[0];
  if (scene.playing && pace > READABLE_PACE) return `${lane.label} has ${progress(scene, lane)}.`;
  const verdicts = run.verdicts.get(step);
  return verdicts ? announce(scene, verdicts) : reading(scene, lane);
}

function opening({ run }) {
  const [lane] = run.lanes;
  const k = lane.probes[0]?.visits[0].k;
  if (k === undefined) return "There is nothing to read.";
  if (!run.indices || k) return `${lane.label} starts with ${nameOf(run, k)}.`;
  const [{ prior, length }, [index]] = [run.first, run.indices];
  return `${lane.label} starts with ${nameOf(run, k)}: ${precise(100 * prior)}% likely × ${run.money(run.rates[k])} `
    + `per ${run.units.step} ÷ ${brief(length)} ${run.units.steps} to test = ${brief(index)}, the highest index.`;
}

function reading(scene, lane) {
  const { run, step } = scene;
  const probes = scene.probes(lane);
  const probe = probes.find(({ to, reading }) => reading && to === scene.pinned) ?? probes.find((p) => p.reading);
  // Between two steps a probe may have left already, but its last reading is still the news.
  const k = probe?.to ?? lane.tracks.findIndex(({ visits }) => visits.some(([, end]) => end === step));
  if (k < 0 && run.firstRow) return `${lane.label} gets no reading in this row.`;
  if (k < 0) return `${lane.label} is moving its probe to ${nameOf(run, probes[0].to)}, and reads nothing.`;
  const track = lane.tracks[k];
  const i = countUpTo(track.times, step) - 1;
  if (track.times[i] !== step || track.stride > 1) {
    return `${lane.label} is testing ${nameOf(run, k)}, and has ${progress(scene, lane)}.`;
  }
  const change = valueAt(track.statistic, i) - (i ? valueAt(track.statistic, i - 1) : 0);
  const sign = change ? `which points to ${change > 0 ? "abnormal" : "normal"}` : "which adds no evidence";
  const [before, after] = [step - 1, step].map((time) => percent(beliefAt(lane, k, time)));
  const moved = before === after ? `stays at ${after}` : `goes from ${before} to ${after}`;
  const belief = lane.moments.length > lane.finish ? `: its belief ${moved}` : "";
  return `${lane.label} reads ${precise(valueAt(track.readings, i))} at ${nameOf(run, k)}, ${sign}${belief}.`;
}

function announce(scene, verdicts) {
  const { run } = scene;
  if (verdicts.length === 1) return verdict(scene, verdicts[0]);
  return run.lanes.flatMap((lane) => {
    const own = verdicts.filter((one) => one.lane === lane);
    const alarms = own.filter(({ track }) => track.verdict === "abnormal").length;
    if (own.length > 2) return `${lane.label} reaches ${whole(own.length)} verdicts, ${whole(alarms)} of them abnormal.`;
    const said = own.map(({ k, track }) => `${nameOf(run, k)} ${track.verdict}`);
    return own.length ? `${lane.label} declares ${said.join(" and ")}.` : [];
  }).join(" ");
}

function verdict({ run, step, truth }, { lane, k, track }) {
  const start = `${lane.label} declares ${nameOf(run, k)} ${track.verdict}`;
  const after = `after ${counted(track.count, "reading")}`;
  if (truth && track.wrong) return `${start} ${after}, wrongly.`;
  if (track.verdict === "normal") return `${start} ${after}${step < lane.finish ? ", and moves on" : ""}.`;
  const earlier = run.lanes.find((other) => finishOf(other.tracks[k]) < step);
  if (!earlier) return `${start} ${after}. Its leak stops, having cost ${run.money(run.rates[k] * step)}.`;
  const late = step - finishOf(earlier.tracks[k]);
  return `${start} ${spell(run, late)} after ${earlier.label} did. The wait cost ${run.money(run.rates[k] * late)}.`;
}

function progress({ now }, lane) {
  const settled = lane.tracks.filter((track) => isSettled(track, now));
  const alarms = settled.filter((track) => track.verdict === "abnormal").length;
  return `decided ${whole(settled.length)} of ${counted(lane.tracks.length, "component")}, ${whole(alarms)} of them abnormal`;
}

function ending(scene) {
  const { run, truth } = scene;
  const [first, second] = run.lanes;
  if (!second || !truth) return `${first.label} has ${progress(scene, first)}.`;
  const [ours, theirs] = [first.cost, second.cost].map(run.money);
  const wrong = first.tracks.filter((track) => track.wrong).length;
  const errors = wrong ? ` Both got ${counted(wrong, "verdict")} wrong.` : "";
  if (!scene.abnormal.includes(true)) return `Nothing was abnormal in this run, so the order made no difference.${errors}`;
  if (first.cost === second.cost) return `A tie: both lost ${ours}.${errors}`;
  const won = first.cost < second.cost;
  return `${(won ? first : second).label} wins this run: it lost ${won ? ours : theirs}, against ${won ? theirs : ours}.`
    + (errors || " The verdicts are the same; only the waiting differs.");
}

function summary(scene) {
  const { run } = scene;
  const lanes = run.lanes.map((lane) =>
    `${lane.label} has ${progress(scene, lane)}, and is known to have lost ${run.money(scene.cost(lane).known)}.`);
  const rank = scene.over && run.many
    && `Among ${whole(run.many.runs)} other runs, ${run.lanes[0].label} wins ${percent(run.many.wins)}, `
      + `and ${percent(run.many.below)} have a smaller saving than this one.`;
  return [`${clockOf(scene)}.`, ...lanes, rank].filter(Boolean).join(" ");
}

/** A row of headings, and then a row for each component. */
function tabulate(scene) {
  const { run, now, truth } = scene;
  const probed = run.lanes.map((lane) => new Set(scene.over ? [] : scene.probes(lane).map(({ to }) => to)));
  const state = (lane, i, k) => {
    const track = lane.tracks[k];
    const count = countUpTo(track.times, now);
    if (isSettled(track, now)) return `declared ${track.verdict} after ${counted(track.count, "reading")}`;
    const latest = count ? `, latest reading ${precise(valueAt(track.readings, count - 1))}` : "";
    const doing = probed[i].has(k) ? "being probed" : scene.over ? "undecided" : "waiting";
    return `${doing}, belief ${percent(beliefAt(lane, k, now))}${latest}`;
  };
  const columns = [
    ["Component", (k) => run.names[k]],
    [`Cost per ${run.units.step}`, (k) => run.money(run.rates[k])],
    run.indices && ["Index", (k) => brief(run.indices[k])],
    run.means && ["Normal and abnormal mean", (k) => run.means[k]?.map(precise).join(" and ") ?? "–"],
    ...run.lanes.map((lane, i) => [lane.label, (k) => state(lane, i, k)]),
    truth && ["Truth", (k) => (scene.abnormal[k] ? "abnormal" : "normal")],
    run.labelled && ["Label", (k) => (scene.isLabelled(k) ? "anomaly" : "none")],
  ].filter(Boolean);
  return [columns.map(([head]) => head), ...run.names.map((_, k) => columns.map(([, cell]) => cell(k)))];
}
