/**
 * @file A run prepared for playing, and what a viewer may know of it at one moment.
 *
 * A lane is one policy's search, and a track is one component's test within a lane.
 */

import { brief, clamp, countUpTo, scale } from "./numbers.js";

const MOST_STOPS = 40;

/** Read a track's array. `playback_data.py` sends a constant as a single value. */
export const valueAt = (values, i) => values[Math.min(i, values.length - 1)];

export const isSettled = (track, now) => track.verdict !== "undecided" && now >= track.finish;

/** Return the probability that component k is abnormal, given what this lane has read by now. */
export function beliefAt(lane, k, now) {
  return lane.beliefs[(countUpTo(lane.moments, now) - 1) * lane.tracks.length + k] / 10_000;
}

/** Work out all that does not change from frame to frame. */
export function prepare(data) {
  const lanes = data.lanes.map(prepareLane);
  const tracks = lanes.flatMap((lane) => lane.tracks).filter((track) => track.times.length);
  const extreme = (pick, field) =>
    tracks.reduce((all, track) => track[field].reduce((a, b) => pick(a, b), all), 0);
  const [low, high] = [extreme(Math.min, "lower"), extreme(Math.max, "upper")];
  const room = 0.08 * (high - low) || 1;
  const lengths = tracks.map((t) => t.times.length * t.stride).sort((a, b) => a - b);
  const verdicts = verdictsByTime(lanes);
  const times = [...verdicts.keys()].sort((a, b) => a - b);
  const every = Math.ceil(times.length / MOST_STOPS);
  const money = (value) => data.units.cost.replace("{}", brief(value));
  const shortStep = data.units.step === "minute" ? "min" : data.units.step;
  const sharesBoundary = (field) =>
    tracks.every((track) => track[field].length === 1 && track[field][0] === tracks[0][field][0]);
  return {
    ...data,
    lanes,
    verdicts,
    stops: [0, ...times.filter((time, i) => i % every === 0 && time < data.duration), data.duration],
    // In steps per second: slow enough to follow, yet no run takes much over half a minute.
    pace: Math.max(3, data.duration / 30),
    range: [low - room, high + room],
    boundaries: { lower: low, upper: high },
    hasCommonBoundaries: sharesBoundary("lower") && sharesBoundary("upper"),
    // Long runs show their evidence through a moving window, a few tests wide.
    window: Math.min(data.duration, Math.max(200, 6 * (lengths[lengths.length >> 1] ?? 0))),
    longestName: data.names.reduce((most, name) => Math.max(most, name.length), 0),
    money,
    rate: (value) => `${data.units.cost === "{}" ? "cost " : ""}${money(value)}/${shortStep}`,
    shortStep,
  };
}

function prepareLane(lane) {
  const bytes = Uint8Array.from(atob(lane.beliefs), (letter) => letter.charCodeAt(0));
  const { tracks } = lane;
  const byFinish = [...tracks.keys()].sort((a, b) => tracks[a].finish - tracks[b].finish);
  const finish = tracks[byFinish.at(-1)].finish;
  return { ...lane, beliefs: new Uint16Array(bytes.buffer), probes: probesOf(tracks), byFinish, finish };
}

function verdictsByTime(lanes) {
  const found = new Map();
  for (const lane of lanes) {
    lane.tracks.forEach((track, k) => {
      if (track.verdict === "undecided") return;
      if (!found.has(track.finish)) found.set(track.finish, []);
      found.get(track.finish).push({ lane, k, track });
    });
  }
  return found;
}

/** The record only says when each component was read, so those visits are dealt out to probes. */
function probesOf(tracks) {
  const visits = tracks.flatMap((track, k) => track.visits.map(([begin, end]) => ({ k, begin, end })));
  const [probes, lastOn] = [[], new Map()];
  for (const visit of visits.sort((a, b) => a.begin - b.begin)) {
    let probe = lastOn.get(visit.k);
    if (probe?.visits.at(-1).k !== visit.k) probe = probes.find((p) => p.visits.at(-1).end <= visit.begin);
    if (!probe) probes.push((probe = { visits: [], ends: [] }));
    probe.visits.push(visit);
    probe.ends.push(visit.end);
    lastOn.set(visit.k, probe);
  }
  return probes;
}

