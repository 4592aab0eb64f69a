// The Render button, its progress, and the player for the result.

import { keepChanges } from "./actions.js";
import { byId, element } from "./dom.js";
import { drafts, worded } from "./drafts.js";
import { command, secretQuery } from "./socket.js";
import { on, state, tell } from "./state.js";
import { pause } from "./transport.js";

const dialog = byId("result");
let watched = null; // the number of the render that this page saw running

const PLAYERS = {
  mp4: (src) => element("video", { src, controls: true, autoplay: true }),
  webm: (src) => PLAYERS.mp4(src),
  gif: (src) => element("img", { src, alt: "The film" }),
  svg: (src) => element("img", { src, alt: "The figure" }),
  html: (src) => element("iframe", { src, title: "The deck", allow: "autoplay; fullscreen" }),
};

function showResult() {
  const { out, number } = state.render;
  // The number keeps the browser from playing what it remembers of an earlier render.
  const address = `result/${encodeURIComponent(out.split(/[\\/]/).at(-1))}${secretQuery}&render=${number}`;
  const player = PLAYERS[out.split(".").at(-1)]?.(address) ?? element("p", {}, "Open this in its own program.");
  pause();
  byId("rendered").hidden = !state.render.warnings.length;
  byId("result-path").textContent = out;
  Object.assign(byId("result-link"), { href: address, hidden: out.endsWith("-clips") });
  byId("player").replaceChildren(player);
  if (!dialog.open) dialog.showModal();
}

on("render", ({ state: stage, number, done, total, left, fault, out, warnings }) => {
  const running = stage === "running";
  byId("progress").hidden = !running;
  byId("render").disabled = running;
  byId("show-result").hidden = stage !== "done";
  if (total) byId("progress-bar").value = done / total;
  else byId("progress-bar").removeAttribute("value");
  byId("progress-text").textContent = total ? `${done} of ${total} frames${left ? `, ${left} left` : ""}` : "Starting";
  // The user may be typing, so a finished render waits to be opened.
  byId("rendered").hidden = stage !== "done" || (watched !== number && !warnings.length);
  byId("rendered-text").textContent = `${out} is ready.`;
  byId("rendered-warnings").replaceChildren(...(warnings ?? []).map((text) => element("li", {}, text)));
  if (!running && stage !== "done" && watched === number) {
    tell("notice", { text: fault ?? "Cancelled. The next render goes on from the frames that are done.", bad: fault });
  }
  watched = running ? number : null;
});
on("welcome", ({ outputs }) => {
  byId("output").replaceChildren(...Object.entries(outputs).map(([ending, name]) => new Option(name, ending)));
});

byId("render").onclick = async () => {
  if (!(await keepChanges())) return;
  const left = drafts().map(worded).join(" and ");
  if (left) tell("notice", { text: `The film would lack ${left}. Mend that, or discard it with Esc.`, bad: true });
  else command({ do: "render", ending: byId("output").value, t: state.time });
};
byId("cancel").onclick = () => command({ do: "cancel" });
byId("show-result").onclick = byId("watch").onclick = showResult;
byId("dismiss").onclick = () => (byId("rendered").hidden = true);
byId("close-result").onclick = () => dialog.close();
dialog.onclose = () => byId("player").replaceChildren();
