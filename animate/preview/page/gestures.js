// Pointing at the picture: drag to pan, wheel or pinch to zoom, and the value under the cursor.

import { byId } from "./dom.js";
import { send } from "./line.js";
import { moved, viewOf } from "./plane.js";
import { change, clamp, on, state } from "./state.js";

const WHEEL_PIXELS_PER_DOUBLING = 300;
const PIXELS_PER_LINE = 33;

const canvas = byId("picture");
const fingers = new Map();
let heldPane = null;
let cursor = null;

// Spots are [across, down], in shares of the picture.
function spotOf(event) {
  const { left, top, width, height } = canvas.getBoundingClientRect();
  return [(event.clientX - left) / width, (event.clientY - top) / height];
}

const movablePanes = () => state.picture?.panes.filter((pane) => pane.follows) ?? [];

function paneAt([x, y]) {
  return movablePanes().find(({ box: [left, top, width, height] }) => {
    return x >= left && x <= left + width && y >= top && y <= top + height;
  });
}

function offsetIn({ box: [left, top, width, height] }, [x, y]) {
  const shape = state.film.size[0] / state.film.size[1];
  return [((x - left - width / 2) * shape) / height, (y - top - height / 2) / height];
}

function shift(pane, from, to, scale) {
  change({ ...state.changes, ...moved(viewOf(pane), from, to, scale) });
}

// For keys and buttons: look further right or down, in pane heights, and scale the height.
export function nudge(right, down, scale = 1) {
  const [pane] = movablePanes();
  if (pane) shift(pane, [right, down], [0, 0], scale);
}

function grip() {
  const [first, second = first] = [...fingers.values()].map((spot) => offsetIn(heldPane, spot));
  const middle = [(first[0] + second[0]) / 2, (first[1] + second[1]) / 2];
  return { middle, spread: Math.hypot(first[0] - second[0], first[1] - second[1]) };
}

function drag(event) {
  const before = grip();
  fingers.set(event.pointerId, spotOf(event));
  const after = grip();
  shift(heldPane, before.middle, after.middle, after.spread ? before.spread / after.spread : 1);
}

function probe() {
  const box = state.picture?.panes[0]?.box;
  if (!box) return;
  const [across, down] = cursor ?? [box[0] + box[2] / 2, box[1] + box[3] / 2];
  send({ type: "probe", across: clamp(across, 0, 1), down: clamp(down, 0, 1) });
}

canvas.addEventListener("pointerdown", (event) => {
  if (!fingers.size) heldPane = paneAt(spotOf(event));
  if (!heldPane || event.button) return;
  fingers.set(event.pointerId, spotOf(event));
  canvas.setPointerCapture(event.pointerId);
  canvas.classList.add("dragged");
});
canvas.addEventListener("lostpointercapture", (event) => {
  fingers.delete(event.pointerId);
  canvas.classList.toggle("dragged", fingers.size > 0);
});
canvas.addEventListener("pointermove", (event) => {
  cursor = spotOf(event);
  canvas.classList.toggle("fixed", !paneAt(cursor));
  if (fingers.has(event.pointerId)) drag(event);
  else probe();
});
canvas.addEventListener("pointerleave", () => {
  cursor = null;
  probe();
});
canvas.addEventListener("wheel", (event) => {
  const pane = paneAt(spotOf(event));
  if (!pane) return;
  event.preventDefault();
  const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : PIXELS_PER_LINE);
  const offset = offsetIn(pane, spotOf(event));
  shift(pane, offset, offset, 2 ** (pixels / WHEEL_PIXELS_PER_DOUBLING));
});

byId("zoom-in").onclick = () => nudge(0, 0, 1 / 2);
byId("zoom-out").onclick = () => nudge(0, 0, 2);

on("picture", (picture) => (picture.settled || cursor) && probe());
on("probe", ({ point, value }) => {
  byId("point").textContent = point;
  byId("value").textContent = value;
});
