// Undo and redo. The server keeps the texts; the page keeps the changes on screen, and the order of the two.

import { byId } from "./dom.js";
import { command, onScreen } from "./socket.js";
import { change, hasChanges, on, state, tell } from "./state.js";

const GESTURE_MS = 700;
const TEXT = Symbol("a step in the server's history");

const steps = { undo: [], redo: [] };
let last = { at: 0, names: "" };
let restoring = false;

function restore(changes) {
  restoring = true;
  change(changes);
  restoring = false;
  last = { at: 0, names: "" };
}

function travel(direction, back) {
  const step = steps[direction].pop() ?? TEXT;
  if (step !== TEXT) {
    steps[back].push(state.changes);
    restore(step);
  } else if (state.document[direction]) {
    steps[back].push(TEXT);
    command({ do: direction });
  }
}

export const undo = () => travel("undo", "redo");
export const redo = () => travel("redo", "undo");

// Change the film's text. A refused edit makes the page show the film again as it is.
export async function edit(body) {
  const reply = await command(body);
  if (reply) Object.assign(steps, { undo: [...steps.undo, TEXT], redo: [] });
  else tell("refused");
  return reply;
}

// An edit that takes the changes on screen into the film.
export async function commit(action) {
  const taken = state.changes;
  const reply = await edit({ do: action, ...onScreen() });
  if (!reply) return null;
  steps.undo = steps.undo.filter((step) => step === TEXT);
  restore(Object.fromEntries(Object.entries(state.changes).filter(([name, value]) => taken[name] !== value)));
  return reply;
}

on("changes", (before) => {
  if (restoring) return;
  const names = Object.keys({ ...before, ...state.changes }).filter((name) => before[name] !== state.changes[name]);
  const now = { at: performance.now(), names: names.join() };
  if (names.length && (now.names !== last.names || now.at - last.at > GESTURE_MS)) steps.undo.push(before);
  steps.redo = [];
  last = now;
});
on("document changes", () => {
  for (const name of ["undo", "redo"]) {
    byId(name).disabled = !state.document?.[name] && steps[name].every((step) => step === TEXT);
  }
});

if (hasChanges()) steps.undo.push({});
byId("undo").onclick = undo;
byId("redo").onclick = redo;
