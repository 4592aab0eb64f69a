// Each part listens for the events in state.js, and looks after its own corner of the page.

import { byId } from "./dom.js";
import "./handles.js";
import "./inspector.js";
import "./lanes.js";
import "./notices.js";
import "./probe.js";
import "./reminders.js";
import "./render.js";
import "./shortcuts.js";
import { connect } from "./socket.js";
import "./start.js";
import { on } from "./state.js";

const controls = ["timeline", "inspector", "explore", "outputs"].map(byId);
for (const part of controls) part.inert = true;
on("film", () => controls.forEach((part) => (part.inert = false)));
on("welcome", ({ editing }) => document.body.classList.toggle("viewing", !editing));

connect();
