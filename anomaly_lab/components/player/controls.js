// Play, pause, step, scrub and speed, by the buttons or by presenter mode's keys.

const players = new WeakMap();
const OPENING_SECONDS = 3, VERDICT_SECONDS = { normal: 0.7, abnormal: 1.8 }; // time to read the line
const MOST_HELD_VERDICTS = 24, SYSTEM_HEIGHT = { page: 450, slide: 404 };

// Beyond so many components × steps, the charts of the run so far are not drawn in every frame.
const LIGHT_HISTORY = 5_000, HEAVY_HISTORY_MILLISECONDS = 150;

const prefersStill = () => matchMedia("(prefers-reduced-motion: reduce)").matches;

/** Writing the same words again would make a screen reader repeat them. */
function write(element, words, field = "textContent") {
  if (element[field] !== words) element[field] = words;
}

class Player {
  constructor(root) {
    const find = (selector) => root.querySelector(selector);
    [this.root, this.historyDue] = [root, 0];
    for (const name of ["system", "history", "words", "scrub", "clock", "speed", "narration", "spoken"]) {
      this[name] = find(`.${name}`);
    }
    this.button = find(".play");
    this.button.onclick = () => this.toggle();
    this.scrub.oninput = () => this.seek(Number(this.scrub.value));
    find(".back").onclick = () => this.seek(Math.ceil(this.now) - 1);
    find(".step").onclick = () => this.seek(Math.floor(this.now) + 1);
    find(".image").onclick = () => this.saveImage();
    this.system.onmousemove = (event) => this.point(event);
    this.system.onclick = (event) => this.pin(this.tileAt(event));
    for (const part of [this.history, this.words]) part.ontoggle = () => this.draw();
    this.history.querySelector("canvas").onmousemove = (event) => (event.target.title = this.rowAt(event));
    this.resizes = new ResizeObserver(() => {
      if (this.places?.width !== root.clientWidth) requestAnimationFrame(() => this.refit());
    });
    this.resizes.observe(root);
    this.listening = new AbortController();
    const { signal } = this.listening;
    addEventListener("slide-fitted", () => this.draw(), { signal });
    addEventListener("present", (event) => this.obey(event.detail) && event.preventDefault(), { signal });
  }

  load(data) {
    const { id, revealed, autoplay, presenting, many } = data;
    const same = this.run?.id === id;
    Object.assign(this, { revealed, presenting, places: undefined });
    this.root.classList.toggle("presented", Boolean(presenting));
    if (same) {
      this.run.many = many;
      return requestAnimationFrame(() => this.draw()); // by then a new theme has its colours
    }
    if (!this.run) this.history.open = !autoplay;
    [this.run, this.pinned] = [prepare(data), undefined];
    this.scrub.max = data.duration;
    this.root.dataset.run = id;
    this.seek(autoplay ? 0 : data.duration);
    if (autoplay && !prefersStill()) this.play(data.duration, OPENING_SECONDS);
  }

  /** Returns whether the key was for the player. At the end, going forward is for the page. */
  obey(action) {
    const { stops, duration } = this.run;
    const next = stops[countUpTo(stops, this.now)];
    const actions = {
      play: () => this.toggle(),
      start: () => this.seek(0),
      end: () => this.seek(duration),
      "step back": () => this.seek(Math.ceil(this.now) - 1),
      back: () => this.seek(stops[countUpTo(stops, Math.ceil(this.now) - 1) - 1] ?? 0),
      step: next && (() => this.seek(Math.floor(this.now) + 1)),
      next: next && (() => (this.playing || prefersStill() ? this.seek(next) : this.play(next))),
    };
    actions[action]?.();
    return Boolean(actions[action]);
  }

  toggle() {
    if (this.playing) return this.seek(Math.floor(this.now));
    if (this.now >= this.run.duration) this.now = 0;
    this.play(this.run.duration);
  }

  seek(time) {
    cancelAnimationFrame(this.frame);
    this.playing = false;
    this.now = clamp(time, 0, this.run.duration);
    this.draw();
  }

  play(until, wait = 0) {
    const { verdicts, stops, pace } = this.run;
    let previous;
    const advance = (stamp) => {
      const seconds = Math.min(0.1, (stamp - (previous ?? stamp)) / 1000) * Number(this.speed.value);
      previous = stamp;
      this.frame = requestAnimationFrame(advance);
      if ((wait -= seconds) > 0) return;
      const next = stops[countUpTo(stops, this.now)];
      this.now += seconds * pace;
      if (this.now >= until) return this.seek(until);
      const held = this.now >= next && verdicts.size <= MOST_HELD_VERDICTS;
      if (held) {
        this.now = next;
        wait = Math.max(...verdicts.get(next).map(({ track }) => VERDICT_SECONDS[track.verdict]));
      }
      this.draw(held);
    };
    this.playing = true;
    this.draw(true);
    this.frame = requestAnimationFrame(advance);
  }

