/** @file A moment of the run in words: the clock, the narration, and the picture's text equivalent. */

import { shorten } from "../shared/painter.js";
import { brief, countUpTo, percent, precise, whole } from "./numbers.js";
import { beliefAt, isSettled, valueAt } from "./scene.js";

const READABLE_PACE = 6; // in steps per second; any faster, and single readings cannot be followed

const counted = (count, noun, nouns = `${noun}s`) => `${whole(count)} ${count === 1 ? noun : nouns}`;

const capital = (text) => text[0].toUpperCase() + text.slice(1);

const timeOf = (run, steps) => counted(steps, run.units.step, run.units.steps);

const nameOf = (run, k) => `“${shorten(run.names[k], 32)}”`;

const tenths = (value) => Math.abs(value).toFixed(1);

export function clockOf({ run, step }) {
  if (!run.firstRow) return `${capital(run.units.step)} ${whole(step)} of ${whole(run.duration)}`;
  if (!step) return `Before row ${whole(run.firstRow)}`;
  return [`Row ${whole(run.firstRow - 1 + step)}`, run.times?.[step - 1]].filter(Boolean).join(", ");
}

/** Say what happens at this moment. `pace` is the speed of play, in steps per second. */
export function narrate(scene, pace) {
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
  const start = `${lane.label} starts with ${nameOf(run, k)}`;
  if (!run.indices || k) return `${start}.`;
  const [{ prior, length }, [index]] = [run.first, run.indices];
  return `${start}: ${precise(100 * prior)}% likely × ${run.money(run.rates[k])} per ${run.units.step} `
    + `÷ ${brief(length)} ${run.units.steps} to test = ${brief(index)}, the highest index.`;
}

function reading(scene, lane) {
  const { run, step, pinned } = scene;
  const probes = scene.probes(lane);
  const probe = probes.find((p) => p.reading && p.to === pinned) ?? probes.find((p) => p.reading);
  // Between two steps a probe may have left already, but its last reading is still the news.
  const k = probe?.to ?? lane.tracks.findIndex(({ visits }) => visits.some(([, end]) => end === step));
  if (k < 0 && (run.firstRow || !probes.length)) return `${lane.label} gets no reading in this step.`;
  if (k < 0) return `${lane.label} is moving its probe to ${nameOf(run, probes[0].to)}, and reads nothing.`;
  const track = lane.tracks[k];
  const i = countUpTo(track.times, step) - 1;
  if (track.times[i] !== step || track.stride > 1) {
    return `${lane.label} is testing ${nameOf(run, k)}, and has ${progress(scene, lane)}.`;
  }
  const change = valueAt(track.statistic, i) - (i ? valueAt(track.statistic, i - 1) : 0);
  const move = change ? `${change > 0 ? "rises" : "falls"} by ${tenths(change)}` : "does not move";
  const [before, after] = [step - 1, step].map((time) => percent(beliefAt(lane, k, time)));
  const chance = `The chance that it is abnormal is ${before === after ? "still" : "now"} ${after}.`;
  const said = `${lane.label} reads ${precise(valueAt(track.readings, i))} from ${nameOf(run, k)}`;
  return `${said}, and the evidence ${move}.${lane.moments.length > lane.finish ? ` ${chance}` : ""}`;
}

function announce(scene, verdicts) {
  const { run, step } = scene;
  if (verdicts.length === 1 && !run.stopsWhenFound) return verdict(scene, verdicts[0]);
  return run.lanes.flatMap((lane) => {
    const own = verdicts.filter((one) => one.lane === lane);
    if (run.stopsWhenFound && step === lane.finish) return `${stopped(run, lane)}.`;
    const alarms = whole(own.filter(({ track }) => track.verdict === "abnormal").length);
    if (own.length > 2) return `${lane.label} reaches ${whole(own.length)} verdicts, ${alarms} of them abnormal.`;
    const said = own.map(({ k, track }) => `${nameOf(run, k)} ${track.verdict}`);
    return own.length ? `${lane.label} declares ${said.join(" and ")}.` : [];
  }).join(" ");
}

