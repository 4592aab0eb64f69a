// Marks on the picture: a click selects one, and a drag moves its point or its place in the frame.

import { byId, element, follow } from "./dom.js";
import { edit } from "./history.js";
import { offsetIn, pointText } from "./plane.js";
import { isFresh } from "./socket.js";
import { clamp, isSelected, on, select, state } from "./state.js";

const layer = byId("handles");
const THIRDS = [["top-left", "top", "top-right"], ["left", "center", "right"], ["bottom-left", "bottom", "bottom-right"]];

function valueAt({ table, name, view }, spot) {
  if (view !== undefined) return pointText(state.picture.views[view], offsetIn(state.picture.views[view], spot));
  const [across, down] = spot.map((share) => Number(clamp(share, 0, 0.999).toFixed(3)));
  const { pair } = state.declarations.tables[table].settings.find((setting) => setting.name === name);
  return pair ? [across, down] : THIRDS[Math.floor(3 * down)][Math.floor(3 * across)];
}

function handle(found) {
  const { table, index, name, box } = found;
  const made = element("div", { className: box[2] ? "card" : "dot", title: `Drag the ${table}'s ${name}` });
  ["left", "top", "width", "height"].forEach((side, at) => (made.style[side] = `${100 * box[at]}%`));
  made.entry = found;
  made.onpointerdown = (event) => {
    if (event.button) return;
    select(found);
    follow(event, {
      move: (x, y) => (made.style.translate = `${x}px ${y}px`),
      async drop(x, y) {
        const spot = [box[0] + box[2] / 2 + x / layer.clientWidth, box[1] + box[3] / 2 + y / layer.clientHeight];
        await edit({ do: "set", table, index, name, value: valueAt(found, spot) });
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
  // Points last, so that they lie above cards.
  layer.replaceChildren(...message.handles.toSorted((a, b) => b.box[2] - a.box[2]).map(handle));
  showSelection();
});
on("selection", showSelection);
