// The picture: fitted to its place, and moved at once to the view that the user has dragged it to.

import { byId, element } from "./dom.js";
import { isFresh } from "./socket.js";
import { changedView, offsetOf } from "./plane.js";
import { on, state, tell } from "./state.js";

const stage = byId("stage");
const canvas = byId("picture");
const latest = element("canvas");

// A spot is [across, down], in shares of the picture.
export function spotOf(event) {
  const { left, top, width, height } = canvas.getBoundingClientRect();
  return [(event.clientX - left) / width, (event.clientY - top) / height];
}

export function viewAt([x, y]) {
  return state.picture?.views.find(({ box: [left, top, width, height] }) => {
    return x >= left && x <= left + width && y >= top && y <= top + height;
  });
}

function fit() {
  if (!state.film) return;
  const [across, down] = state.film.size;
  stage.style.setProperty("--shape", `${across} / ${down}`);
  const room = Math.min(stage.clientWidth, (stage.clientHeight * across) / down);
  const width = Math.floor(room * devicePixelRatio);
  canvas.parentElement.style.width = `${width / devicePixelRatio}px`;
  canvas.parentElement.style.height = `${Math.floor((width * down) / across) / devicePixelRatio}px`;
  if (width === state.width) return;
  state.width = width;
  tell("resize");
}

function draw() {
  if (!state.picture) return;
  [canvas.width, canvas.height] = state.picture.full;
  const context = canvas.getContext("2d");
  context.drawImage(latest, 0, 0, canvas.width, canvas.height);
  for (const view of state.picture.views) move(context, view);
}

function move(context, view) {
  const changed = changedView(view);
  const scale = view.height / changed.height;
  const [right, down] = offsetOf(changed, view.center);
  if (scale === 1 && !right && !down) return;
  const boxIn = (image) => view.box.map((share, index) => share * (index % 2 ? image.height : image.width));
  const [left, top, width, height] = boxIn(canvas);
  context.save();
  context.beginPath();
  context.rect(left, top, width, height);
  context.clip();
  context.clearRect(left, top, width, height);
  context.translate(left + width / 2 + right * height, top + height / 2 + down * height);
  context.scale(scale, scale);
  context.drawImage(latest, ...boxIn(latest), -width / 2, -height / 2, width, height);
  context.restore();
}

function showQuality(quality, words) {
  canvas.dataset.quality = quality;
  tell("quality", words);
}

on("picture", (picture) => {
  [latest.width, latest.height] = picture.size;
  latest.getContext("2d").putImageData(picture.pixels, 0, 0);
  draw();
  if (!isFresh(picture)) return;
  if (picture.settled) showQuality("settled", picture.size.join(" × "));
  else showQuality("sketch", "drawing…");
});
on("requested", () => showQuality("stale", "drawing…"));
on("refusal", (refusal) => isFresh(refusal) && showQuality("stale", "an earlier picture"));
on("changes", draw);
on("film", fit);
new ResizeObserver(fit).observe(stage);
