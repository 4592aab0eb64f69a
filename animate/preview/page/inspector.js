// The left-hand panel: the settings of the selected key, chapter or mark, or else those of the film.

import { add, remove } from "./actions.js";
import { byId, element } from "./dom.js";
import { edit } from "./history.js";
import { mayEdit, on, select, selectedEntry, state } from "./state.js";
import { row } from "./widgets.js";

let built = null; // what the rows were made for
let rows = [];
let draft = {};

const controlsOf = (table) => state.declarations.tables[table].settings.filter(({ widget }) => widget !== "none");
const capitalised = (name) => name[0].toUpperCase() + name.slice(1).replaceAll("_", " ");

function filmRows() {
  return ["", "video"].flatMap((table) => {
    return controlsOf(table).map((control) => ({
      ...row(control, (value) => edit({ do: "set", table, index: null, name: control.name, value })),
      value: () => state.film.settings[table][control.name],
    }));
  });
}

async function set(name, value) {
  const selection = state.selection;
  const reply = await edit({ do: "set", ...selection, name, value });
  if (reply && selection === state.selection && reply.index !== selection.index) select({ ...selection, index: reply.index });
}

// The parameters that a key or panel names are shown as they are written. Emptying one takes it out.
const ownParameters = () => state.declarations.parameters.filter(({ name }) => name in (selectedEntry()?.written ?? {}));

function entryRows({ table }) {
  const make = (control, label) => ({
    ...row(control, (value) => set(control.name, value), label),
    value: () => selectedEntry().written[control.name],
  });
  const own = ownParameters().map(({ name, help }) => {
    const plain = { name, help: `${help} Empty the field to take it out of this ${table}.`, words: [] };
    return make(plain, `${name} in this ${table}`);
  });
  const heading = own.length ? [{ box: element("h3", {}, "Parameters") }] : [];
  return [...controlsOf(table).map((control) => make(control)), ...heading, ...own];
}

function draftRows({ table }) {
  draft = {};
  const controls = controlsOf(table).filter(({ name }) => name !== "at");
  return controls.map((control) => ({
    ...row(control, (value) => {
      if (value === null) delete draft[control.name];
      else draft[control.name] = value;
      show();
    }),
    value: () => draft[control.name],
  }));
}

function build() {
  const { selection } = state;
  const drafting = Boolean(selection) && selection.index === undefined;
  rows = !selection ? filmRows() : drafting ? draftRows(selection) : entryRows(selection);
  byId("inspected").textContent = selection ? capitalised(selection.table) : "Film";
  byId("inspector-help").textContent = selection ? state.declarations.tables[selection.table].help : "";
  byId("settings").replaceChildren(...rows.map(({ box }) => box));
  byId("deselect").hidden = !selection;
  byId("delete").hidden = !selection || drafting;
  byId("add-draft").hidden = !drafting;
}

function show() {
  if (!state.film || !state.declarations || !mayEdit()) return;
  if (state.selection?.index !== undefined && !selectedEntry()) return select(null);
  const wanted = JSON.stringify([state.selection, ownParameters().map(({ name }) => name)]);
  if (wanted !== built) build();
  built = wanted;
  for (const each of rows) each.show?.(each.value());
}

on("film declarations selection refused", show);
byId("deselect").onclick = () => select(null);
byId("delete").onclick = remove;
byId("add-draft").onclick = () => add(state.selection.table, draft);
