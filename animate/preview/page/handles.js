// Marks on the picture: a click selects one, and a drag moves its point or its place in the frame.

import { byId, element, follow } from "./dom.js";
import { edit } from "./history.js";
import { offsetIn } from "./plane.js";
import { planePoint } from "./points.js";
import { isFresh } from "./socket.js";
import { clamp, entryAt, isSelected, on, select, state } from "./state.js";

const layer = byId("handles");
const EDGE = 0.005;
const THIRDS = [["top-left", "top", "top-right"], ["left", "center", "right"], ["bottom-left", "bottom", "bottom-right"]];

function valueAt({ table, name, view }, spot) {
  if (view !== undefined) return planePoint(state.picture.views[view], offsetIn(state.picture.views[view], spot));
  const [across, down] = spot.map((share) => Number(share.toFixed(3)));
  const { pair } = state.declarations.tables[table].settings.find((setting) => setting.name === name);
  return pair ? [across, down] : THIRDS[Math.floor(3 * down)][Math.floor(3 * across)];
}

// A point stays within its own picture, since outside that it would not be drawn.
function spotAfter({ box, spot, view }, x, y) {
  const from = spot ?? [box[0] + box[2] / 2, box[1] + box[3] / 2];
  const area = view === undefined ? [0, 0, 1, 1] : state.picture.views[view].box;
  const wanted = [from[0] + x / layer.clientWidth, from[1] + y / layer.clientHeight];
  const to = wanted.map((share, axis) => clamp(share, area[axis] + EDGE, area[axis] + area[axis + 2] - EDGE));
  return { to, pixels: [(to[0] - from[0]) * layer.clientWidth, (to[1] - from[1]) * layer.clientHeight] };
}

function handle(found) {
  const { name, box } = found;
  const { table, id } = entryAt(found);
  const made = element("div", { className: box[2] ? "card" : "dot", title: `Drag the ${table}'s ${name}` });
  ["left", "top", "width", "height"].forEach((side, at) => (made.style[side] = `${100 * box[at]}%`));
  made.entry = { table, id };
  made.onpointerdown = (event) => {
    if (event.button) return;
    select(made.entry);
    follow(event, {
      move: (x, y) => (made.style.translate = spotAfter(found, x, y).pixels.map((each) => `${each}px`).join(" ")),
      async drop(x, y) {
        const value = await valueAt(found, spotAfter(found, x, y).to);
        if (value) await edit({ do: "set", table, id, name, value });
        made.style.translate = "";
      },
    });
  };
  return made;
}

function showSelection() {
  for (const each of layer.children) each.classList.toggle("selected", isSelected(each.entry));
}

on("requested", () => layer.replaceChildren());
on("handles", (message) => {
  if (!isFresh(message)) return;
  layer.replaceChildren(...message.handles.map(handle));
  showSelection();
});
on("selection", showSelection);
