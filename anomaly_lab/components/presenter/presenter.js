/** @file Presenter mode: keeps the slide fitted to the window, and acts on keys and buttons. */

import { fitSlide } from "./fit.js";
import { actionFor, DONE_AFTER_A_CLICK } from "./keys.js";

// If no exhibit handles an action, it presses the page's own button: see NEXT, BACK and REVEAL.
const BUTTONS = {
  next: "next", step: "next", play: "next", skip: "next",
  back: "back", "step back": "back", reveal: "reveal",
};
const SCROLL = { next: 0.8, back: -0.8 }; // in heights of the window

const root = document.documentElement;
let presenter;

class Presenter {
  constructor(bar) {
    this.bar = bar;
    this.main = bar.closest("[data-testid=stMain]");
    this.listening = new AbortController();
    const options = { capture: true, signal: this.listening.signal };
    addEventListener("keydown", (event) => this.onKey(event), options);
    addEventListener("pointerdown", () => this.onPointer(), options);
    addEventListener("resize", () => this.fit(), options);
    bar.querySelector(".leave").onclick = () => this.leave();
    bar.querySelector(".sliders").onclick = () => this.act("sliders");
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
    const scrolls = fitSlide(slide, innerHeight - this.bar.offsetHeight);
    this.bar.querySelector(".keys").textContent = keyHelp(slide, scrolls);
    dispatchEvent(new Event("slide-fitted"));
  }

  onPointer() {
    this.clicked = true;
    root.classList.remove("blank");
  }

  onKey(event) {
    if (event.key === "Tab") this.clicked = false;
    let action = actionFor(event, this.clicked);
    if (!action) return;
    const [control] = event.composedPath();
    if (this.clicked && control.matches(DONE_AFTER_A_CLICK)) control.blur();
    event.preventDefault();
    event.stopPropagation();
    if (event.key === "Escape" && root.classList.contains("sliders-open")) action = "sliders";
    if (event.key === "F5" || event.key === "Escape") {
      if (this.started) action = "play"; // the second press of a clicker's start button
      this.started = event.key === "F5";
    }
    if (root.classList.contains("blank")) root.classList.remove("blank");
    else if (!event.repeat || action.startsWith("step")) this.act(action, event.repeat);
  }

  act(action, repeated) {
    if (action === "leave") this.leave();
    else if (action === "blank") root.classList.add("blank");
    else if (action === "sliders") this.toggleSliders();
    else if (action === "full screen") toggleFullScreen();
    else this.passToPage(action, repeated);
  }

  toggleSliders() {
    const button = this.bar.querySelector(".sliders");
    if (button.hidden) return;
    button.ariaPressed = root.classList.toggle("sliders-open");
    this.fit();
  }

  /** Offer the action to the exhibits, then to the page's buttons, and otherwise scroll. */
  passToPage(action, repeated) {
    const unhandled = dispatchEvent(new CustomEvent("present", { detail: action, cancelable: true }));
    if (!unhandled || repeated) return;
    const button = pageButton(BUTTONS[action]);
    if (button) button.click();
    else this.main.scrollBy({ top: (SCROLL[BUTTONS[action]] ?? 0) * innerHeight });
  }

  stop() {
    this.listening.abort();
    this.resizes.disconnect();
    root.classList.remove("presenting", "scrolling", "blank", "sliders-open");
  }
}

function pageButton(name) {
  const found = document.querySelectorAll(`[class*="st-key-present-${name}"] :is(button, input):enabled`);
  return [...found].find((button) => button.checkVisibility());
}

function toggleFullScreen() {
  if (document.fullscreenElement) document.exitFullscreen();
  else root.requestFullscreen?.();
}

function keyHelp(slide, scrolls) {
  if (slide.querySelector(".st-key-player")) {
    return "Space: play or pause · Arrows: one step · Page Down: next verdict · N: new run · R: reveal";
  }
  const pages = scrolls || slide.querySelector("[class*=st-key-present-]");
  return pages ? "Page Down or right arrow: next · Page Up or left arrow: back" : "";
}

/** Start presenter mode. Streamlit calls this again whenever the data or the theme changes. */
export default function mount({ parentElement, data, setTriggerValue }) {
  const bar = parentElement.querySelector(".presenter");
  if (!bar?.isConnected) return undefined; // the presentation ended while the modules were loading
  if (presenter?.bar !== bar) {
    presenter?.stop();
    presenter = new Presenter(bar);
  }
  const own = presenter;
  bar.querySelector(".sliders").hidden = !data.hasSliders;
  own.leave = () => {
    if (document.fullscreenElement) document.exitFullscreen();
    setTriggerValue("leave", true);
  };
  // Streamlit also ends a call that a newer one has overtaken, and then the bar is still in use.
  return () => {
    if (presenter !== own || bar.isConnected) return;
    own.stop();
    presenter = undefined;
  };
}
