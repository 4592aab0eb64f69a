// What stands round the editor's picture: the words on its quality, and the switch that lets it fill the window.

import { byId } from "./dom.js";
import { frameAt, lastFrame, on, state } from "./state.js";

export function fill(wanted) {
  byId("fill").setAttribute("aria-pressed", document.body.classList.toggle("filled", wanted));
}

on("quality", (words) => (byId("quality").textContent = words));
on("picture", () => (byId("placeholder").hidden = true));
on("film time", () => (byId("beyond").hidden = frameAt(state.time) <= lastFrame() + state.film.loop));
byId("fill").onclick = byId("unfill").onclick = () => fill();
