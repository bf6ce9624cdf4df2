/** @file The player's controls: play, pause, step, scrub and speed, by button or by presenter key. */

import { createElement, prefersReducedMotion, setText } from "../shared/dom.js";
import { CanvasPainter, themeOf } from "../shared/painter.js";
import { SvgPainter } from "../shared/svg_painter.js";
import { drawLanes, layOutLanes, showsOtherRuns } from "./lanes.js";
import { clockOf, narrate, summary, tabulate } from "./narration.js";
import { clamp, countUpTo, scale } from "./numbers.js";
import { prepare, Scene } from "./scene.js";
import { drawTimeline, layOutTimeline } from "./timeline.js";

const players = new WeakMap();
const OPENING_SECONDS = 3, VERDICT_SECONDS = { normal: 0.7, abnormal: 1.8 }; // time to read the line
const MOST_HELD_VERDICTS = 24; // a run with more verdicts than this does not pause at each
const PICTURE_HEIGHT = { page: 560, slide: 432 };

// Beyond this many components × steps, the timeline is not drawn in every frame.
const LIGHT_TIMELINE = 5_000, HEAVY_TIMELINE_MILLISECONDS = 150;

/** Return the canvas pixels per CSS pixel. Presenter mode enlarges the page, which needs more. */
function pixelRatioOf(element) {
  const enlarged = element.getBoundingClientRect().width / element.offsetWidth;
  return Math.max(devicePixelRatio * (enlarged > 1.02 ? Math.max(enlarged, 2) : 1), 1);
}

