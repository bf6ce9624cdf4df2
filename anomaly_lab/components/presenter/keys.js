/** @file Which key does what in presenter mode. */

// Clickers send Page Down and Page Up, or arrow keys. Their start button sends F5 and Escape in
// turn, and their button for a blank screen sends a full stop or B.
const ACTIONS = {
  PageDown: "next", ArrowDown: "next", PageUp: "back", ArrowUp: "back",
  ArrowRight: "step", ArrowLeft: "step back", " ": "play", F5: "play",
  Home: "start", End: "end", n: "skip", r: "reveal", s: "sliders",
  ".": "blank", b: "blank", f: "full screen", Escape: "leave",
};

/** Controls that keep the focus after a click, although the user has finished with them. */
export const DONE_AFTER_A_CLICK = "button, select, summary, [role=combobox], [type=checkbox], [type=radio]";

/**
 * Return the action for a key press, or undefined if there is none or the focused control needs the key.
 * @param {KeyboardEvent} event
 * @param {boolean} clicked Whether the control got the focus from a click, and not from Tab.
 */
export function actionFor(event, clicked) {
  const { key } = event;
  if (event.ctrlKey || event.metaKey || event.altKey) return undefined;
  if (controlNeeds(key, event.composedPath()[0], clicked)) return undefined;
  return ACTIONS[key.length > 1 ? key : key.toLowerCase()];
}

function controlNeeds(key, control, clicked) {
  if (control.matches("[aria-expanded=true]:not(summary), [role=option], [role=listbox]")) return true;
  if (document.querySelector("[role=dialog]")) return true;
  if (key.startsWith("Page") || key === "F5" || key === "Escape") return false;
  if (clicked && control.matches(DONE_AFTER_A_CLICK)) return false;
  if (control.matches("textarea, select, input:not([type=range], [type=checkbox], [type=radio])")) return true;
  if (key === " ") return control.matches("button, summary, [type=checkbox], [type=radio]");
  return key.length > 1 && control.matches("[type=range], [role=slider], [type=radio], [role=radio]");
}
