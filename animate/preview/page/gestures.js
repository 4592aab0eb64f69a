// Moving the picture: drag to pan, wheel or pinch to zoom.

import { byId } from "./dom.js";
import { changedView, moved, offsetIn } from "./plane.js";
import { spotOf, viewAt } from "./stage.js";
import { change, state } from "./state.js";

const WHEEL_PIXELS_PER_DOUBLING = 300;
const PIXELS_PER_LINE = 33;
const CLICK_PIXELS = 4;

const canvas = byId("picture");
const fingers = new Map();
let held = null;
let press = null; // until the pointer has gone further than a click's

function movableAt(event) {
  const view = viewAt(spotOf(event));
  return view?.follows ? view : null;
}

function shift(view, from, to, scale) {
  change({ ...state.changes, ...moved(changedView(view), from, to, scale) });
}

// For keys and buttons: look further right or down, in heights of the view, and scale the height.
export function nudge(right, down, scale = 1) {
  const view = state.picture?.views.find(({ follows }) => follows);
  if (view) shift(view, [right, down], [0, 0], scale);
}

function grip() {
  const [first, second = first] = [...fingers.values()].map((spot) => offsetIn(held, spot));
  const middle = [(first[0] + second[0]) / 2, (first[1] + second[1]) / 2];
  return { middle, spread: Math.hypot(first[0] - second[0], first[1] - second[1]) };
}

function drag(event) {
  if (press && Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY) <= CLICK_PIXELS) return;
  press = null;
  canvas.classList.add("dragged");
  const before = grip();
  fingers.set(event.pointerId, spotOf(event));
  const after = grip();
  shift(held, before.middle, after.middle, after.spread ? before.spread / after.spread : 1);
}

canvas.addEventListener("pointerdown", (event) => {
  if (!fingers.size) [held, press] = [movableAt(event), event];
  if (!held || event.button) return;
  fingers.set(event.pointerId, spotOf(event));
  canvas.setPointerCapture(event.pointerId);
});
canvas.addEventListener("lostpointercapture", (event) => {
  fingers.delete(event.pointerId);
  if (!fingers.size) canvas.classList.remove("dragged");
});
canvas.addEventListener("pointermove", (event) => {
  canvas.classList.toggle("fixed", !movableAt(event));
  if (fingers.has(event.pointerId)) drag(event);
});
canvas.parentElement.addEventListener("wheel", (event) => {
  const view = movableAt(event);
  if (!view) return;
  event.preventDefault();
  const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : PIXELS_PER_LINE);
  const offset = offsetIn(view, spotOf(event));
  shift(view, offset, offset, 2 ** (pixels / WHEEL_PIXELS_PER_DOUBLING));
});

byId("zoom-in").onclick = () => nudge(0, 0, 1 / 2);
byId("zoom-out").onclick = () => nudge(0, 0, 2);