function verdict({ run, step, truth }, { lane, k, track }) {
  const declares = `${lane.label} declares ${nameOf(run, k)} ${track.verdict}`;
  const start = `${declares} after ${counted(track.count, "reading")}`;
  if (truth && track.wrong) return `${start}. That verdict is wrong.`;
  if (track.verdict === "normal") return `${start}: the evidence has reached the lower boundary.`;
  const earlier = run.lanes.find((other) => other.tracks[k].finish < step);
  if (!earlier) return `${start}. It stops costing now, at ${run.money(run.rates[k] * step)} in all.`;
  const late = step - earlier.tracks[k].finish;
  const wait = run.money(run.rates[k] * late);
  return `${declares}, ${timeOf(run, late)} after ${earlier.label} did. The wait cost ${wait}.`;
}

function stopped(run, lane) {
  const named = nameOf(run, lane.tracks.findIndex((track) => track.verdict === "abnormal"));
  return `${lane.label} names ${named} as the culprit and stops, after ${timeOf(run, lane.finish)}`;
}

function progress({ now }, lane) {
  const settled = lane.tracks.filter((track) => isSettled(track, now));
  const alarms = whole(settled.filter((track) => track.verdict === "abnormal").length);
  return `decided ${whole(settled.length)} of ${counted(lane.tracks.length, "component")}, ${alarms} of them abnormal`;
}

function ending(scene) {
  const { run, truth } = scene;
  const [first, second] = run.lanes;
  if (!second || !truth) return `${first.label} has ${progress(scene, first)}.`;
  const [ours, theirs] = [first.cost, second.cost].map(run.money);
  const wrong = first.tracks.filter((track) => track.wrong).length;
  if (run.stopsWhenFound) {
    const error = wrong ? " That is the wrong one." : "";
    return `${stopped(run, first)}.${error} It cost ${ours}, against ${theirs} for ${second.label}.`;
  }
  const errors = wrong ? ` Both got ${counted(wrong, "verdict")} wrong.` : "";
  if (!scene.abnormal.includes(true)) return `Nothing was abnormal, so the order made no difference.${errors}`;
  if (first.cost === second.cost) return `This run is a tie: both cost ${ours}.${errors}`;
  const [winner, less, more] = first.cost < second.cost ? [first, ours, theirs] : [second, theirs, ours];
  return `${winner.label} wins this run: it cost ${less}, against ${more}.`
    + (errors || " The verdicts are the same; only the waiting differs.");
}

/** Describe the whole picture, for a screen reader. */
export function summary(scene) {
  const { run } = scene;
  const lanes = run.lanes.map((lane) => {
    const { known, estimated } = scene.cost(lane);
    const cost = `${estimated ? "about " : ""}${run.money(known + estimated)}`;
    return `${lane.label} has ${progress(scene, lane)}, and has cost ${cost}.`;
  });
  const rank = scene.over && run.many
    && `Among ${whole(run.many.runs)} other runs, ${run.lanes[0].label} wins ${percent(run.many.wins)}, `
      + `and ${percent(run.many.below)} have a smaller saving than this one.`;
  const chart = "The chart shows each test's evidence (LLR) between its boundaries.";
  return [`${clockOf(scene)}.`, ...lanes, rank, chart].filter(Boolean).join(" ");
}

/** Return a row of headings, and then a row for each component. */
export function tabulate(scene) {
  const { run, now, truth } = scene;
  const probed = run.lanes.map((lane) => new Set(scene.over ? [] : scene.probes(lane).map(({ to }) => to)));
  const state = (lane, i, k) => {
    const track = lane.tracks[k];
    const count = countUpTo(track.times, now);
    if (isSettled(track, now)) return `declared ${track.verdict} after ${counted(track.count, "reading")}`;
    const [value, evidence] = [track.readings, track.statistic].map((values) => valueAt(values, count - 1));
    const latest = count ? `, latest reading ${precise(value)}, evidence ${evidence.toFixed(1)}` : "";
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
