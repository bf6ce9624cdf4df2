/** @file The board on Overview: it draws the server's data, and sends back the user's actions. */

import { createElement, setText } from "../shared/dom.js";
import { IndexTable } from "./index_table.js";
import { PolicyTable } from "./policy_table.js";
import { saveImage } from "./save_image.js";

const KEY_PAUSE_MS = 300; // a series of key presses is sent after this long without another
const ANSWER_TIMEOUT_MS = 10_000; // after this long, an action counts as lost
const boards = new WeakMap();

/** Write a sentence that is given in pieces, of which every second one is bold. */
function setPieces(element, pieces) {
  if (element.textContent === pieces.join("")) return;
  element.replaceChildren(...pieces.map((text, k) => (k % 2 ? createElement("b", "", {}, text) : text)));
}

/** Shows a gesture at once, and sends it to the server when it ends. `turn` numbers the actions. */
class Board {
  constructor(root, live) {
    Object.assign(this, { root, live, turn: 0 });
    root.classList.toggle("live", live);
    for (const button of root.querySelectorAll(".save button")) {
      button.onclick = () => saveImage(root, button.value);
    }
    this.indexTable = new IndexTable(root.querySelector(".ranking"), this);
    this.policyTable = new PolicyTable(root.querySelector(".policies"), this);
  }

  /** Draw the server's data, unless it answers an earlier action and would undo the user's gesture. */
  receive(data) {
    this.latest = data;
    if (!this.held && !this.proposal && data.turn >= this.turn) this.draw(data);
  }

  draw(data) {
    clearTimeout(this.timer);
    this.turn = data.turn;
    this.root.classList.remove("changing");
    this.root.classList.toggle("slide", data.slide);
    this.indexTable.load(data);
    this.policyTable.load(data);
    setPieces(this.root.querySelector(".reason"), data.reason);
    setText(this.root.querySelector(".hint"), this.live ? data.hint : "");
    setText(this.root.querySelector("h3"), data.title);
    setText(this.root.querySelector(".method"), data.method);
  }

  /** Pick a component, or none if the name is empty. */
  pick(name) {
    this.flush();
    this.proposal = { pick: name };
    this.flush();
  }

  /** Hold back actions and answers until the pointer is released. */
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

  /** Remember an action, to be sent when the gesture ends. */
  propose(action) {
    this.proposal = action;
    this.root.classList.add("changing");
    clearTimeout(this.timer);
    if (!this.held) this.timer = setTimeout(() => this.flush(), KEY_PAUSE_MS);
  }

  /** Send the remembered action, if there is one. */
  flush() {
    if (!this.proposal) return;
    this.send("action", { ...this.proposal, turn: ++this.turn });
    this.proposal = undefined;
    this.expectAnswer();
  }

  expectAnswer() {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.held || this.draw(this.latest), ANSWER_TIMEOUT_MS);
    this.receive(this.latest);
  }
}

/** Show the board. Streamlit calls this whenever the data changes; a report gives no `setTriggerValue`. */
export default function mount({ parentElement, data, setTriggerValue }) {
  const root = parentElement.querySelector(".board");
  if (!boards.has(root)) boards.set(root, new Board(root, Boolean(setTriggerValue)));
  boards.get(root).send = setTriggerValue;
  boards.get(root).receive({ turn: 0, ...data });
}