class Player {
  constructor(root) {
    const find = (selector) => root.querySelector(selector);
    [this.root, this.timelineDue] = [root, 0];
    for (const name of ["system", "timeline", "words", "scrub", "clock", "speed", "narration", "spoken"]) {
      this[name] = find(`.${name}`);
    }
    this.button = find(".play");
    this.button.onclick = () => this.toggle();
    this.scrub.oninput = () => this.seek(Number(this.scrub.value));
    find(".back").onclick = () => this.seek(Math.ceil(this.now) - 1);
    find(".step").onclick = () => this.seek(Math.floor(this.now) + 1);
    for (const button of root.querySelectorAll(".image")) button.onclick = () => this.saveImage(button.value);
    this.system.onmousemove = (event) => this.point(event);
    this.system.onclick = (event) => this.pin(this.tileAt(event));
    for (const part of [this.timeline, this.words]) part.ontoggle = () => this.draw();
    find(".timeline canvas").onmousemove = (event) => (event.target.title = this.rowAt(event));
    this.resizes = new ResizeObserver(() => {
      if (this.layout?.width !== root.clientWidth) requestAnimationFrame(() => this.refit());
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
    Object.assign(this, { revealed, presenting, layout: undefined });
    this.root.classList.toggle("presented", Boolean(presenting));
    if (same) {
      this.run.many = many;
      return requestAnimationFrame(() => this.draw()); // by then a new theme has its colours
    }
    [this.run, this.pinned] = [prepare(data), undefined];
    this.scrub.max = data.duration;
    this.root.dataset.run = id;
    this.seek(autoplay ? 0 : data.duration);
    if (autoplay && !prefersReducedMotion()) this.play(data.duration, OPENING_SECONDS);
  }

  /** Act on a presenter key, and return whether it was handled. At the end, the page gets "next". */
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
      next: next && (() => (this.playing || prefersReducedMotion() ? this.seek(next) : this.play(next))),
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
    this.layout = undefined;
    this.draw();
  }

  /** Draw the present moment. It is `still` if it stays long enough to be read out. */
  draw(still = !this.playing) {
    const { run, root } = this;
    const scene = new Scene(run, this.now, { ...this, playing: !still });
    setText(this.button, this.playing ? "Pause" : scene.over ? "Replay" : "Play");
    setText(this.clock, clockOf(scene));
    this.say(narrate(scene, run.pace * Number(this.speed.value)), scene.over);
    this.scrub.value = scene.step;
    setText(this.scrub, this.clock.textContent, "ariaValueText");
    if (still) this.describe(scene);
    if (!root.clientWidth) return;

    const [theme, ratio] = [themeOf(root), pixelRatioOf(root)];
    const room = PICTURE_HEIGHT[this.presenting ? "slide" : "page"];
    const layout = (this.layout ??= layOutLanes(run, root.clientWidth, room));
    const { width } = layout;
    drawLanes(new CanvasPainter(this.system, width, this.pictureHeight(scene), theme, ratio), scene, layout);
    const heavy = run.names.length * run.duration > LIGHT_TIMELINE;
    const due = still || !heavy || performance.now() > this.timelineDue;
    if (!this.timeline.open || this.presenting || !due) return;
    this.timelineDue = performance.now() + HEAVY_TIMELINE_MILLISECONDS;
    layout.timeline ??= layOutTimeline(run, width);
    const canvas = this.timeline.querySelector("canvas");
    drawTimeline(new CanvasPainter(canvas, width, layout.timeline.height, theme, ratio), scene, layout.timeline);
  }

  pictureHeight(scene) {
    const { height, otherRuns } = this.layout;
    return showsOtherRuns(scene) ? Math.max(height, otherRuns.bottom) : height;
  }

  say(words, ending) {
    const line = this.narration;
    if (line.textContent === words && this.layout) return;
    Object.assign(line, { textContent: words, className: ending ? "narration ending" : "narration" });
    line.classList.toggle("long", line.scrollHeight > line.clientHeight);
  }

  describe(scene) {
    setText(this.system, summary(scene), "ariaLabel");
    setText(this.spoken, `${this.clock.textContent}. ${this.narration.textContent}`);
    if (!this.words.open) return;
    const cell = (textContent, i, j) =>
      i && j ? createElement("td", "", { textContent })
        : createElement("th", "", { textContent, scope: i ? "row" : "col" });
    const rows = tabulate(scene).map((texts, i) =>
      createElement("tr", "", {}, ...texts.map((text, j) => cell(text, i, j))));
    setText(this.words.querySelector("p"), summary(scene));
    this.words.querySelector("tbody").replaceChildren(...rows);
  }

  tileAt({ offsetX: x, offsetY: y }) {
    const holds = ({ left, right, top, bottom }) => left <= x && x <= right && top <= y && y <= bottom;
    return this.layout?.lanes.map(({ tiles }) => tiles.findIndex(holds)).find((k) => k >= 0);
  }

  point(event) {
    const k = this.tileAt(event);
    const hint = k === this.pinned ? "follow the probe again" : "see its readings";
    this.system.title = k === undefined ? "" : `${this.run.names[k]}: click to ${hint}`;
    this.system.style.cursor = k === undefined ? "" : "pointer";
  }

  pin(k) {
    this.pinned = k === this.pinned ? undefined : k;
    this.draw();
  }

  rowAt({ offsetY }) {
    const rows = this.layout?.timeline?.lanes.find(({ top, bottom }) => top <= offsetY && offsetY < bottom);
    if (!rows) return "";
    return this.run.names[Math.floor(scale(rows.top, rows.bottom, 0, this.run.names.length)(offsetY))];
  }

  /** Download this moment, with the timeline if it is open. `format` is "svg" or "png". */
  saveImage(format) {
    const [scene, { layout }] = [new Scene(this.run, this.now, this), this];
    const [picture, timeline] = [this.pictureHeight(scene), this.timeline.open && layout.timeline];
    const painter = new SvgPainter(layout.width, picture + (timeline?.height ?? 0), themeOf(this.root));
    drawLanes(painter, scene, layout);
    painter.offsetY = picture;
    if (timeline) drawTimeline(painter, scene, timeline);
    return painter.save("run", format);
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
  // Streamlit also cleans up a call that a newer one overtook, which still needs the player.
  return () => root.isConnected || player.stop();
}
