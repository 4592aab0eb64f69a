// The film's sound: the mix that plays with the picture, and its waveform behind the voices.

import { byId } from "./dom.js";
import { secretQuery } from "./socket.js";
import { entriesOf, on, state, tell } from "./state.js";

const audio = byId("audio");
const canvas = byId("waveform");
let peaks = [];
let isWanted = false;

export function playFrom(time) {
  isWanted = true;
  if (!state.sound?.name) return;
  audio.currentTime = time;
  // A browser that cannot play it leaves the picture to its own clock.
  if (!(time >= audio.duration)) audio.play().catch(() => {});
}

export function stop() {
  isWanted = false;
  audio.pause();
}

// The time that is being heard, or null while nothing plays.
export const timeHeard = () => (audio.paused || audio.ended || audio.error || !state.sound?.name ? null : audio.currentTime);

export function mute() {
  byId("mute").setAttribute("aria-pressed", (audio.muted = !audio.muted));
}

function draw() {
  const { start, span } = state.axis ?? {};
  [canvas.width, canvas.height] = [canvas.clientWidth * devicePixelRatio, canvas.clientHeight * devicePixelRatio];
  if (!span || !peaks.length) return;
  const context = Object.assign(canvas.getContext("2d"), { fillStyle: getComputedStyle(canvas).color });
  const peakAt = (x) => Math.floor((start + (span * x) / canvas.width) * state.sound.rate);
  for (let x = 0; x < canvas.width && peakAt(x) < peaks.length; x++) {
    const loudest = Math.max(...peaks.subarray(peakAt(x), Math.max(peakAt(x + 1), peakAt(x) + 1)));
    // The square root keeps quiet music in sight under loud speech.
    const height = Math.max(1, canvas.height * Math.sqrt(loudest / 255));
    context.fillRect(x, (canvas.height - height) / 2, 1, height);
  }
}

on("sound", ({ name, fault, peaks: text = "" }) => {
  peaks = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  audio.pause();
  if (name) audio.src = `sound/${name}${secretQuery}`;
  if (isWanted) playFrom(state.time);
  if (fault) tell("notice", { text: `There is no sound: ${fault}`, bad: true });
});
on("film sound", () => (byId("sound").hidden = !state.sound?.name && !(state.film && entriesOf("voice").length)));
on("axis sound", draw);
new ResizeObserver(draw).observe(canvas);
byId("mute").onclick = mute;
