// The point under the cursor: its measurement, and its Julia set in an inset. A click takes that Julia set.

import { byId, follow } from "./dom.js";
import { changedView, offsetIn } from "./plane.js";
import { planePoint } from "./points.js";
import { isFresh, send } from "./socket.js";
import { spotOf, viewAt } from "./stage.js";
import { change, clamp, mayEdit, on, state } from "./state.js";

const [canvas, inset] = [byId("picture"), byId("inset")];
let cursor = null;
let isWarm = false; // a reading needs a kernel of its own, which must not hold up the first sharp picture

const wantsInset = () => Boolean(cursor) && mayEdit() && byId("show-inset").checked && !canvas.matches(".dragged");

function probe() {
  const box = state.picture?.views[0]?.box;
  if (!isWarm || !box || !isFresh(state.picture)) return;
  const [across, down] = cursor ?? [box[0] + box[2] / 2, box[1] + box[3] / 2];
  send({ type: "probe", across: clamp(across, 0, 1), down: clamp(down, 0, 1), inset: wantsInset() });
}

function show({ point = "", value = "", pixels = null }) {
  byId("point").textContent = byId("point").title = point;
  byId("value").textContent = value;
  inset.hidden = !pixels || !wantsInset();
  if (inset.hidden) return;
  Object.assign(inset.firstElementChild, { width: pixels.width, height: pixels.height });
  inset.firstElementChild.getContext("2d").putImageData(pixels, 0, 0);
  inset.classList.toggle("left", cursor[0] > 0.65 && cursor[1] < 0.5);
}

// A panel that stays in the plane of c, beside a Julia set, chooses that set's c and leaves its view alone.
async function takeJulia(spot) {
  const view = viewAt(spot);
  if (!view || view.julia || !wantsInset()) return;
  const isFirst = (state.changes.julia ?? state.picture.values.julia) === "none";
  if (!isFirst && view.follows) return;
  const julia = await planePoint(changedView(view), offsetIn(view, spot));
  if (!julia) return;
  if (isFirst) state.beforeJulia = state.changes;
  change({ ...state.changes, julia, ...(isFirst && state.welcome.julia), ...(isFirst && !view.flat && { projection: "plane" }) });
}

// Return to the plane of c, and to the view in which the Julia set was taken.
export function leaveJulia() {
  const { julia, center, height, projection, ...others } = state.changes;
  const before = state.beforeJulia && julia !== undefined ? state.beforeJulia : { julia: "none", center: 0, height: 4 };
  const view = Object.entries(before).filter(([name]) => ["julia", "center", "height", "projection"].includes(name));
  change({ ...others, ...Object.fromEntries(view) });
}

canvas.addEventListener("pointermove", (event) => {
  cursor = spotOf(event);
  probe();
});
canvas.addEventListener("pointerleave", () => {
  cursor = null;
  inset.hidden = true;
  probe();
});
canvas.addEventListener("pointerdown", (event) => {
  cursor = spotOf(event);
  // A click that only leaves a field takes nothing.
  if (!event.button && !document.activeElement.matches("textarea")) follow(event, { click: () => takeJulia(spotOf(event)) });
});

// A reading belongs to one picture, and goes as soon as another is asked for.
on("requested", () => show({}));
on("picture", (picture) => {
  isWarm ||= picture.settled;
  if (picture.settled || cursor) probe();
});
on("handles", probe);
on("probe", (reading) => isFresh(reading) && show(reading));
