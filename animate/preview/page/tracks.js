// The time axis that all lanes share: its ruler, the playhead, and a curve for each parameter that moves.

import { byId, drawing, element } from "./dom.js";
import { axisEnd, clamp, duration, entriesOf, frameAt, on, select, state, tell, timeOf } from "./state.js";
import { goTo } from "./transport.js";

const TICK_PIXELS = 56;
const GRID_PIXELS = 4;
const SNAP_PIXELS = 6;
const MOST_BIRTHS = 500;
const MIN_SPAN_S = 2;
const ROUND_SECONDS = [0.1, 0.5, 1, 2, 5, 10, 20, 30, 60, 120, 300, 600, 1800, 3600, 14400];

const tracks = byId("tracks");
const scrubber = byId("scrubber");
const axis = scrubber.parentElement;

// The stretch of time on show. A change of it is the event "axis".
let [start, zoom] = [0, 1];
const span = () => axisEnd() / zoom;

export const percent = (time) => `${(100 * (time - start)) / span()}%`;
export const secondsIn = (pixels) => (pixels * span()) / axis.clientWidth;
const roundStep = (pixels) => ROUND_SECONDS.find((seconds) => seconds >= secondsIn(pixels)) ?? axisEnd();

// The time of a key, chapter or birth nearby, other than `moving`, or else a round time.
export function snapped(time, moving = null) {
  const stops = [...entriesOf("key"), ...entriesOf("chapter")].filter((entry) => entry !== moving);
  const near = [...stops.map(({ at }) => at), ...state.film.births].find((at) => Math.abs(at - time) < secondsIn(SNAP_PIXELS));
  const step = roundStep(GRID_PIXELS);
  return near ?? Math.max(Number((Math.round(time / step) * step).toFixed(1)), 0);
}

function birth(time, index) {
  const made = element("span", { title: `birth(${index + 1}): a group is born at ${Number(time.toFixed(2))} s` });
  made.style.left = percent(time);
  return made;
}

function drawTicks() {
  if (!state.film || !axis.clientWidth) return;
  const gap = roundStep(TICK_PIXELS);
  const ticks = [];
  for (let time = Math.ceil(start / gap) * gap; time < start + span() - secondsIn(TICK_PIXELS) / 1.5; time += gap) {
    ticks.push(element("span", {}, `${Number(time.toFixed(1))} s`));
    ticks.at(-1).style.left = percent(time);
  }
  byId("ticks").replaceChildren(...ticks);
  byId("births").replaceChildren(...state.film.births.slice(0, MOST_BIRTHS).map(birth));
  tracks.style.setProperty("--end", percent(duration()));
}

function curveLane({ name, lines }) {
  const points = (line) => line.map(([time, level]) => `${time},${1 - level}`).join(" ");
  const frame = { viewBox: `${start} -0.15 ${span()} 1.3`, preserveAspectRatio: "none", "aria-hidden": true };
  const plot = drawing("svg", frame, ...lines.map((line) => drawing("polyline", { points: points(line) })));
  const now = state.picture?.words[name] ?? "";
  const label = element("span", { className: "name" }, name, element("span", { id: `now-${name}` }, now));
  return element("div", { className: "lane" }, label, element("div", { className: "plot" }, plot));
}

function showPlayhead() {
  tracks.style.setProperty("--playhead", percent(state.time));
  Object.assign(scrubber, { max: frameAt(axisEnd()), value: frameAt(state.time) });
  scrubber.setAttribute("aria-valuetext", `${state.time.toFixed(2)} seconds`);
}

const timeAt = (event) => start + secondsIn(event.clientX - axis.getBoundingClientRect().left);

function showFrom(time) {
  start = clamp(time, 0, axisEnd() - span());
  state.axis = { start, span: span() };
  tell("axis");
}

function magnify(factor, about = state.time) {
  const share = (about - start) / span();
  zoom = clamp(zoom * factor, 1, axisEnd() / MIN_SPAN_S);
  showFrom(about - clamp(share, 0, 1) * span());
}

tracks.addEventListener("wheel", (event) => {
  const sideways = event.deltaX || (event.shiftKey && event.deltaY);
  if (event.ctrlKey || event.target.closest("#ruler")) magnify(2 ** (-event.deltaY / 300), timeAt(event));
  else if (!sideways) return;
  if (sideways) showFrom(start + secondsIn(sideways));
  event.preventDefault();
});
byId("wider").onclick = () => magnify(1 / 2);
byId("closer").onclick = () => magnify(2);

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

on("film", () => {
  zoom = Math.min(zoom, axisEnd() / MIN_SPAN_S);
  showFrom(start);
});
on("time", () => {
  const following = clamp(start, state.time - span(), state.time);
  if (following !== start) showFrom(following + (Math.sign(following - start) * span()) / 10);
});
on("axis", drawTicks);
on("axis", () => byId("curves").replaceChildren(...state.film.curves.map(curveLane)));
on("axis time", showPlayhead);
on("picture", ({ words }) => {
  for (const { name } of state.film.curves) byId(`now-${name}`).textContent = words[name];
});
new ResizeObserver(drawTicks).observe(axis);
