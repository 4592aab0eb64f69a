// The right-hand panel: a control for every parameter. A change shows at all times until it goes into the film.

import { byId, element } from "./dom.js";
import { isFresh } from "./socket.js";
import { change, hasChanges, mayEdit, on, state } from "./state.js";
import { row } from "./widgets.js";

const HEADINGS = { orbit: "Map and orbits", view: "View", shading: "Colour", lighting: "Light" };

let rows = [];

export const reset = () => change({});

// `none` after a click on the picture also leads back to the view in which that click was.
function viewAgain(value) {
  if (!("julia" in state.changes)) state.beforeJulia = null;
  if (!state.beforeJulia || !(value === null || value === "none")) return {};
  const { julia, center, height, projection } = state.beforeJulia;
  return { julia, center, height, projection };
}

function set(name, value) {
  const isEmpty = (each) => (each ?? null) === null || (typeof each === "object" && !Object.keys(each).length);
  const changes = { ...state.changes, [name]: value, ...(name === "julia" && viewAgain(value)) };
  change(Object.fromEntries(Object.entries(changes).filter(([, each]) => !isEmpty(each))));
}

function build({ parameters }) {
  rows = parameters.map((control) => {
    const made = row("scene", { ...control, live: true }, (value) => set(control.name, value));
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
    const meant = state.picture?.values[each.name];
    const value = state.changes[each.name] ?? meant;
    const shown = JSON.stringify([value, meant, each.name in state.changes, state.drafts]);
    if (shown === each.shown) continue;
    each.shown = shown;
    each.show(value, meant);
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
on("changes drafts", show);
on("picture", (picture) => {
  show();
  if (isFresh(picture)) byId("panel-note").hidden = picture.views.length < 2;
});
