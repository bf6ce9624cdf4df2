// Fits the page to the window, and turns keys into actions.

const SLIDE = { width: 1024, height: 548 };
const LEAST_SCALE = 0.7; // below this, scrolling is kinder than shrinking

// Clickers send Page Down and Page Up, or arrows. Their start button sends F5 and Escape in turn,
// and their blank button a full stop or B.
const ACTIONS = {
  PageDown: "next", ArrowDown: "next", PageUp: "back", ArrowUp: "back",
  ArrowRight: "step", ArrowLeft: "step back", " ": "play", F5: "play",
  Home: "start", End: "end", n: "skip", r: "reveal",
  ".": "blank", b: "blank", f: "full screen", Escape: "leave",
};
// The page's own button for an action that no exhibit takes.
const BUTTONS = { next: "next", step: "next", play: "next", skip: "next", back: "back", "step back": "back" };

const DONE_AFTER_A_CLICK = "button, select, [role=combobox], [type=checkbox], [type=radio]";

const root = document.documentElement;
let presenter;

/** Whether the control in focus needs this key. A clicker's page keys are never its own. */
function isTaken({ key }, control, clicked) {
  if (control.matches("[aria-expanded=true]:not(summary), [role=option], [role=listbox]")) return true;
  if (document.querySelector("[role=dialog]")) return true;
  if (key.startsWith("Page") || key === "F5" || key === "Escape") return false;
  // A list or a button keeps the focus after a click, though the user is done with it.
  if (clicked && control.matches(DONE_AFTER_A_CLICK)) return false;
  if (control.matches("textarea, select, input:not([type=range], [type=checkbox], [type=radio])")) return true;
  if (key === " ") return control.matches("button, summary, [type=checkbox], [type=radio]");
  return key.length > 1 && control.matches("[type=range], [role=slider], [type=radio], [role=radio]");
}

class Presenter {
  constructor(bar) {
    this.bar = bar;
    this.listening = new AbortController();
    const options = { capture: true, signal: this.listening.signal };
    addEventListener("keydown", (event) => this.press(event), options);
    addEventListener("pointerdown", () => this.point(), options);
    addEventListener("resize", () => this.fit(), options);
    bar.querySelector(".leave").onclick = () => this.leave();
    bar.querySelector(".full").onclick = () => this.act("full screen");
    bar.querySelector(".full").hidden = !document.fullscreenEnabled;
    root.classList.add("presenting");
    this.resizes = new ResizeObserver(() => requestAnimationFrame(() => this.fit()));
    this.resizes.observe(bar.closest("[data-testid=stMainBlockContainer]"));
    this.fit();
  }

  fit() {
    const slide = document.querySelector(".st-key-exhibits");
    if (!slide || !this.bar.isConnected) return;
    const room = innerHeight - this.bar.offsetHeight;
    const most = Math.max(1, Math.min(innerWidth / SLIDE.width, room / SLIDE.height));
    // The width does not follow the scale that is chosen, or each would keep changing the other.
    root.style.setProperty("--slide-width", `${innerWidth / most}px`);
    const top = slide.getBoundingClientRect().top + slide.closest("[data-testid=stMain]").scrollTop;
    const fitting = Math.min(most, (room - top) / slide.offsetHeight);
    const scrolling = fitting < LEAST_SCALE || innerWidth < 640;
    const scale = scrolling ? 1 : fitting;
    root.classList.toggle("scrolling", scrolling);
    root.style.setProperty("--slide-scale", scale);
    root.style.setProperty("--slide-shift", `${(innerWidth * (1 - scale / most)) / 2}px`);
    this.bar.querySelector(".keys").textContent = slide.querySelector(".st-key-player")
      ? "Space: play or pause · Arrows: one step · Page Down: to the next verdict · N: new run · R: reveal"
      : "Page Down or right arrow: next · Page Up or left arrow: back";
    dispatchEvent(new Event("slide-fitted"));
  }

  point() {
    this.clicked = true;
    root.classList.remove("blank");
  }

  press(event) {
    if (event.key === "Tab") this.clicked = false;
    const [control] = event.composedPath();
    let action = ACTIONS[event.key.length > 1 ? event.key : event.key.toLowerCase()];
    const chord = event.ctrlKey || event.metaKey || event.altKey;
    if (!action || chord || isTaken(event, control, this.clicked)) return;
    if (this.clicked && control.matches(DONE_AFTER_A_CLICK)) control.blur();
    event.preventDefault();
    event.stopPropagation();
    if (event.key === "F5" || event.key === "Escape") {
      if (this.started) action = "play"; // the second press of a clicker's start button
      this.started = event.key === "F5";
    }
    if (root.classList.contains("blank")) root.classList.remove("blank");
    else if (!event.repeat || action.startsWith("step")) this.act(action, event.repeat);
  }

  act(action, held) {
    if (action === "leave") return this.leave();
    if (action === "blank") return root.classList.add("blank");
    if (action === "full screen") {
      return document.fullscreenElement ? document.exitFullscreen() : root.requestFullscreen?.();
    }
    const untaken = dispatchEvent(new CustomEvent("present", { detail: action, cancelable: true }));
    if (!untaken || held) return;
    const control = action === "reveal" ? "reveal" : BUTTONS[action];
    const found = document.querySelectorAll(`[class*="st-key-present-${control}"] :is(button, input):enabled`);
    [...found].find((button) => button.checkVisibility())?.click();
  }

  stop() {
    this.listening.abort();
    this.resizes.disconnect();
    root.classList.remove("presenting", "scrolling", "blank");
  }
}

export default function mount({ parentElement, setTriggerValue }) {
  const bar = parentElement.querySelector(".presenter");
  if (presenter?.bar !== bar) {
    presenter?.stop();
    presenter = new Presenter(bar);
  }
  const own = presenter;
  own.leave = () => {
    if (document.fullscreenElement) document.exitFullscreen();
    setTriggerValue("leave", true);
  };
  return () => {
    if (presenter !== own) return;
    own.stop();
    presenter = undefined;
  };
}
