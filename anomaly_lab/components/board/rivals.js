// A row for each order: whom it tests first, and what it costs. The user arranges the last one.

const STEPS = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1, Home: -1e9, End: 1e9 };

class Rivals {
  constructor(table, board) {
    this.board = board;
    this.chips = new Map();
    this.rows = new Gliding(table, (policy) => this.createRow(policy));
  }

  load({ rivals, picked }) {
    this.picked = picked;
    const most = Math.max(...rivals.map((rival) => rival.cost));
    this.board.root.style.setProperty("--cost-figure", widthOf(rivals.map((rival) => rival.text)));
    this.rows.show(rivals.map((rival) => rival.policy), (row, place) => {
      const { policy, label, tip, colour, order, remark, cost, text, extra } = rivals[place];
      row.style.setProperty("--colour", colour);
      row.style.setProperty("--share", share(cost, most));
      row.style.setProperty("--least", share(Math.min(cost, rivals[0].cost), cost));
      row.querySelector(".label").title = tip;
      write(row.querySelector(".label"), label);
      write(row.querySelector(".figure"), text);
      write(row.querySelector(".extra"), extra);
      write(row.querySelector(".remark"), policy === "own" && !this.board.live ? "" : remark);
      if (policy === "own") this.order = order;
      this.drawChips(policy, order);
    });
  }

  createRow(policy) {
    const chips = make("div", "chips");
    const movable = policy === "own" && this.board.live;
    const create = (name) => named(movable ? this.createMovable(name) : make("span", "chip"), name);
    this.chips.set(policy, new Gliding(chips, create));
    return make("div", `rival ${policy}`, { role: "row" },
      make("b", "label", { role: "rowheader" }),
      make("div", "order", { role: "cell" }, chips, make("span", "remark")),
      make("div", "cost", { role: "cell" }, make("span", "figure"),
        make("div", "track", {}, make("div", "bar")), make("span", "extra")));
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

  createMovable(name) {
    const ariaLabel = `Place of ${name} in your order`;
    const chip = make("span", "chip", { role: "slider", tabIndex: 0, ariaLabel });
    chip.onkeydown = (event) => {
      if (!(event.key in STEPS)) return;
      event.preventDefault();
      this.moveTo(name, this.order.indexOf(name) + STEPS[event.key]);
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

  /** By where the chips will come to rest, and in their own pixels: a slide is scaled. */
  placeAt(list, pointer) {
    const box = list.getBoundingClientRect();
    const scale = box.width / list.offsetWidth;
    const [x, y] = [(pointer.x - box.x) / scale, (pointer.y - box.y) / scale];
    const distances = [...list.children].map((chip) =>
      Math.hypot(chip.offsetLeft + chip.offsetWidth / 2 - x, chip.offsetTop + chip.offsetHeight / 2 - y));
    return distances.indexOf(Math.min(...distances));
  }
}
