// The Dive button. The server finds a small copy in the view, and the page zooms to it.

import { byId } from "./dom.js";
import { changedView, offsetOf, pointText } from "./plane.js";
import { onScreen, send } from "./socket.js";
import { change, on, state, tell } from "./state.js";
import { pause } from "./transport.js";

const DIVE_MS = 1200;

const button = byId("dive");
let start = null; // the view and the changes from which the search began

export function dive() {
  const view = state.picture?.views.find(({ follows }) => follows);
  if (!view || button.disabled) return;
  pause();
  start = { view: changedView(view), changes: state.changes };
  button.disabled = send({ type: "dive", ...onScreen() });
}

// It gives way as soon as the user changes anything.
function zoom(from, before, target) {
  const to = { ...from, ...target };
  const offset = offsetOf({ ...to, height: from.height }, from.center);
  const began = matchMedia("(prefers-reduced-motion)").matches ? -Infinity : performance.now();
  let shown = before;
  function step() {
    if (state.changes !== shown) return;
    const share = (performance.now() - began) / DIVE_MS;
    if (share >= 1) return change({ ...before, ...target });
    const height = Number((from.height * (to.height / from.height) ** share).toPrecision(4));
    const center = pointText({ ...to, height }, offset.map((part) => part * (1 - share)));
    change((shown = { ...before, ...target, center, height }));
    requestAnimationFrame(step);
  }
  step();
}

button.onclick = dive;
on("dive offline", () => (button.disabled = false));
on("dive", ({ changes, text }) => {
  if (state.changes !== start.changes) return;
  if (changes) zoom(start.view, start.changes, changes);
  tell("notice", { text, bad: !changes });
});
