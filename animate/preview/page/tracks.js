// The lanes: chapters, the ruler with its keys, and a curve for each parameter that moves. Any of them scrubs.

import { byId, drawing, element } from "./dom.js";
import { frameAt, lastFrame, on, state, timeOf } from "./state.js";
import { goTo } from "./transport.js";

const TICK_PIXELS = 64;
const TICK_SECONDS = [0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 30, 60, 120, 300, 600, 1800, 3600, 14400];
const SNAP_PIXELS = 5;

const tracks = byId("tracks");
const scrubber = byId("scrubber");
const axis = scrubber.parentElement;

const duration = () => timeOf(lastFrame());
const percent = (time) => (duration() ? Math.min((100 * time) / duration(), 100) : 0);

function mark(time, text = "") {
  const made = element("span", {}, text);
  made.style.left = `${percent(time)}%`;
  return made;
}

function drawTicks() {
  if (!state.film) return;
  const least = (duration() * TICK_PIXELS) / axis.clientWidth;
  const gap = TICK_SECONDS.find((seconds) => seconds >= least) ?? duration();
  const times = Array.from({ length: Math.ceil((duration() - least / 2) / gap) }, (_, index) => index * gap);
  byId("ticks").replaceChildren(...times.map((time) => mark(time, `${Number(time.toFixed(1))} s`)));
}

function drawKeys() {
  // Thousands of keys share a few hundred places on the screen.
  const places = new Map(state.film.keys.map((time) => [Math.round(percent(time) * 5), time]));
  byId("keys").replaceChildren(...[...places.values()].map((time) => mark(time)));
}

function drawChapters() {
  const { chapters } = state.film;
  byId("chapter-lane").hidden = !chapters.length;
  const bars = chapters.map(({ at, title }, index) => {
    const bar = Object.assign(mark(at, title || `${index + 1}`), { title });
    bar.style.width = `${percent(chapters[index + 1]?.at ?? Infinity) - percent(at)}%`;
    return bar;
  });
  byId("chapters").replaceChildren(...bars);
}

function curveLane({ name, lines }) {
  const points = (line) => line.map(([time, level]) => `${percent(time)},${1 - level}`).join(" ");
  const frame = { viewBox: "0 -0.15 100 1.3", preserveAspectRatio: "none", "aria-hidden": true };
  const plot = drawing("svg", frame, ...lines.map((line) => drawing("polyline", { points: points(line) })));
  const label = element("span", { className: "name" }, name, element("span", { id: `now-${name}` }));
  return element("div", { className: "lane" }, label, element("div", { className: "plot" }, plot));
}

function drawCurves() {
  const lanes = state.film.curves.map(curveLane);
  const hint = element("p", {}, "Nothing moves yet. Change the picture, then copy it as a key.");
  byId("curves").replaceChildren(...(lanes.length ? lanes : [hint]));
}

function showPlayhead() {
  const frame = frameAt(state.time);
  tracks.style.setProperty("--playhead", `${percent(state.time)}%`);
  Object.assign(scrubber, { max: lastFrame(), value: frame, ariaValueText: `${state.time.toFixed(2)} seconds` });
  const present = state.film.chapters.findLastIndex(({ at }) => frameAt(at) <= frame);
  [...byId("chapters").children].forEach((bar, index) => bar.classList.toggle("present", index === present));
  byId("chapter").textContent = state.film.chapters[present]?.title ?? "";
}

function scrub(event, snapPixels = 0) {
  const { left, width } = axis.getBoundingClientRect();
  const time = ((event.clientX - left) / width) * duration();
  const key = state.film.keys.find((at) => Math.abs(at - time) < (snapPixels / width) * duration());
  goTo(frameAt(key ?? time));
}

tracks.addEventListener("pointerdown", (event) => {
  if (event.button || !event.target.closest(".plot")) return;
  tracks.setPointerCapture(event.pointerId);
  scrub(event, SNAP_PIXELS);
});
tracks.addEventListener("pointermove", (event) => tracks.hasPointerCapture(event.pointerId) && scrub(event));
scrubber.oninput = () => goTo(scrubber.valueAsNumber);

for (const draw of [drawChapters, drawTicks, drawKeys, drawCurves]) on("film", draw);
on("film time", showPlayhead);
on("picture", ({ words }) => {
  for (const { name } of state.film.curves) byId(`now-${name}`).textContent = words[name];
});
new ResizeObserver(drawTicks).observe(axis);
