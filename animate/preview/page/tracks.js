// The time axis that all lanes share: its ruler, the playhead, and a curve for each parameter that moves.

import { byId, drawing, element } from "./dom.js";
import { axisEnd, duration, entriesOf, frameAt, on, select, state, timeOf } from "./state.js";
import { goTo } from "./transport.js";

const TICK_PIXELS = 56;
const GRID_PIXELS = 4;
const SNAP_PIXELS = 6;
const ROUND_SECONDS = [0.1, 0.5, 1, 2, 5, 10, 20, 30, 60, 120, 300, 600, 1800, 3600, 14400];

const tracks = byId("tracks");
const scrubber = byId("scrubber");
const axis = scrubber.parentElement;

export const percent = (time) => `${Math.min((100 * time) / axisEnd(), 100)}%`;
export const secondsIn = (pixels) => (pixels * axisEnd()) / axis.clientWidth;
const roundStep = (pixels) => ROUND_SECONDS.find((seconds) => seconds >= secondsIn(pixels)) ?? axisEnd();

// The time of a key or chapter nearby, other than `moving`, or else a round time.
export function snapped(time, moving = null) {
  const stops = [...entriesOf("key"), ...entriesOf("chapter")].filter((entry) => entry !== moving);
  const near = stops.find(({ at }) => Math.abs(at - time) < secondsIn(SNAP_PIXELS));
  const step = roundStep(GRID_PIXELS);
  return near?.at ?? Math.max(Number((Math.round(time / step) * step).toFixed(1)), 0);
}

function drawTicks() {
  if (!state.film || !axis.clientWidth) return;
  const gap = roundStep(TICK_PIXELS);
  const ticks = Array.from({ length: Math.ceil((axisEnd() - secondsIn(TICK_PIXELS) / 2) / gap) }, (_, index) => {
    const tick = element("span", {}, `${Number((index * gap).toFixed(1))} s`);
    tick.style.left = percent(index * gap);
    return tick;
  });
  byId("ticks").replaceChildren(...ticks);
  tracks.style.setProperty("--end", percent(duration()));
}

function curveLane({ name, lines }) {
  const points = (line) => line.map(([time, level]) => `${time},${1 - level}`).join(" ");
  const frame = { viewBox: `0 -0.15 ${axisEnd()} 1.3`, preserveAspectRatio: "none", "aria-hidden": true };
  const plot = drawing("svg", frame, ...lines.map((line) => drawing("polyline", { points: points(line) })));
  const label = element("span", { className: "name" }, name, element("span", { id: `now-${name}` }));
  return element("div", { className: "lane" }, label, element("div", { className: "plot" }, plot));
}

function showPlayhead() {
  tracks.style.setProperty("--playhead", percent(state.time));
  Object.assign(scrubber, { max: frameAt(axisEnd()), value: frameAt(state.time) });
  scrubber.setAttribute("aria-valuetext", `${state.time.toFixed(2)} seconds`);
}

const timeAt = (event) => secondsIn(event.clientX - axis.getBoundingClientRect().left);

tracks.addEventListener("pointerdown", (event) => {
  if (event.button || !event.target.closest(".plot") || event.target.closest("button:enabled")) return;
  tracks.setPointerCapture(event.pointerId);
  if (!axis.contains(event.target)) select(null);
  goTo(snapped(timeAt(event)));
});
tracks.addEventListener("pointermove", (event) => {
  if (tracks.hasPointerCapture(event.pointerId)) goTo(timeOf(frameAt(timeAt(event))));
});
scrubber.oninput = () => goTo(timeOf(scrubber.valueAsNumber));

on("film", drawTicks);
on("film", ({ curves }) => byId("curves").replaceChildren(...curves.map(curveLane)));
on("film time", showPlayhead);
on("picture", ({ words }) => {
  for (const { name } of state.film.curves) byId(`now-${name}`).textContent = words[name];
});
new ResizeObserver(drawTicks).observe(axis);