/** One moment of a run. All drawing and narration go through it, so that none gives the ending away. */
export class Scene {
  constructor(run, now, { revealed, pinned, playing }) {
    Object.assign(this, { run, now, pinned, playing, step: Math.floor(now), over: now >= run.duration });
    this.truth = (revealed || this.over) && run.lanes[0].tracks[0].abnormal !== null;
    // Whether each component is abnormal, or null. The lanes search one system, so any verdict counts.
    this.abnormal = run.names.map((_, k) => {
      if (this.truth) return run.lanes[0].tracks[k].abnormal;
      const settled = run.lanes.find((lane) => isSettled(lane.tracks[k], now));
      return settled ? settled.tracks[k].verdict === "abnormal" : null;
    });
    this.costs = new Map();
  }

  /**
   * Return a lane's cost so far: `known`, of the components known to be abnormal, and `estimated`,
   * of the undecided ones. Every lane uses the same beliefs, or the one that had learned more would
   * seem to cost more.
   */
  cost(lane) {
    if (this.costs.has(lane)) return this.costs.get(lane);
    const cost = { known: 0, estimated: 0 };
    lane.tracks.forEach((track, k) => {
      const paid = this.run.rates[k] * this.paidUntil(track);
      if (this.abnormal[k]) cost.known += paid;
      else if (this.abnormal[k] === null) cost.estimated += paid * this.bestBelief(k);
    });
    this.costs.set(lane, cost);
    return cost;
  }

  paidUntil(track) {
    return track.verdict === "undecided" ? this.now : Math.min(this.now, track.paidUntil);
  }

  /** Return the belief of the lane that has read component k most often. */
  bestBelief(k) {
    const readings = (lane) => countUpTo(lane.tracks[k].times, this.now);
    const informed = this.run.lanes.reduce((best, lane) => (readings(lane) > readings(best) ? lane : best));
    return beliefAt(informed, k, this.now);
  }

  /** Return the corners of the curve of a lane's known cost, up to now. */
  costCurve(lane) {
    const charged = lane.byFinish.filter((k) => this.abnormal[k]);
    let rate = charged.reduce((sum, k) => sum + this.run.rates[k], 0);
    const corners = [[0, 0]];
    const reach = (time) => corners.push([time, corners.at(-1)[1] + rate * (time - corners.at(-1)[0])]);
    for (const k of charged.filter((k) => this.paidUntil(lane.tracks[k]) < this.now)) {
      reach(lane.tracks[k].paidUntil);
      rate -= this.run.rates[k];
    }
    reach(this.now);
    return corners;
  }

  /** For each probe at work, return the component it left, the one it is bound for, and its progress. */
  probes(lane) {
    const trip = Math.max(0.6, 0.15 * this.run.pace); // long enough to be seen
    return lane.probes.flatMap(({ visits, ends }) => {
      const i = countUpTo(ends, Math.ceil(this.now) - 1);
      if (i === visits.length) return [];
      const [last, next] = [visits[i - 1] ?? visits[0], visits[i]];
      const arrival = next.begin + Math.min(trip, 0.6 * (next.end - next.begin));
      const share = i ? clamp(scale(last.end, arrival, 0, 1)(this.now), 0, 1) : 1;
      return [{ from: last.k, to: next.k, share, reading: this.step > next.begin }];
    });
  }

  /** Return the component whose latest reading is shown. */
  focus(lane) {
    return this.pinned ?? this.probes(lane)[0]?.to ?? lane.probes[0]?.visits.at(-1).k ?? 0;
  }

  isLabelled(k) {
    return this.run.labelled?.[k].some(([begin, end]) => begin < this.step && this.step <= end);
  }
}
