// The keyboard. A control that has the focus keeps the keys that it needs.

import { addKey, remove, save } from "./actions.js";
import { copy } from "./copy.js";
import { dive } from "./dive.js";
import { nudge } from "./gestures.js";
import { redo, undo } from "./history.js";
import { reset } from "./parameters.js";
import { mute } from "./sound.js";
import { duration, mayEdit, select, state } from "./state.js";
import { goTo, jump, step, toggle } from "./transport.js";
import { fill } from "./viewport.js";

const PAN = 0.1;
const ZOOM = Math.SQRT2;

const ACTIONS = {
  " ": toggle,
  ArrowLeft: () => step(-1),
  ArrowRight: () => step(1),
  Home: () => goTo(0),
  End: () => goTo(duration()),
  "[": () => jump(-1),
  "]": () => jump(1),
  "+": () => nudge(0, 0, 1 / ZOOM),
  "=": () => nudge(0, 0, 1 / ZOOM),
  "-": () => nudge(0, 0, ZOOM),
  r: reset,
  c: copy,
  m: mute,
  f: () => fill(),
  Escape: () => (document.body.matches(".filled") ? fill(false) : select(null)),
};
const EDITING = { k: addKey, d: dive, Delete: remove, Backspace: remove };
const WITH_CONTROL = { s: save, z: (event) => (event.shiftKey ? redo() : undo()), y: redo };
const WITH_SHIFT = {
  ArrowLeft: () => nudge(-PAN, 0),
  ArrowRight: () => nudge(PAN, 0),
  ArrowUp: () => nudge(0, -PAN),
  ArrowDown: () => nudge(0, PAN),
};

function isTaken({ target, key, shiftKey }) {
  if (target.matches("textarea, select")) return true;
  if (target.type === "range") return !shiftKey && /^(Arrow|Home|End)/.test(key);
  return key === " " && target.matches("button, summary, [type=checkbox]");
}

addEventListener("keydown", (event) => {
  // Many layouts type brackets with AltGr, which Windows reports as Ctrl and Alt.
  const chord = event.metaKey || (event.ctrlKey !== event.altKey && !"[]".includes(event.key));
  const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
  const plain = (event.shiftKey && WITH_SHIFT[key]) || ACTIONS[key] || (mayEdit() && EDITING[key]);
  const action = chord ? mayEdit() && !event.altKey && WITH_CONTROL[key] : plain;
  const typing = chord ? key !== "s" && event.target.matches("textarea") : isTaken(event);
  if (!action || !state.film || typing || document.querySelector("dialog[open]")) return;
  event.preventDefault();
  action(event);
});

// After a click, Space should play, not press that button again.
addEventListener("click", (event) => event.detail && event.target.closest("button")?.blur());
