/** @file The board's lower table, which compares the index order with other orders. */

import { createElement, setText } from "../shared/dom.js";
import { GlidingList } from "./gliding_list.js";
import { barLength, widthOf, withName } from "./labels.js";

const KEY_MOVES = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1, Home: -1e9, End: 1e9 };

/** Shows each policy's order and expected cost. The user can rearrange the last row. */
export class PolicyTable {
  constructor(table, board) {
    this.board = board;
    this.chips = new Map();
    this.rows = new GlidingList(table, (policy) => this.createRow(policy));
  }

  load({ policies, picked }) {
    this.picked = picked;
    const highest = Math.max(...policies.map((entry) => entry.cost));
    this.board.root.style.setProperty("--cost-number", widthOf(policies.map((entry) => entry.text)));
    this.rows.show(policies.map((entry) => entry.policy), (row, place) => {
      const { policy, label, tip, colour, order, remark, cost, text, extra } = policies[place];
      row.classList.toggle("tied", cost === null);
      row.style.setProperty("--colour", colour);
      row.style.setProperty("--share", barLength(cost, highest));
      row.style.setProperty("--least", barLength(Math.min(cost, policies[0].cost), cost));
      row.querySelector(".label").title = tip;
      setText(row.querySelector(".label"), label);
      setText(row.querySelector(".number"), text);
      setText(row.querySelector(".extra"), extra);
      setText(row.querySelector(".remark"), policy === "own" && !this.board.live ? "" : remark);
      if (policy === "own") this.order = order;
      this.drawChips(policy, order);
    });
  }

  createRow(policy) {
    const chips = createElement("div", "chips");
    const movable = policy === "own" && this.board.live;
    const create = (name) =>
      withName(movable ? this.createMovable(name) : createElement("span", "chip"), name);
    this.chips.set(policy, new GlidingList(chips, create));
    return createElement("div", `policy ${policy}`, { role: "row" },
      createElement("b", "label", { role: "rowheader" }),
      createElement("div", "order", { role: "cell" }, chips, createElement("span", "remark")),
      createElement("div", "cost", { role: "cell" },
        createElement("span", "number"),
        createElement("div", "track", {}, createElement("div", "bar", {}, createElement("div", "unavoidable"))),
        createElement("span", "extra")));
  }

  drawChips(policy, order) {
    this.chips.get(policy).show(order, (chip, place) => {
      chip.classList.toggle("picked", order[place] === this.picked);
      if (chip.role !== "slider") return;
      Object.assign(chip, { ariaValueMin: 1, ariaValueMax: order.length, ariaValueNow: place + 1 });
    });
  }

  moveTo(name, place) {
    const order = this.order.filter((other) => other !== name);
    order.splice(Math.max(place, 0), 0, name);
    if (order.indexOf(name) === this.order.indexOf(name)) return;
    this.drawChips("own", (this.order = order));
    this.board.propose({ order });
  }

  /** Create a chip that the user can drag, move by key, or click to put it first. */
  createMovable(name) {
    const ariaLabel = `Place of ${name} in your order`;
    const chip = createElement("span", "chip", { role: "slider", tabIndex: 0, ariaLabel });
    chip.onkeydown = (event) => {
      if (!(event.key in KEY_MOVES)) return;
      event.preventDefault();
      this.moveTo(name, this.order.indexOf(name) + KEY_MOVES[event.key]);
    };
    chip.onpointerdown = (down) => {
      if (down.button) return;
      chip.focus();
      chip.setPointerCapture(down.pointerId);
      this.board.hold();
      let dragged = false;
      chip.onpointermove = (event) => {
        dragged ||= Math.hypot(event.x - down.x, event.y - down.y) > 5;
        if (dragged) this.moveTo(name, this.placeAt(chip.parentNode, event));
      };
      chip.onpointerup = () => dragged || this.moveTo(name, 0);
      chip.onlostpointercapture = () => (chip.onpointermove = chip.onpointerup = null);
    };
    return chip;
  }

  /** Return the place of the chip nearest to the pointer, allowing for presenter mode's scaling. */
  placeAt(list, pointer) {
    const box = list.getBoundingClientRect();
    const scale = box.width / list.offsetWidth;
    const [x, y] = [(pointer.x - box.x) / scale, (pointer.y - box.y) / scale];
    const distances = [...list.children].map((chip) =>
      Math.hypot(chip.offsetLeft + chip.offsetWidth / 2 - x, chip.offsetTop + chip.offsetHeight / 2 - y));
    return distances.indexOf(Math.min(...distances));
  }
}
