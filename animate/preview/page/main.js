// Each part listens for the events in state.js, and looks after its own corner of the page.

import { byId } from "./dom.js";
import { connect } from "./line.js";
import "./notices.js";
import "./shortcuts.js";
import "./stage.js";
import { on } from "./state.js";
import "./tracks.js";

const controls = [byId("timeline"), byId("explore")];
for (const part of controls) part.inert = true;
on("film", () => controls.forEach((part) => (part.inert = false)));

connect();
