// The buttons that add to the film, and Save.

import { byId, element } from "./dom.js";
import { discardDrafts, drafts, finishTyping, worded } from "./drafts.js";
import { commit, edit } from "./history.js";
import { planePoint } from "./points.js";
import { command } from "./socket.js";
import { entriesOf, entryAt, hasChanges, on, select, state, tell } from "./state.js";
import { goTo, pause } from "./transport.js";

export async function addKey() {
  pause();
  const { fault, index } = await commit("add key");
  if (!fault) select(entryAt({ table: "key", index }));
}

// What is on screen is what gets saved or rendered. False if the changes could not be kept.
export async function keepChanges() {
  await finishTyping();
  if (!hasChanges()) return true;
  const where = state.time ? `the key at ${Number(state.time.toFixed(2))} s` : "the film's start";
  const { fault } = await commit("keep");
  if (!fault) tell("notice", { text: `The changes on screen went into ${where}.` });
  return !fault;
}

export async function save() {
  const { file } = state.document;
  if (!(await keepChanges()) || (await command({ do: "save" })).fault) return;
  const beside = `${file} was left as it is. Your version is in ${state.document.file}, which you now edit.`;
  const without = `Saved without ${drafts().map(worded).join(" and ")}, which is not in the film.`;
  const text = [state.document.file !== file && beside, drafts().length && without].filter(Boolean).join(" ");
  if (text) tell("notice", { text, bad: drafts().length > 0 });
}

// Words and points get something to start from. A table that needs more is filled in first, in the inspector.
async function startingValues(table) {
  if (table === "graph") return { y: "alpha" };
  if (table === "equation") return { steps: ["z_1 = c^2 + c", "z_1 = c\\,(c + 1)"] };
  if (table === "voice") return null;
  const view = state.picture?.views[0];
  const name = table.replaceAll("_", " ");
  const { settings } = state.declarations.tables[table];
  const needed = settings.filter((each) => (each.required && each.name !== "at") || each.widget === "path");
  const values = await Promise.all(needed.map(async ({ name: setting, widget }, index) => {
    if (widget === "point") return [setting, view && (await planePoint(view, [0.25 * index, 0]))];
    return [setting, { text: `A new ${name}`, lines: ["First", "Second"], rows: [["A", "B"], ["1", "2"]] }[widget]];
  }));
  if (table === "chapter") values.push(["title", `Chapter ${entriesOf(table).length + 1}`]);
  return values.every(([, value]) => value) ? Object.fromEntries(values) : null;
}

export async function add(table, settings = null) {
  pause();
  settings ??= await startingValues(table);
  if (!settings) return select({ table });
  const { fault, index } = await edit({ do: "add", table, at: state.time, settings });
  if (fault) {
    state.forms[table] ??= settings;
    return select({ table });
  }
  if (settings === state.forms[table]) {
    delete state.forms[table];
    discardDrafts(({ owner }) => owner.table === table && !owner.id);
  }
  select(entryAt({ table, index }));
  // What is typed next is meant for its words, and must not be taken for shortcuts.
  const words = byId("settings").querySelector(":is([aria-label=text], [aria-label=title], [aria-label=items], [aria-label=rows], [aria-label=steps])");
  if (words && !document.activeElement.matches("textarea")) {
    words.focus();
    words.select();
  }
  // A mark fades in from its time, so go on to where it can be seen.
  if (state.time && table !== "chapter" && table !== "voice") goTo(state.time + 1);
}

export async function remove() {
  const selection = state.selection;
  if (!selection?.id || (await edit({ do: "remove", ...selection })).fault) return;
  discardDrafts(({ owner }) => owner.id === selection.id);
}

on("declarations", ({ tables }) => {
  const marks = Object.entries(tables).filter(([name, { repeats }]) => repeats && !["key", "chapter"].includes(name));
  const options = marks.map(([value, { help }]) => element("option", { value, title: help }, value.replaceAll("_", " ")));
  options.sort((a, b) => a.text.localeCompare(b.text));
  byId("add-mark").replaceChildren(element("option", { value: "", hidden: true }, "Add mark…"), ...options);
});
byId("add-mark").onchange = ({ target }) => {
  add(target.value);
  target.value = "";
  target.blur();
};
byId("add-key").onclick = addKey;
byId("add-chapter").onclick = () => add("chapter");
byId("add-caption").onclick = () => add("caption");
byId("whole-film").onclick = () => commit("whole film");
byId("save").onclick = byId("keep-both").onclick = save;
byId("load").onclick = () => edit({ do: "load" });
