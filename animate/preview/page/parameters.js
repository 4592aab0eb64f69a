// The right-hand panel: a control for every parameter. A change shows at all times until it goes into the film.

import { byId, element } from "./dom.js";
import { isFresh } from "./socket.js";
import { change, hasChanges, mayEdit, on, state } from "./state.js";
import { row } from "./widgets.js";

const HEADINGS = { orbit: "Map and orbits", view: "View", shading: "Colour", lighting: "Light" };

let rows = [];

export const reset = () => change({});

function set(name, value) {
  const { [name]: _, ...others } = state.changes;
  change(value === null ? others : { ...others, [name]: value });
}

function build({ parameters }) {
  rows = parameters.map((control) => {
    const made = row({ ...control, live: true }, (value) => set(control.name, value));
    made.box.disabled = !mayEdit() && !control.viewable;
    return { ...made, affects: control.affects };
  });
  const groups = [...new Set(rows.map(({ affects }) => affects))].map((group) => {
    const boxes = rows.filter(({ affects }) => affects === group).map(({ box }) => box);
    return element("details", { open: true }, element("summary", {}, HEADINGS[group] ?? group), ...boxes);
  });
  byId("parameters").replaceChildren(...groups);
}

// A row is touched only if its value has changed, since this runs for every picture of a scrub.
function show() {
  for (const each of rows) {
    const value = state.changes[each.name] ?? state.picture?.values[each.name];
    const shown = JSON.stringify([value, each.name in state.changes]);
    if (shown === each.shown) continue;
    each.shown = shown;
    each.show(value);
    each.box.classList.toggle("changed", each.name in state.changes);
  }
}

function showPending() {
  const names = Object.keys(state.changes).join(", ");
  byId("reset").disabled = byId("whole-film").disabled = !hasChanges();
  byId("pending").classList.toggle("changed", hasChanges());
  const advice = mayEdit() ? "Change the picture, then add a key." : "Change the picture, then copy it as a key.";
  byId("pending-text").textContent = byId("pending-text").title = names ? `Not in the film yet: ${names}` : advice;
}

byId("reset").onclick = reset;
on("declarations", build);
on("welcome changes", showPending);
on("changes", show);
on("picture", (picture) => {
  show();
  if (isFresh(picture)) byId("panel-note").hidden = picture.views.length < 2;
});
