// The live picture of `petalreel present`: the editor's stage and gestures, with a few of its controls.
// The deck holds this page in a frame, and drives it through `connectDeck` (see slides/page/live.js).

import { byId } from "./dom.js";
import { discardDrafts } from "./drafts.js";
import { nudge } from "./gestures.js";
import { leaveJulia } from "./probe.js";
import { connect, forgetPictures, isFresh } from "./socket.js";
import "./stage.js";
import { change, hasChanges, on, state } from "./state.js";
import { row } from "./widgets.js";

const LABELS = { alpha: "α", phi: "φ", branch: "cut", params: "params" };
const ALPHA_REACH = 2; // to either side of the slide's own, so that the slider moves in hundredths

let deck = null;
let rows = [];
let wantsText = null; // until the speaker says, the slide's words go at the first change
let lastDrawn = {}; // the latest changes that gave a picture
let isFollowing = false;

const showsText = () => wantsText ?? !hasChanges();
const isJulia = () => (state.changes.julia ?? state.picture?.values.julia ?? "none") !== "none";
const exploration = () => ({ changes: state.changes, beforeJulia: state.beforeJulia, wantsText });

function follow(other) {
  [isFollowing, wantsText, state.beforeJulia] = [true, other.wantsText, other.beforeJulia];
  change(other.changes);
  isFollowing = false;
}

function reset() {
  [wantsText, state.beforeJulia, byId("show-inset").checked] = [null, null, false];
  discardDrafts(() => true);
  change({});
}

function prepare({ slide, frame }, anew = false) {
  if (!anew && state.place?.slide === slide && state.place.frame === frame) return;
  [state.place, lastDrawn] = [{ slide, frame }, {}];
  document.body.classList.remove("drawn");
  forgetPictures();
  rows = [];
  byId("parameters").replaceChildren();
  follow({ changes: {}, beforeJulia: null, wantsText: null });
}

function close() {
  document.activeElement.blur();
  byId("show-inset").checked = false;
  byId("trouble").textContent = "";
  discardDrafts(() => true);
  prepare(state.place, hasChanges() || wantsText !== null);
}

function toggleJulia() {
  if (isJulia() && state.picture?.views.every(({ julia }) => julia)) return leaveJulia();
  byId("show-inset").checked = !byId("show-inset").checked;
  show();
}

function toggleText() {
  wantsText = !showsText();
  change(state.changes);
}

function build({ values }) {
  const middle = Math.round([values.alpha].flat()[0]);
  const controls = state.declarations.parameters.filter(({ name }) => name in LABELS);
  rows = controls.map((control) => {
    const slider = control.name === "alpha" ? { span: [middle - ALPHA_REACH, middle + ALPHA_REACH] } : control.slider;
    const made = row("scene", { ...control, slider, live: true }, (value) => {
      const { [control.name]: _, ...others } = state.changes;
      change(value === null ? others : { ...others, [control.name]: value });
    });
    made.box.id = control.name;
    made.box.firstChild.textContent = LABELS[control.name];
    return made;
  });
  byId("parameters").replaceChildren(...rows.map(({ box }) => box));
  byId("params").hidden = !Object.keys(values.params).length;
}

function show() {
  for (const { name, box, show } of rows) {
    const meant = state.picture.values[name];
    show(state.changes[name] ?? meant, meant);
    box.classList.toggle("changed", name in state.changes);
  }
  document.body.classList.toggle("picking", byId("show-inset").checked);
  byId("julia").setAttribute("aria-pressed", isJulia() || byId("show-inset").checked);
  byId("text").setAttribute("aria-pressed", showsText());
}

const KEYS = {
  a: () => byId("alpha")?.querySelector("textarea").select(),
  j: toggleJulia,
  t: toggleText,
  r: reset,
  "+": () => nudge(0, 0, Math.SQRT1_2),
  "=": () => nudge(0, 0, Math.SQRT1_2),
  "-": () => nudge(0, 0, Math.SQRT2),
};

// Esc and a clicker's keys are always the deck's, wherever the focus is.
function takes(event) {
  const { key, target } = event;
  if (/^(Escape|Page)/.test(key)) return false;
  if (target.matches("textarea")) {
    if (key === "Enter") target.blur();
    return true;
  }
  if (target.type === "range" && /^(Arrow|Home|End)/.test(key)) return true;
  const action = KEYS[key.toLowerCase()];
  if (action) event.preventDefault();
  action?.();
  return Boolean(action);
}

on("changes", () => {
  state.place.text = showsText();
  byId("trouble").textContent = "";
  if (!isFollowing) deck.explored(exploration());
  show();
});
on("picture", (picture) => {
  if (!rows.length) build(picture);
  if (isFresh(picture)) lastDrawn = state.changes;
  // A rough sketch of the slide's own picture would be a step back from the clip.
  if (picture.settled || hasChanges() || wantsText !== null) document.body.classList.add("drawn");
  if (picture.views.every(({ julia }) => julia)) byId("show-inset").checked = false;
  show();
});
// A value that cannot be drawn is given up, or it would spoil each later change too.
on("refusal", (refusal) => {
  if (!isFresh(refusal)) return;
  if (hasChanges()) change(state.changes === lastDrawn ? {} : lastDrawn);
  byId("trouble").textContent = refusal.fault.text;
});
on("offline", () => (byId("trouble").textContent = "Not connected. Is petalreel present still running?"));
on("welcome", () => (byId("trouble").textContent = ""));

byId("julia").onclick = toggleJulia;
byId("text").onclick = toggleText;
byId("reset").onclick = reset;
byId("leave").onclick = () => deck.leave();
addEventListener("contextmenu", (event) => event.preventDefault());

window.connectDeck = (given) => {
  deck = given;
  prepare({ slide: 0, frame: 0 }, true);
  connect();
  return { prepare, open: prepare, close, takes, exploration, follow };
};
