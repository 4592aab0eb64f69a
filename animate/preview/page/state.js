// What the page knows, and the events by which its parts hear of changes. Each of the server's messages is
// an event of its type; "time", "changes" and "room" come from the user.

export const state = {
  film: null,
  picture: null,
  time: 0,
  changes: {}, // parameters that the user has pinned over the file's
  width: 0, // the screen's pixels across the picture
};

const events = new EventTarget();

export function on(types, listener) {
  for (const type of types.split(" ")) events.addEventListener(type, (event) => listener(event.detail));
}

export function tell(type, detail) {
  events.dispatchEvent(new CustomEvent(type, { detail }));
}

export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
export const timeOf = (frame) => (frame * state.film.fps[1]) / state.film.fps[0];
export const frameAt = (time) => Math.round((time * state.film.fps[0]) / state.film.fps[1]);
export const lastFrame = () => state.film.frames - 1;

export function seek(frame) {
  const time = timeOf(clamp(frame, 0, lastFrame()));
  if (time === state.time) return;
  state.time = time;
  tell("time");
}

export function change(changes) {
  state.changes = changes;
  tell("changes");
}