  refit() {
    this.places = undefined;
    this.draw();
  }

  /** A moment is `still` if it stays long enough to be read out. */
  draw(still = !this.playing) {
    const { run, root } = this;
    const scene = new Scene(run, this.now, { ...this, playing: !still });
    write(this.button, this.playing ? "Pause" : scene.over ? "Replay" : "Play");
    write(this.clock, clockOf(scene));
    this.say(narrate(scene, run.pace * Number(this.speed.value)), scene.over);
    this.scrub.value = scene.step;
    write(this.scrub, this.clock.textContent, "ariaValueText");
    if (still) this.describe(scene);
    if (!root.clientWidth) return;

    const inks = inksOf(root);
    const room = SYSTEM_HEIGHT[this.presenting ? "slide" : "page"];
    const places = (this.places ??= layOutSystem(run, root.clientWidth, room));
    const height = showsMany(scene) ? Math.max(places.height, places.many.bottom) : places.height;
    drawSystem(new Pen(this.system, places.width, height, inks), scene, places);
    const heavy = run.names.length * run.duration > LIGHT_HISTORY;
    const due = still || !heavy || performance.now() > this.historyDue;
    if (!this.history.open || this.presenting || !due) return;
    this.historyDue = performance.now() + HEAVY_HISTORY_MILLISECONDS;
    places.history ??= layOutHistory(run, places.width);
    const canvas = this.history.querySelector("canvas");
    drawHistory(new Pen(canvas, places.width, places.history.height, inks), scene, places.history);
  }

  say(words, ending) {
    const line = this.narration;
    if (line.textContent === words && this.places) return;
    Object.assign(line, { textContent: words, className: ending ? "narration ending" : "narration" });
    line.classList.toggle("long", line.scrollHeight > line.clientHeight);
  }

  describe(scene) {
    write(this.system, summary(scene), "ariaLabel");
    write(this.spoken, `${this.clock.textContent}. ${this.narration.textContent}`);
    if (!this.words.open) return;
    const cell = (tag, fields) => Object.assign(document.createElement(tag), fields);
    const rows = tabulate(scene).map((texts, i) => {
      const row = document.createElement("tr");
      row.append(...texts.map((textContent, j) =>
        i && j ? cell("td", { textContent }) : cell("th", { textContent, scope: i ? "row" : "col" })));
      return row;
    });
    write(this.words.querySelector("p"), summary(scene));
    this.words.querySelector("tbody").replaceChildren(...rows);
  }

  tileAt({ offsetX: x, offsetY: y }) {
    const holds = ({ left, right, top, bottom }) => left <= x && x <= right && top <= y && y <= bottom;
    return this.places?.lanes.map(({ tiles }) => tiles.findIndex(holds)).find((k) => k >= 0);
  }

  point(event) {
    const k = this.tileAt(event);
    const hint = k === this.pinned ? "follow the probe again" : "see its test";
    this.system.title = k === undefined ? "" : `${this.run.names[k]}: click to ${hint}`;
    this.system.style.cursor = k === undefined ? "" : "pointer";
  }

  pin(k) {
    this.pinned = k === this.pinned ? undefined : k;
    this.draw();
  }

  rowAt({ offsetY }) {
    const lane = this.places?.history?.lanes.find(({ rows }) => rows.top <= offsetY && offsetY < rows.bottom);
    if (!lane) return "";
    const row = scale(lane.rows.top, lane.rows.bottom, 0, this.run.names.length)(offsetY);
    return this.run.names[Math.floor(row)];
  }

  saveImage() {
    const parts = [...this.root.querySelectorAll("canvas")].filter((canvas) => canvas.checkVisibility());
    const height = parts.reduce((sum, part) => sum + part.height, 0);
    const image = Object.assign(document.createElement("canvas"), { width: parts[0].width, height });
    parts.forEach((part, i) => image.getContext("2d").drawImage(part, 0, i ? parts[0].height : 0));
    Object.assign(document.createElement("a"), { href: image.toDataURL(), download: "run.png" }).click();
  }

  stop() {
    cancelAnimationFrame(this.frame);
    this.resizes.disconnect();
    this.listening.abort();
    players.delete(this.root);
  }
}

/** Streamlit calls this again whenever the data or the theme changes. */
export default function mount({ parentElement, data }) {
  const root = parentElement.querySelector(".player");
  if (!players.has(root)) players.set(root, new Player(root));
  const player = players.get(root);
  player.load(data);
  if (document.fonts.status !== "loaded") document.fonts.ready.then(() => player.refit());
  return () => player.stop();
}
