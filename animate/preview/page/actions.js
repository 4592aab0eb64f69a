// The buttons that add to the film, and Save.

import { byId, element } from "./dom.js";
import { commit, edit } from "./history.js";
import { pointText } from "./plane.js";
import { command } from "./socket.js";
import { entriesOf, hasChanges, on, select, state, tell } from "./state.js";
import { goTo, pause } from "./transport.js";

export async function addKey() {
  pause();
  const reply = await commit("add key");
  if (reply) select({ table: "key", index: reply.index });
}

// What is on screen is what gets saved or rendered. False if the changes could not be kept.
export async function keepChanges() {
  document.activeElement.blur(); // which commits a field that is being typed in
  if (!hasChanges()) return true;
  const where = state.time ? `the key at ${Number(state.time.toFixed(2))} s` : "the film's start";
  const reply = await commit("keep");
  if (reply) tell("notice", { text: `The changes on screen went into ${where}.` });
  return Boolean(reply);
}

export async function save() {
  const { file } = state.document;
  if (!(await keepChanges()) || !(await command({ do: "save" })) || state.document.file === file) return;
  tell("notice", { text: `${file} was left as it is. Your version is in ${state.document.file}, which you now edit.` });
}

// Words and points get something to start from. A table that needs more is filled in first, in the inspector.
function startingValues(table) {
  const view = state.picture?.views[0];
  const name = table.replaceAll("_", " ");
  const { settings } = state.declarations.tables[table];
  const needed = settings.filter((each) => (each.required && each.name !== "at") || each.widget === "path");
  const values = needed.map(({ name: setting, widget }, index) => {
    if (widget === "point") return [setting, view && pointText(view, [0.25 * index, 0])];
    return [setting, { text: `A new ${name}`, lines: ["First", "Second"], rows: [["A", "B"], ["1", "2"]] }[widget]];
  });
  if (table === "chapter") values.push(["title", `Chapter ${entriesOf(table).length + 1}`]);
  return values.every(([, value]) => value) ? Object.fromEntries(values) : null;
}

export async function add(table, settings = startingValues(table)) {
  pause();
  if (!settings) return select({ table });
  const reply = await edit({ do: "add", table, at: state.time, settings });
  select({ table, index: reply?.index });
  // A mark fades in from its time, so go on to where it can be seen.
  if (reply && state.time && table !== "chapter") goTo(state.time + 1);
}

export async function remove() {
  const selection = state.selection;
  if (selection?.index !== undefined && (await edit({ do: "remove", ...selection }))) select(null);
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
