// The keyboard. A control that has the focus keeps the keys that it needs.

import { copy } from "./copy.js";
import { reset } from "./explore.js";
import { nudge } from "./gestures.js";
import { state } from "./state.js";
import { goTo, jump, step, toggle } from "./transport.js";

const PAN = 0.1;
const ZOOM = Math.SQRT2;

const ACTIONS = {
  " ": toggle,
  ArrowLeft: () => step(-1),
  ArrowRight: () => step(1),
  Home: () => goTo(0),
  End: () => goTo(Infinity),
  "[": () => jump(-1),
  "]": () => jump(1),
  "+": () => nudge(0, 0, 1 / ZOOM),
  "=": () => nudge(0, 0, 1 / ZOOM),
  "-": () => nudge(0, 0, ZOOM),
  r: reset,
  c: copy,
};
const WITH_SHIFT = {
  ArrowLeft: () => nudge(-PAN, 0),
  ArrowRight: () => nudge(PAN, 0),
  ArrowUp: () => nudge(0, -PAN),
  ArrowDown: () => nudge(0, PAN),
};

function isTaken({ target, key, shiftKey }) {
  if (target.type === "number") return true;
  if (target.type === "range") return !shiftKey && /^(Arrow|Home|End)/.test(key);
  return key === " " && target.matches("button, summary");
}

addEventListener("keydown", (event) => {
  // Many layouts type brackets with AltGr, which Windows reports as Ctrl and Alt.
  const chord = event.metaKey || (event.ctrlKey !== event.altKey && !"[]".includes(event.key));
  const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
  const action = (event.shiftKey && WITH_SHIFT[key]) || ACTIONS[key];
  if (!action || !state.film || chord || isTaken(event)) return;
  event.preventDefault();
  action();
});

// After a click, Space should play, not press that button again.
addEventListener("click", (event) => event.detail && event.target.closest("button")?.blur());
