// Keeps the board and the server in step. A gesture shows at once, and is sent when it ends.

const KEY_PAUSE = 300; // ms without a key, after which a run of key presses counts as ended
const PATIENCE = 10_000; // ms, after which an action counts as lost
const boards = new WeakMap();

class Board {
  constructor(root, live) {
    Object.assign(this, { root, live, turn: 0 });
    root.classList.toggle("live", live);
    root.querySelector(".save").onclick = () => saveImage(root);
    this.ranking = new Ranking(root.querySelector(".ranking"), this);
    this.rivals = new Rivals(root.querySelector(".rivals"), this);
  }

  /** An answer to an earlier action would pull a handle back from under the user. */
  receive(data) {
    this.latest = data;
    if (!this.held && !this.proposal && data.turn >= this.turn) this.draw(data);
  }

  draw(data) {
    clearTimeout(this.timer);
    this.turn = data.turn;
    this.root.classList.remove("changing");
    this.root.classList.toggle("slide", data.slide);
    this.ranking.load(data);
    this.rivals.load(data);
    writePieces(this.root.querySelector(".reason"), data.reason);
    write(this.root.querySelector(".hint"), this.live ? data.hint : "");
    write(this.root.querySelector("h3"), data.title);
    write(this.root.querySelector(".method"), data.method);
  }

  pick(name) {
    this.flush();
    this.proposal = { pick: name };
    this.flush();
  }

  hold() {
    this.held = true;
    const holding = new AbortController();
    const release = () => {
      holding.abort();
      this.held = false;
      clearTimeout(this.timer);
      this.timer = setTimeout(() => (this.proposal ? this.flush() : this.expectAnswer()));
    };
    for (const type of ["pointerup", "pointercancel"]) {
      addEventListener(type, release, { signal: holding.signal });
    }
  }

  propose(action) {
    this.proposal = action;
    this.root.classList.add("changing");
    clearTimeout(this.timer);
    if (!this.held) this.timer = setTimeout(() => this.flush(), KEY_PAUSE);
  }

  flush() {
    if (!this.proposal) return;
    this.send("action", { ...this.proposal, turn: ++this.turn });
    this.proposal = undefined;
    this.expectAnswer();
  }

  expectAnswer() {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.held || this.draw(this.latest), PATIENCE);
    this.receive(this.latest);
  }
}

/** Streamlit calls this again whenever the data changes. A report has no way to send. */
export default function mount({ parentElement, data, setTriggerValue }) {
  const root = parentElement.querySelector(".board");
  if (!boards.has(root)) boards.set(root, new Board(root, Boolean(setTriggerValue)));
  boards.get(root).send = setTriggerValue;
  boards.get(root).receive({ turn: 0, ...data });
}
