// Keys, chapters, voices and marks in their lanes. Each is a button: a click selects it, and a drag or an arrow moves it.

import { byId, element, follow } from "./dom.js";
import { edit } from "./history.js";
import { duration, entriesOf, isSelected, mayEdit, on, select, state, timeOf } from "./state.js";
import { percent, secondsIn, snapped } from "./tracks.js";
import { goTo } from "./transport.js";

const SHORTEST_S = 0.1;
const BAR_PIXELS = 44; // for something that starts at the film's end
const MAX_ROWS = 12;
const OWN_LANES = ["key", "chapter", "voice"];

const tracks = byId("tracks");
const buttons = () => [...tracks.querySelectorAll(".plot button")];
const focusOn = (matches) => buttons().find(({ entry }) => matches(entry))?.focus({ preventScroll: true });
const hasOwnEnd = ({ written }) => "until" in written || "lasts" in written;

function place(made, at, until) {
  made.style.left = percent(at);
  if (until === undefined) return;
  // A bar that begins out of sight starts at the lane's edge, so that its words can be read.
  made.style.left = `max(${percent(at)}, min(0%, ${percent(until)} - 7px))`;
  made.style.width = `calc(${percent(until)} - ${made.style.left})`;
}

// The times that `entry` would have, were `part` of it later by `seconds`. Its bar now stops at `end`.
function dragged(entry, end, part, seconds, round = (time) => snapped(time, entry)) {
  if (part === "end") return { at: entry.at, until: Math.max(round(end + seconds), entry.at + SHORTEST_S) };
  const at = round(entry.at + seconds);
  if (part === "start") return { at: Math.min(at, end - SHORTEST_S), until: hasOwnEnd(entry) ? end : null };
  return { at, until: hasOwnEnd(entry) ? end + at - entry.at : null };
}

async function move({ table, id }, times) {
  if ((await edit({ do: "move", table, id, ...times })).fault) return;
  select({ table, id });
  focusOn(isSelected);
}

// A mark fades in from its time, so it is shown from a moment at which it can be seen.
function reveal(entry, end) {
  select(entry);
  if (OWN_LANES.includes(entry.table)) goTo(entry.at);
  else if (state.time <= entry.at || state.time >= end) goTo(Math.min(entry.at + 1, (entry.at + end) / 2));
}

function item(entry, words, end, ...grips) {
  const parts = grips.map((part) => element("i", { className: part }));
  const made = element("button", { className: entry.table, disabled: !mayEdit(), entry }, words, ...parts);
  made.title = `${entry.table.replaceAll("_", " ")} at ${Number(entry.at.toFixed(2))} s${words && `: ${words}`}`;
  made.setAttribute("aria-label", made.title);
  place(made, entry.at, end);
  made.onpointerdown = (event) => {
    if (event.button || made.disabled) return;
    const timesAfter = (pixels) => dragged(entry, end, event.target.className, secondsIn(pixels));
    follow(event, {
      move(pixels) {
        const { at, until } = timesAfter(pixels);
        const kept = entry.table === "voice" ? end + at - entry.at : Math.max(end, at + secondsIn(BAR_PIXELS));
        place(made, at, end && (until ?? kept));
        made.dataset.time = `${Number((event.target.className === "end" ? until : at).toFixed(2))} s`;
      },
      drop: (pixels) => move(entry, timesAfter(pixels)),
      click: () => reveal(entry, end),
    });
  };
  made.onclick = (event) => {
    if (event.detail) return; // only the keyboard's click, since the pointer's is handled above
    reveal(entry, end);
    focusOn(isSelected);
  };
  made.onkeydown = (event) => {
    const direction = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!direction || !event.altKey) return;
    event.preventDefault();
    const seconds = direction * (event.shiftKey ? 1 : timeOf(1));
    move(entry, dragged(entry, end, "", seconds, (time) => Math.max(Number(time.toFixed(3)), 0)));
  };
  return made;
}

const filmEndAfter = (at) => Math.max(duration(), at + secondsIn(BAR_PIXELS));

function keys() {
  // Thousands of keys share a few hundred places on the screen. Keys at one time stand side by side.
  const crowds = new Map();
  return entriesOf("key").flatMap((key) => {
    const spot = Math.round(key.at / secondsIn(3));
    const rank = crowds.get(spot) ?? 0;
    crowds.set(spot, rank + 1);
    if (rank > 2) return [];
    const made = item(key, "");
    made.style.setProperty("--rank", rank);
    return [made];
  });
}

function chapters() {
  return entriesOf("chapter").map((chapter, index, all) => {
    return item(chapter, chapter.written.title || `${index + 1}`, all[index + 1]?.at ?? filmEndAfter(chapter.at));
  });
}

function voices() {
  return entriesOf("voice").map((voice) => {
    const { name, text, file } = voice.written;
    return item(voice, name || text || file || "voice", voice.until);
  });
}

// Each mark takes the first row that is free. Captions are placed first, so that they share the top row.
function marks() {
  const entries = state.film.entries.filter(({ table }) => !OWN_LANES.includes(table));
  entries.sort((a, b) => (b.table === "caption") - (a.table === "caption") || a.at - b.at);
  const rows = [];
  for (const mark of entries) {
    const end = mark.until ?? filmEndAfter(mark.at);
    const free = rows.find((row) => row.end <= mark.at) ?? (rows.length === MAX_ROWS && rows.at(-1));
    const row = free || rows[rows.push({ box: element("div") }) - 1];
    row.end = end;
    row.box.append(item(mark, String(mark.written.text ?? "") || mark.table.replaceAll("_", " "), end, "start", "end"));
  }
  return rows.map(({ box }) => box);
}

function showSelection() {
  for (const each of buttons()) each.setAttribute("aria-pressed", isSelected(each.entry));
}

on("axis refused", () => {
  if (!state.film) return;
  const held = document.activeElement.entry;
  for (const [id, make] of Object.entries({ keys, chapters, voices, marks })) byId(id).replaceChildren(...make());
  // The buttons are new, and the keyboard must not lose its place.
  focusOn(({ id }) => id === held?.id);
  showSelection();
});
on("selection", showSelection);
