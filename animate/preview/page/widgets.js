// A labelled row for one setting, made from the server's description of it (see controls.py).
// A widget is { parts, show(value) }, and calls `set(value)` with what the user chose, or with null for nothing.

import { button, element } from "./dom.js";

const SLIDER_STEPS = 400;
const OTHER = "\0";

const listed = (value) => (Array.isArray(value) ? value : [value]);

// A value as it would be typed. With `digits`, numbers are rounded for reading.
function textOf(value, control = {}, digits = 0) {
  if (Array.isArray(value)) return `[${value.map((entry) => textOf(entry, control, digits)).join(", ")}]`;
  if (value && typeof value === "object") {
    return `{ ${Object.entries(value).map(([name, entry]) => `${name} = ${textOf(entry)}`).join(", ")} }`;
  }
  if (typeof value !== "number" || !digits || Number.isInteger(value)) return String(value ?? "");
  if (control.angle) return `${Number((value / Math.PI).toPrecision(3))}pi`;
  return Math.abs(value) < 1e-3 ? value.toExponential(2) : String(Number(value.toPrecision(digits)));
}

// Also reads "0.5pi", and the lower end of "[0, 2pi)". NaN for other expressions.
function numberOf(value) {
  const found = /^\[?\s*([-+]?)([\d.]+(?:e[-+]?\d+)?)?\s*(pi|π)?\s*(,|$)/.exec(String(value));
  if (!found?.[2] && !found?.[3]) return NaN;
  return Number(found[1] + (found[2] ?? 1)) * (found[3] ? Math.PI : 1);
}

// Text is committed by Enter or by leaving. What the user is typing is never replaced.
function textBox(tag, label, set, properties = {}) {
  const box = element(tag, { spellcheck: false, autocomplete: "off", ...properties });
  box.setAttribute("aria-label", label);
  let typing = false;
  box.oninput = () => (typing = true);
  box.onchange = () => {
    typing = false;
    set(box.value.trim() === "" ? null : box.value);
  };
  box.onblur = () => (typing = false);
  return { box, show: (text) => typing || (box.value = text) };
}

// `live` sliders report while they move, and the others when they are let go.
function slider({ slider: { span, geometric, whole }, angle, live }, label, set) {
  const unit = angle ? Math.PI : 1;
  const [toPlace, toValue] = geometric ? [Math.log10, (x) => 10 ** x] : [(x) => x / unit, (x) => x];
  const [low, high] = span.map(toPlace);
  const step = whole && !geometric ? 1 : 10 ** Math.floor(Math.log10((high - low) / SLIDER_STEPS) + 0.5);
  const range = element("input", { type: "range", step });
  range.setAttribute("aria-label", `${label}, slider`);
  range[live ? "oninput" : "onchange"] = () => {
    const exact = toValue(range.valueAsNumber);
    const value = Number(exact.toPrecision(geometric ? 3 : 10));
    set(angle && value ? `${value}pi` : whole ? Math.round(value) : value);
  };
  function show(value) {
    const place = toPlace(numberOf(value));
    if (range.matches(":active")) return;
    const ends = [low, high, place].filter(Number.isFinite).map((end) => end / step);
    range.min = (Math.ceil(Math.min(...ends) - 1e-9) * step).toPrecision(10);
    range.max = (Math.floor(Math.max(...ends) + 1e-9) * step).toPrecision(10);
    range.value = Number.isFinite(place) ? place : low;
    range.setAttribute("aria-valuetext", textOf(value, { angle }, 4));
  }
  return { range, show };
}

// Any value can be typed. A number also has a slider, and a list of numbers has one for each entry.
function field(control, label, set) {
  const text = textBox("input", label, set, { type: "text", placeholder: textOf(control.default, control, 4) });
  const words = control.words.map((word) => button(word, () => set(word), { className: "word" }));
  words.forEach((each) => each.setAttribute("aria-label", `${each.textContent} for ${label}`));
  const stack = element("div", { className: "sliders" });
  let [sliders, values] = [[], []];
  function show(value) {
    text.show(textOf(value, control, control.live ? 4 : 0));
    text.box.title = textOf(value);
    words.forEach((each) => each.classList.toggle("on", each.textContent === value));
    const typedList = typeof value === "string" && /^\[([^()[\]]+)\]$/.exec(value.trim());
    values = listed(typedList ? typedList[1].split(",").map((entry) => entry.trim()) : (value ?? control.default));
    if (control.slider && sliders.length !== values.length) {
      sliders = values.map((_, index) => {
        if (values.length === 1) return slider(control, label, set);
        return slider(control, `${label} ${index + 1}`, (entry) => set(values.with(index, entry)));
      });
      stack.replaceChildren(...sliders.map(({ range }) => range));
      stack.classList.toggle("several", sliders.length > 1);
    }
    sliders.forEach((each, index) => each.show(values[index]));
  }
  return { parts: control.slider ? [stack, ...words, text.box] : [text.box, ...words], show };
}

// A list of flags has a box for each entry.
function flag(control, label, set) {
  const boxes = element("span", { className: "flags" });
  function show(value) {
    const values = listed(value ?? control.default).map((entry) => /^(true|yes|on)$/i.test(entry));
    if (boxes.children.length !== values.length) {
      boxes.replaceChildren(...values.map(() => element("input", { type: "checkbox" })));
    }
    [...boxes.children].forEach((box, index) => {
      box.checked = values[index];
      box.setAttribute("aria-label", values.length > 1 ? `${label} ${index + 1}` : label);
      box.onchange = () => set(values.length > 1 ? values.with(index, box.checked) : box.checked);
    });
  }
  return { parts: [boxes], show };
}

// A name from a list. If the setting has other forms too, "other…" opens a field for them.
function choice(control, label, set) {
  const other = textBox("input", `${label}, typed`, set, { type: "text", className: "wide", hidden: true });
  const menu = element("select", {}, ...control.names.map((name) => new Option(name)));
  menu.setAttribute("aria-label", label);
  if (!listed(control.default ?? []).length && !control.required) menu.prepend(new Option("default", ""));
  if (control.widget !== "choice") menu.append(new Option("other…", OTHER));
  menu.onchange = () => {
    other.box.hidden = menu.value !== OTHER;
    if (other.box.hidden) set(menu.value || null);
    else other.box.focus();
  };
  function show(value) {
    if (document.activeElement === other.box) return;
    const text = textOf(value ?? control.default).replace(/^\[([^,]*)\]$/, "$1");
    other.box.hidden = !text || control.names.includes(text);
    menu.value = other.box.hidden ? text : OTHER;
    other.show(text);
  }
  return { parts: [menu, other.box], show };
}

function palette(control, label, set) {
  const menu = choice(control, label, set);
  const swatches = Object.entries(control.swatches).map(([name, colours]) => {
    const swatch = button("", () => set(name), { title: name, tabIndex: -1 });
    swatch.style.background = `linear-gradient(90deg, ${colours})`;
    return swatch;
  });
  function show(value) {
    menu.show(value);
    for (const swatch of swatches) swatch.classList.toggle("on", swatch.title === value);
  }
  return { parts: [...menu.parts, element("div", { className: "swatches wide" }, ...swatches)], show };
}

function textArea(toText, fromText, hint) {
  return (control, label, set) => {
    const commit = (text) => set(text && fromText(text));
    const area = textBox("textarea", label, commit, { className: "wide", rows: 3, placeholder: hint });
    return { parts: [area.box], show: (value) => area.show(value ? toText(value) : "") };
  };
}

const linesOf = (text) => text.split("\n").filter((line) => line.trim());

// Complex numbers by name, each with a field and a slider for either part.
function table(control, label, set) {
  const part = { slider: { span: [-3, 3] }, live: control.live };
  const rows = element("div", { className: "wide" });
  const name = textBox("input", label, (typed) => typed && set({ ...values, [typed.trim()]: 0 }), {
    type: "text",
    placeholder: "a name to add",
  });
  let [values, shown] = [{}, new Map()];
  const partsOf = (key) => /^(.*?\d)(?:([-+][\d.]+(?:e[-+]?\d+)?)i)?$/.exec(values[key])?.slice(1) ?? [];

  function entry(key) {
    const put = (value) => set(Object.fromEntries(Object.entries({ ...values, [key]: value }).filter(([, v]) => v !== null)));
    const text = textBox("input", `${label}.${key}`, put, { type: "text" });
    const sliders = ["real", "imaginary"].map((word, index) => {
      return slider(part, `${label}.${key}, ${word}`, (value) => {
        const [re, im] = partsOf(key).map((each) => Number(each) || 0).with(index, value);
        put(`${re}${im < 0 ? "" : "+"}${im}i`);
      });
    });
    const stack = element("div", { className: "sliders pair wide" }, ...sliders.map(({ range }) => range));
    const box = element("div", { className: "row" }, element("span", {}, key), text.box, stack);
    const show = () => {
      text.show(textOf(values[key]));
      sliders.forEach((each, index) => each.show(partsOf(key)[index] ?? 0));
    };
    return { box, show };
  }
  function show(value) {
    values = value ?? {};
    name.show("");
    if (Object.keys(values).join() !== [...shown.keys()].join()) {
      shown = new Map(Object.keys(values).map((key) => [key, entry(key)]));
      rows.replaceChildren(...[...shown.values()].map(({ box }) => box));
    }
    shown.forEach((each) => each.show());
  }
  return { parts: [name.box, rows], show };
}

const WIDGETS = {
  flag,
  choice,
  "open choice": choice,
  palette,
  table,
  text: textArea(String, String, ""),
  lines: textArea((items) => listed(items).join("\n"), linesOf, "one on each line"),
  rows: textArea(
    (rows) => rows.map((cells) => listed(cells).join(" | ")).join("\n"),
    (text) => linesOf(text).map((line) => line.split("|").map((cell) => cell.trim())),
    "a row on each line, with | between cells",
  ),
};

export function row(control, set, label = control.name) {
  const { parts, show } = (WIDGETS[control.widget] ?? field)(control, label, set);
  const name = element("span", { title: control.help }, control.name);
  return { box: element("fieldset", { className: "row" }, name, ...parts), show, name: control.name };
}
