// The side panel: a slider for each map's parameters, and the view's numbers. A change pins its parameter.

import { byId, element } from "./dom.js";
import { change, on, state } from "./state.js";

const SYMBOLS = { alpha: "α", phi: "φ", branch: "range from" };
const STEP = 0.01;

let rows = [];

const valuesOf = (name) => [state.changes[name] ?? state.picture.maps.map((map) => map[name])].flat();

function row({ name, help, span, angle }, map, maps) {
  const unit = angle ? Math.PI : 1;
  const label = `${name}${maps > 1 ? ` ${map + 1}` : ""}`;
  const spoken = angle ? `${label} / π` : label;
  const number = element("input", { type: "number", step: "any", ariaLabel: `${spoken}, typed` });
  const range = element("input", { type: "range", step: STEP, ariaLabel: spoken });
  const words = element("span", {}, SYMBOLS[name] ?? "", element("small", {}, label));
  const suffix = element("span", {}, angle ? "π" : "");
  const box = element("div", { className: "slider", title: help }, words, number, suffix, range);

  range.oninput = number.onchange = ({ target }) => {
    if (Number.isFinite(target.valueAsNumber)) {
      change({ ...state.changes, [name]: valuesOf(name).with(map, target.valueAsNumber * unit) });
    }
  };
  function show() {
    const value = valuesOf(name)[map] / unit;
    range.min = Math.min(span[0] / unit, Math.floor(value), range.min || Infinity);
    range.max = Math.max(span[1] / unit, Math.ceil(value), range.max || -Infinity);
    range.value = value;
    if (document.activeElement !== number) number.value = value.toFixed(2);
    box.classList.toggle("changed", name in state.changes);
  }
  return { box, show };
}

function showSliders() {
  const { sliders } = state.film;
  const { maps } = state.picture;
  if (rows.length !== sliders.length * maps.length) {
    rows = maps.flatMap((_, map) => sliders.map((slider) => row(slider, map, maps.length)));
    byId("sliders").replaceChildren(...rows.map(({ box }) => box));
  }
  for (const { show } of rows) show();
}

export const reset = () => change({});

byId("reset").onclick = reset;
on("changes", () => {
  const pinned = Object.keys(state.changes).join(", ");
  byId("reset").disabled = !pinned;
  byId("pinned").textContent = pinned && `not as in the file: ${pinned}`;
});
on("picture changes", () => {
  if (!state.picture) return;
  showSliders();
  byId("panel-note").hidden = state.picture.panes.length < 2;
  for (const name of ["center", "height"]) byId(name).textContent = state.picture.words[name];
  byId("view").classList.toggle("changed", "center" in state.changes);
});
