// The left-hand panel: the settings of the selected key, chapter or mark, or else those of the film.

import { add, remove } from "./actions.js";
import { byId, element } from "./dom.js";
import { finishTyping } from "./drafts.js";
import { edit } from "./history.js";
import { mayEdit, on, select, selectedEntry, state } from "./state.js";
import { row } from "./widgets.js";

let built = null; // what the rows were made for
let rows = [];

const controlsOf = (table) => state.declarations.tables[table].settings.filter(({ widget }) => widget !== "none");
const capitalised = (name) => name[0].toUpperCase() + name.slice(1).replaceAll("_", " ");

// A row writes to the table that it was built for, whatever is selected by the time that its field is left.
const setter = (target, name) => async (value) => (await edit({ do: "set", ...target, name, value })).fault;

function filmRows() {
  return ["", "video"].flatMap((table) => {
    return controlsOf(table).map((control) => ({
      // A mark has a `text` too, and a screen reader must tell the two apart.
      ...row(table, control, setter({ table }, control.name), control.name === "text" ? "draw text" : control.name),
      value: () => state.film.settings[table][control.name],
    }));
  });
}

// The parameters that a key or panel names are shown as they are written. Emptying one takes it out.
const ownParameters = () => state.declarations.parameters.filter(({ name }) => name in (selectedEntry()?.written ?? {}));

function entryRows(selection) {
  const { table } = selection;
  const make = (control, label) => ({
    ...row(selection, control, setter(selection, control.name), label),
    value: () => selectedEntry().written[control.name],
  });
  const own = ownParameters().map(({ name, help }) => {
    const plain = { name, help: `${help} Empty the field to take it out of this ${table}.`, words: [] };
    return make(plain, `${name} in this ${table}`);
  });
  const heading = own.length ? [{ box: element("h3", {}, "Parameters") }] : [];
  return [...controlsOf(table).map((control) => make(control)), ...heading, ...own];
}

function formRows(selection) {
  const form = (state.forms[selection.table] ??= {});
  const controls = controlsOf(selection.table).filter(({ name }) => name !== "at");
  return controls.map((control) => ({
    ...row(selection, control, (value) => {
      if (value === null) delete form[control.name];
      else form[control.name] = value;
      show();
      return value !== null && "Press Add to put it in the film.";
    }),
    value: () => form[control.name],
  }));
}

function build() {
  if (byId("settings").contains(document.activeElement)) finishTyping();
  const { selection } = state;
  const adding = Boolean(selection) && !selection.id;
  rows = !selection ? filmRows() : adding ? formRows(selection) : entryRows(selection);
  byId("inspected").textContent = selection ? capitalised(selection.table) : "Film";
  byId("inspector-help").textContent = selection ? state.declarations.tables[selection.table].help : "";
  byId("settings").replaceChildren(...rows.map(({ box }) => box));
  byId("deselect").hidden = !selection;
  byId("delete").hidden = !selection || adding;
  byId("add-draft").hidden = !adding;
}

function show() {
  if (!state.film || !state.declarations || !mayEdit()) return;
  if (state.selection?.id && !selectedEntry()) return select(null);
  const wanted = JSON.stringify([state.selection, ownParameters().map(({ name }) => name)]);
  const isStale = wanted !== built;
  built = wanted;
  if (isStale) build();
  for (const each of rows) each.show?.(each.value());
}

on("film declarations selection refused drafts", show);
byId("deselect").onclick = () => select(null);
byId("delete").onclick = remove;
// Leaving a field adds a line under it, which would move the button away from under the click.
byId("add-draft").onmousedown = (event) => event.preventDefault();
byId("add-draft").onclick = async () => {
  const { table } = state.selection;
  await finishTyping();
  add(table, state.forms[table]);
};
