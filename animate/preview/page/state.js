// What the page knows, and the events by which its parts hear of changes. Each of the server's messages is
// an event of its type, and the latest is kept under that name. "time", "changes", "drafts", "selection" and
// "resize" come from the user.

export const state = {
  welcome: null,
  declarations: null,
  document: null,
  film: null,
  picture: null,
  sound: null,
  axis: null, // the { start, span } of time that the lanes show
  time: 0,
  place: null, // in a talk, the slide and frame that stand for the time (see live.js)
  changes: {}, // parameters that the user has changed on screen, and that are not in the film yet
  drafts: {}, // typed text that is not in the film yet (see drafts.js)
  forms: {}, // by table, the settings of one that is being filled in before it is added
  steps: { undo: [], redo: [] }, // see history.js
  beforeJulia: null, // the changes as they were before a click took a Julia set
  selection: null, // { table, id } of a key, chapter or mark; without an id, one that is being added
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
// The last frame shows how the film ends, even if that is off the beat.
export const timeOf = (frame) => (frame === lastFrame() ? state.film.end : (frame * state.film.fps[1]) / state.film.fps[0]);
export const frameAt = (time) => Math.round((time * state.film.fps[0]) / state.film.fps[1]);
export const lastFrame = () => state.film.frames - 1;
export const duration = () => timeOf(lastFrame());
// The lanes run on past the film's end, so that a key can be put there.
export const axisEnd = () => Math.ceil(Math.max(10, duration() + 3, duration() * 1.1));

export const mayEdit = () => state.welcome?.editing ?? false;
export const hasChanges = () => Object.keys(state.changes).length > 0;
export const entriesOf = (table) => state.film.entries.filter((entry) => entry.table === table);
export const entryOf = ({ id }) => state.film.entries.find((entry) => entry.id === id);
export const entryAt = ({ table, index }) => entriesOf(table)[index];
export const isSelected = ({ table, id }) => state.selection?.table === table && state.selection.id === id;
export const selectedEntry = () => state.film.entries.find(isSelected);

export function seek(time) {
  time = clamp(time, 0, axisEnd());
  if (time === state.time) return;
  state.time = time;
  tell("time");
}

export function change(changes) {
  const before = state.changes;
  state.changes = changes;
  tell("changes", before);
}

export function select(selection) {
  state.selection = selection ? { table: selection.table, id: selection.id } : null;
  tell("selection");
}

// The playhead and all work outlive a reload. The text itself is kept by the server.
const KEPT = `petalreel${location.hash}`;
Object.assign(state, JSON.parse(sessionStorage.getItem(KEPT)));
addEventListener("pagehide", () => {
  const { time, changes, drafts, forms, steps, beforeJulia, selection } = state;
  sessionStorage.setItem(KEPT, JSON.stringify({ time, changes, drafts, forms, steps, beforeJulia, selection }));
});
