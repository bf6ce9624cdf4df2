// A run made ready to play, and what a viewer may know of it at one moment.

const MOST_STOPS = 40;

/** `script.py` sends a constant once. */
const valueAt = (values, i) => values[Math.min(i, values.length - 1)];

const finishOf = (track) => track.times.at(-1) ?? 0;

const isSettled = (track, now) => track.verdict !== "undecided" && now >= finishOf(track);

function beliefAt(lane, k, now) {
  return lane.beliefs[(countUpTo(lane.moments, now) - 1) * lane.tracks.length + k] / 10_000;
}

/** What does not change from frame to frame. */
function prepare(data) {
  const lanes = data.lanes.map((lane) => {
    const bytes = Uint8Array.from(atob(lane.beliefs), (letter) => letter.charCodeAt(0));
    const byFinish = [...lane.tracks.keys()].sort((a, b) => finishOf(lane.tracks[a]) - finishOf(lane.tracks[b]));
    const finish = finishOf(lane.tracks[byFinish.at(-1)]);
    return { ...lane, beliefs: new Uint16Array(bytes.buffer), probes: probesOf(lane.tracks), byFinish, finish };
  });
  const tracks = lanes[0].tracks.filter((track) => track.times.length);
  const extreme = (pick, field) =>
    tracks.reduce((all, track) => track[field].reduce((a, b) => pick(a, b), all), 0);
  const [low, high] = [extreme(Math.min, "lower"), extreme(Math.max, "upper")];
  const room = 0.15 * (high - low) || 1;
  const lengths = tracks.map((t) => t.times.length * t.stride).sort((a, b) => a - b);
  const verdicts = verdictsByTime(lanes);
  const times = [...verdicts.keys()].sort((a, b) => a - b);
  const every = Math.ceil(times.length / MOST_STOPS);
  const money = (value) => data.units.cost.replace("{}", brief(value));
  const unitless = data.units.cost === "{}";
  const shortStep = data.units.step === "minute" ? "min" : data.units.step;
  return {
    ...data,
    lanes,
    verdicts,
    stops: [0, ...times.filter((time, i) => i % every === 0 && time < data.duration), data.duration],
    // In steps per second: slow enough to follow, yet no run takes much over half a minute.
    pace: Math.max(3, data.duration / 30),
    range: [low - room, high + room],
    // Long runs show their evidence through a moving window, a few tests wide.
    window: Math.min(data.duration, Math.max(200, 6 * (lengths[lengths.length >> 1] ?? 0))),
    longestName: data.names.reduce((most, name) => Math.max(most, name.length), 0),
    mostRate: data.rates.reduce((most, rate) => Math.max(most, rate), 0) || 1,
    money,
    // A figure with no unit needs a word to say what it is.
    loss: (value) => (unitless ? `cost ${money(value)}` : `${money(value)} lost`),
    rate: (value) => `${unitless ? "cost " : ""}${money(value)}/${shortStep}`,
    shortStep,
  };
}

function verdictsByTime(lanes) {
  const found = new Map();
  for (const lane of lanes) {
    lane.tracks.forEach((track, k) => {
      if (track.verdict === "undecided") return;
      if (!found.has(finishOf(track))) found.set(finishOf(track), []);
      found.get(finishOf(track)).push({ lane, k, track });
    });
  }
  return found;
}

/** The record says only when each component was read, so deal those visits out to probes. */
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

/** Everything that is drawn or said goes through this, so that nothing gives the ending away. */
class Scene {
  constructor(run, now, { revealed, pinned, playing }) {
    Object.assign(this, { run, now, pinned, playing, step: Math.floor(now), over: now >= run.duration });
    this.truth = (revealed || this.over) && run.lanes[0].tracks[0].abnormal !== null;
    // Whether each is abnormal, or null. The lanes share one world, so any lane's verdict counts.
    this.abnormal = run.names.map((_, k) => {
      if (this.truth) return run.lanes[0].tracks[k].abnormal;
      const settled = run.lanes.find((lane) => isSettled(lane.tracks[k], now));
      return settled ? settled.tracks[k].verdict === "abnormal" : null;
    });
    this.costs = new Map();
  }

  /** Of the components known to be abnormal, and of the open ones, weighted by their beliefs. */
  cost(lane) {
    if (this.costs.has(lane)) return this.costs.get(lane);
    const cost = { known: 0, suspected: 0 };
    lane.tracks.forEach((track, k) => {
      const run = this.run.rates[k] * (isSettled(track, this.now) ? finishOf(track) : this.now);
      if (this.abnormal[k]) cost.known += run;
      else if (this.abnormal[k] === null) cost.suspected += run * beliefAt(lane, k, this.now);
    });
    this.costs.set(lane, cost);
    return cost;
  }

  /** The known cost up to now, as its corners. */
  costCurve(lane) {
    const charged = lane.byFinish.filter((k) => this.abnormal[k]);
    let rate = charged.reduce((sum, k) => sum + this.run.rates[k], 0);
    const corners = [[0, 0]];
    const reach = (time) => corners.push([time, corners.at(-1)[1] + rate * (time - corners.at(-1)[0])]);
    for (const k of charged.filter((k) => isSettled(lane.tracks[k], this.now))) {
      reach(finishOf(lane.tracks[k]));
      rate -= this.run.rates[k];
    }
    reach(this.now);
    return corners;
  }

  /** What a component is losing in each step, as far as anyone can tell. */
  leak(lane, k) {
    if (this.over || isSettled(lane.tracks[k], this.now)) return 0;
    return this.run.rates[k] * (this.abnormal[k] ?? beliefAt(lane, k, this.now));
  }

  /** For each probe at work: the component it left, the one it is bound for, and how far it is. */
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

  /** The component whose test is shown close up. */
  focus(lane) {
    return this.pinned ?? this.probes(lane)[0]?.to ?? lane.byFinish.at(-1);
  }

  isLabelled(k) {
    return this.run.labelled?.[k].some(([begin, end]) => begin < this.step && this.step <= end);
  }
}
