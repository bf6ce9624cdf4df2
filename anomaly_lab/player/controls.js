// Play, pause, step, scrub and speed.

const players = new WeakMap();

class Player {
  constructor(root) {
    const find = (selector) => root.querySelector(selector);
    this.root = root;
    [this.canvas, this.button, this.scrub, this.clock, this.speed] =
      ["canvas", ".play", ".scrub", ".clock", ".speed"].map(find);
    this.button.onclick = () => (this.playing ? this.seek(Math.floor(this.now)) : this.play());
    this.scrub.oninput = () => this.seek(Number(this.scrub.value));
    find(".back").onclick = () => this.seek(Math.ceil(this.now) - 1);
    find(".step").onclick = () => this.seek(Math.floor(this.now) + 1);
    find(".image").onclick = () => this.saveImage();
    this.canvas.onmousemove = (event) => (this.canvas.title = this.nameAt(event));
    this.resizes = new ResizeObserver(() => {
      if (this.places?.width !== root.clientWidth) requestAnimationFrame(() => this.draw());
    });
    this.resizes.observe(root);
  }

  load(data) {
    if (this.run?.id === data.id) return requestAnimationFrame(() => this.draw()); // a new theme
    this.run = prepare(data);
    this.scrub.max = data.duration;
    this.root.dataset.run = data.id;
    const totals = data.lanes.map((lane) => `${lane.label} costs ${brief(lane.costs.at(-1))}`);
    this.canvas.ariaLabel = `Evidence, probe timeline, beliefs and cost. ${totals.join(". ")}.`;
    this.seek(data.duration);
    if (data.autoplay && !matchMedia("(prefers-reduced-motion: reduce)").matches) this.play();
  }

  seek(time) {
    cancelAnimationFrame(this.frame);
    this.playing = false;
    this.now = Math.max(0, Math.min(time, this.run.duration));
    this.draw();
  }

  play() {
    const { duration } = this.run;
    const pace = Math.max(4, duration / 25); // steps per second, so no run takes much over 25 s
    if (this.now >= duration) this.now = 0;
    this.playing = true;
    let previous;
    const advance = (stamp) => {
      const seconds = Math.min(0.1, (stamp - (previous ?? stamp)) / 1000);
      previous = stamp;
      this.now += seconds * pace * Number(this.speed.value);
      if (this.now >= duration) return this.seek(duration);
      this.draw();
      this.frame = requestAnimationFrame(advance);
    };
    this.draw();
    this.frame = requestAnimationFrame(advance);
  }

  draw() {
    const { run, now } = this;
    const step = Math.floor(now);
    this.button.textContent = this.playing ? "Pause" : "Play";
    this.scrub.value = step;
    this.clock.textContent = run.firstRow
      ? `Row ${whole(run.firstRow - 1 + step)}`
      : `Step ${whole(step)} of ${whole(run.duration)}`;
    if (!this.root.clientWidth) return;
    this.places = layOut(run, this.root.clientWidth);
    const { width, height } = this.places;
    drawFrame(new Pen(this.canvas, width, height, getComputedStyle(this.root)), run, this.places, now);
  }

  nameAt({ offsetY }) {
    const lane = this.places.lanes.find(({ rows }) => rows.top <= offsetY && offsetY < rows.bottom);
    if (!lane) return "";
    const row = scale(lane.rows.top, lane.rows.bottom, 0, this.run.names.length)(offsetY);
    return this.run.names[Math.floor(row)];
  }

  saveImage() {
    const link = { href: this.canvas.toDataURL(), download: "run.png" };
    Object.assign(document.createElement("a"), link).click();
  }

  stop() {
    cancelAnimationFrame(this.frame);
    this.resizes.disconnect();
    players.delete(this.root);
  }
}

/** Streamlit calls this again whenever the data or the theme changes. */
export default function mount({ parentElement, data }) {
  const root = parentElement.querySelector(".player");
  if (!players.has(root)) players.set(root, new Player(root));
  const player = players.get(root);
  player.load(data);
  document.fonts.ready.then(() => player.draw());
  return () => player.stop();
}
