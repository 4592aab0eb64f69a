// How things stand: the title, the file's state, faults with their lines, warnings, and compiling.

import { byId, element } from "./dom.js";
import { on } from "./state.js";

let report = null;
let refusal = null;

function showStatus(tone, text) {
  Object.assign(byId("status"), { className: `chip ${tone}`, textContent: text });
}

function showFault() {
  const fault = report?.fault ?? refusal;
  byId("fault").hidden = !fault;
  byId("placeholder").textContent = `The first picture ${fault ? "comes once this is mended" : "is on its way"}.`;
  if (!fault) return;
  byId("fault-text").textContent = fault.text;
  const lines = fault.excerpt.map(([number, text]) => {
    return element("div", { className: number === fault.line ? "guilty" : "" }, element("span", {}, number), text);
  });
  byId("excerpt").replaceChildren(...lines);
}

on("report", (message) => {
  report = message;
  const { file, fault, warnings } = report;
  if (fault) showStatus("bad", `${file} has a mistake`);
  else if (report.checking) showStatus("busy", `Checking ${file}`);
  else showStatus("good", `Watching ${file}`);
  byId("warnings-box").hidden = !warnings.length;
  byId("warnings").replaceChildren(...warnings.map((text) => element("li", {}, text)));
  showFault();
});
on("picture refusal", (answer) => {
  refusal = answer.fault;
  showFault();
});
on("film", ({ title }) => {
  byId("title").textContent = title;
  document.title = `${title} · petalreel`;
});
on("warming", ({ text }) => Object.assign(byId("warming"), { textContent: text, hidden: !text }));
on("offline", () => {
  byId("warming").hidden = true;
  showStatus("bad", "Not connected. Is petalreel preview still running?");
});
