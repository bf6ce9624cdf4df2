/** @file The board's upper table. Each row reads: chance × cost ÷ test length = index. */

import { createElement, setText } from "../shared/dom.js";
import { GlidingList } from "./gliding_list.js";
import { barLength, widthOf, withName } from "./labels.js";

const [LENGTH, INDEX] = [2, 3];
const SIGNS = ["", "×", "÷", "="];

/** Shows the components in index order. The picked one has handles for its prior and its cost. */
export class IndexTable {
  constructor(table, board) {
    this.board = board;
    this.head = table.querySelector(".head");
    this.rows = new GlidingList(table.querySelector(".rows"), (name) => this.createRow(name));
  }

  load(data) {
    this.data = data;
    const heads = data.columns.map(({ title, unit, tip }, k) =>
      createElement("div", "cell", { role: "columnheader", title: tip },
        createElement("span", "sign", {}, SIGNS[k]),
        createElement("span", "", {}, createElement("b", "", {}, title), unit)));
    const first = createElement("b", "who", { role: "columnheader" }, "Test order");
    this.head.replaceChildren(first, ...heads);
    const { style } = this.board.root;
    data.columns.forEach(({ stops = [] }, k) => {
      const texts = [...data.rows.map((row) => row.texts[k]), ...stops.map((stop) => stop.texts[0])];
      style.setProperty(`--number-${k}`, widthOf(texts));
    });
    style.setProperty("--rank", widthOf([data.rows.at(-1).rank.toLocaleString("en")]));
    style.setProperty("--name", widthOf(data.rows.map((row) => row.name)));
    this.draw(data.rows);
  }

  createRow(name) {
    const button = withName(createElement("button", "name", { type: "button", ariaLabel: name }), name);
    const who = createElement("div", "who", { role: "rowheader" }, createElement("span", "rank"), button);
    const cells = SIGNS.map((sign) =>
      createElement("div", "cell", { role: "cell" },
        createElement("span", "sign", {}, sign),
        createElement("span", "number"),
        createElement("div", "track", {},
          createElement("div", "bar", {}, createElement("span", "tag")),
          createElement("div", "marks"))));
    const row = createElement("div", "row", { role: "row" }, who, ...cells);
    who.append(createElement("span", "skipped"));
    button.disabled = !this.board.live;
    row.onclick = ({ target }) => {
      const isPicked = name === this.data.picked;
      // A click that just misses a handle must not close the row.
      if (!this.board.live || (isPicked && !who.contains(target))) return;
      this.board.pick(isPicked ? "" : name);
    };
    return row;
  }

  /** Draw the rows. `moving` is the column whose handle the user holds, if any. */
  draw(rows, moving) {
    const { columns, picked, marks } = this.data;
    const scales = columns.map(({ scale }, k) => scale ?? Math.max(...rows.map((r) => r.values[k])));
    this.rows.show(rows.map((row) => row.name), (element, place) => {
      const { name, rank, values, texts, tags } = rows[place];
      const isPicked = name === picked;
      const skipped = rank - (rows[place - 1]?.rank ?? 0) - 1;
      element.classList.toggle("picked", isPicked);
      element.classList.toggle("first", rank === 1);
      setText(element.querySelector(".skipped"), skipped > 0 ? `⋮  ${skipped.toLocaleString("en")} more` : "");
      element.querySelector(".name").ariaPressed = isPicked;
      setText(element.querySelector(".rank"), rank.toLocaleString("en"));
      element.querySelectorAll(".cell").forEach((cell, k) => {
        setText(cell.querySelector(".number"), texts[k]);
        const [bar, tag] = [cell.querySelector(".bar"), columns[k].tag];
        cell.style.setProperty("--share", barLength(values[k], scales[k]));
        cell.style.setProperty("--colour", tags[k] ? tag.colour : "");
        cell.classList.toggle("held", isPicked && k === moving);
        setText(bar.firstChild, tags[k] && !isPicked ? tag.word : "");
        bar.classList.toggle("long", values[k] > 0.55 * scales[k]);
        // A mark assumes that the row's other numbers stay as they are.
        const shown = isPicked && (moving ?? k) === k ? (marks[k] ?? []) : [];
        this.drawMarks(cell.querySelector(".marks"), shown.filter(({ at }) => at <= scales[k]), scales[k]);
        if (moving === undefined) this.fitHandle(cell, k, isPicked && values[k], texts[k]);
      });
    }, picked);
  }

  /** Mark the values at which the picked component would change places with a neighbour. */
  drawMarks(holder, marks, scale) {
    const ordered = marks.toSorted((a, b) => a.at - b.at);
    holder.replaceChildren(...ordered.map(({ at, text, rises, tip }, k) => {
      // Two labels point away from each other, and a single one away from the nearer edge.
      const leftward = ordered.length > 1 ? k === 0 : at > 0.6 * scale;
      const label = createElement("span", "", {}, rises ? "▲" : "▼", createElement("span", "amount", {}, ` ${text}`));
      const className = `mark ${rises ? "rises" : "falls"} ${leftward ? "leftward" : ""}`;
      const mark = createElement("div", className, { title: tip, ariaHidden: true }, label);
      mark.style.left = barLength(at, scale);
      return mark;
    }));
  }

  /** Add or remove a bar's handle: an invisible range input, which works by pointer, touch and key. */
  fitHandle(cell, k, value, text) {
    const { stops, scale, field, title } = this.data.columns[k];
    let input = cell.querySelector("input");
    if (value === false || !stops || !this.board.live) {
      input?.nextSibling.remove();
      return input?.remove();
    }
    if (!input) {
      input = createElement("input", "", { type: "range", min: 0 });
      cell.querySelector(".track").append(input, createElement("div", "handle"));
    }
    const name = this.data.picked;
    input.max = stops.length - 1;
    input.value = Math.round((value / scale) * (stops.length - 1));
    Object.assign(input, { ariaLabel: `${title} of ${name}`, ariaValueText: text });
    input.onpointerdown = () => {
      input.focus();
      this.board.hold();
    };
    input.oninput = () => {
      const stop = stops[input.value];
      input.ariaValueText = `${stop.texts[0]}, place ${stop.rank}`;
      this.preview(k, stop);
      this.board.propose({ name, field, value: stop.values[0] });
    };
  }

  /** Reorder the rows for a handle's position at once, from values that the server sent in advance. */
  preview(k, stop) {
    const own = structuredClone(this.data.rows.find((row) => row.name === this.data.picked));
    const others = this.data.rows.filter((row) => row.name !== own.name).map((row) => {
      const without = row.rank - (row.rank > own.rank);
      return { ...row, rank: without + (without >= stop.rank) };
    });
    [k, LENGTH, INDEX].forEach((column, at) => {
      own.values[column] = stop.values[at];
      own.texts[column] = stop.texts[at];
    });
    own.rank = stop.rank;
    this.draw([...others, own].sort((a, b) => a.rank - b.rank), k);
  }
}
