// Playing, stepping and the clock. Playing keeps real time, and skips the frames that there is no time for.
// While there is sound, its time is the clock, so the two cannot drift apart.

import { byId } from "./dom.js";
import * as sound from "./sound.js";
import { duration, entriesOf, frameAt, lastFrame, on, seek, state, timeOf } from "./state.js";

const button = byId("play");
let request = null;

export function pause() {
  cancelAnimationFrame(request);
  request = null;
  sound.stop();
  showPlaying();
}

export function goTo(time) {
  pause();
  seek(time);
}

export function toggle() {
  if (request) return pause();
  let [time, last] = [frameAt(state.time) < lastFrame() ? state.time : 0, performance.now()];
  const tick = () => {
    const now = performance.now();
    [time, last] = [sound.timeHeard() ?? time + (now - last) / 1000, now];
    if (frameAt(time) > lastFrame()) {
      if (!state.film.loop) return goTo(duration());
      sound.playFrom((time = timeOf(frameAt(time) % state.film.frames)));
    }
    seek(timeOf(frameAt(time)));
    request = requestAnimationFrame(tick);
  };
  sound.playFrom(time);
  tick();
  showPlaying();
}

export const step = (frames) => goTo(timeOf(frameAt(state.time) + frames));

export function jump(direction) {
  const stops = [0, duration(), ...state.film.births, ...[...entriesOf("key"), ...entriesOf("chapter")].map(({ at }) => at)];
  const ahead = stops.filter((stop) => (frameAt(stop) - frameAt(state.time)) * direction > 0);
  ahead.sort((a, b) => (a - b) * direction);
  goTo(ahead[0] ?? state.time);
}

function showPlaying() {
  button.classList.toggle("playing", request !== null);
  button.setAttribute("aria-label", request ? "Pause" : "Play");
}

button.onclick = toggle;
byId("previous-frame").onclick = () => step(-1);
byId("next-frame").onclick = () => step(1);
byId("previous-key").onclick = () => jump(-1);
byId("next-key").onclick = () => jump(1);

on("film", () => seek(state.time));
on("film time", () => {
  byId("time").textContent = state.time.toFixed(2);
  byId("duration").textContent = `/ ${duration().toFixed(2)} s`;
  byId("clock").title = `frame ${frameAt(state.time)}`;
});
on("offline", pause);
